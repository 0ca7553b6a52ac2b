//! Where C's pointers are checked and become references. Each function here requires that a
//! pointer which passes its checks is valid for the access, as the header's contract says.

use core::ptr::NonNull;

use super::status::*;

/// Buffers are aligned to this on every target.
const BUFFER_ALIGNMENT: usize = 8;

// The checks take numbers, not types, so that one copy of each serves every call.

fn check(address: usize, alignment: usize) -> Outcome {
    require(address != 0, TP_ERR_NULL)?;
    require(address & (alignment - 1) == 0, TP_ERR_MISALIGNED)
}

fn check_array(address: usize, alignment: usize, count: u32, size: usize) -> Outcome {
    if count == 0 {
        return Ok(());
    }
    check(address, alignment)?;
    let bytes = u64::from(count) * size as u64;
    require(bytes <= isize::MAX as u64, TP_ERR_OPTION)
}

unsafe fn check_sized(pointer: *const u32, alignment: usize, size: usize) -> Outcome {
    check(pointer.addr(), alignment)?;
    // SAFETY: every version of such a struct starts with a `u32`.
    require(unsafe { pointer.read() } as usize == size, TP_ERR_STRUCT_SIZE)
}

pub(super) unsafe fn input<'a, T>(pointer: *const T) -> Outcome<&'a T> {
    check(pointer.addr(), align_of::<T>())?;
    // SAFETY: it is non-null and aligned; the caller vouches for the rest.
    Ok(unsafe { &*pointer })
}

pub(super) unsafe fn array<'a, T>(pointer: *const T, count: u32) -> Outcome<&'a [T]> {
    check_array(pointer.addr(), align_of::<T>(), count, size_of::<T>())?;
    let start =
        NonNull::new(pointer.cast_mut()).filter(|_| count > 0).unwrap_or(NonNull::dangling());
    // SAFETY: it is non-null, aligned and of a possible length; the caller vouches for the rest.
    Ok(unsafe { core::slice::from_raw_parts(start.as_ptr(), count as usize) })
}

/// A struct whose first field is its size. Nothing beyond that is read until it is known to fit.
pub(super) unsafe fn sized<'a, T>(pointer: *const T) -> Outcome<&'a T> {
    // SAFETY: once it is known to be non-null, aligned and whole, the caller vouches for the rest.
    unsafe { check_sized(pointer.cast(), align_of::<T>(), size_of::<T>()).map(|()| &*pointer) }
}

/// Checks a struct that has grown at its end, and returns whether it has the new fields. One of the
/// `first` release's size lacks them, so it may be read only field by field. Its padding may hold
/// anything, so they begin only after that.
pub(super) unsafe fn grown<T>(pointer: *const T, first: usize) -> Outcome<bool> {
    check(pointer.addr(), align_of::<T>())?;
    // SAFETY: every version of such a struct starts with a `u32`.
    let size = unsafe { pointer.cast::<u32>().read() } as usize;
    require(size == size_of::<T>() || size == first, TP_ERR_STRUCT_SIZE)?;
    Ok(size != first)
}

/// Checked room for `count` values, which may be uninitialised and so is only ever written.
pub(super) struct Output<T> {
    pointer: *mut T,
    count: u32,
}

impl<T> Output<T> {
    pub unsafe fn array(pointer: *mut T, count: u32) -> Outcome<Self> {
        if count != 0 {
            check(pointer.addr(), align_of::<T>())?;
        }
        Ok(Self { pointer, count })
    }

    pub unsafe fn one(pointer: *mut T) -> Outcome<Self> {
        // SAFETY: passed on from the caller.
        unsafe { Self::array(pointer, 1) }
    }

    /// Null means that the caller does not want the values.
    pub unsafe fn optional(pointer: *mut T, count: u32) -> Outcome<Self> {
        require(pointer.is_aligned() || count == 0, TP_ERR_MISALIGNED)?;
        Ok(Self { pointer, count: if pointer.is_null() { 0 } else { count } })
    }

    pub unsafe fn sized(pointer: *mut T) -> Outcome<Self> {
        // SAFETY: passed on from the caller.
        unsafe { sized(pointer).map(|_| Self { pointer, count: 1 }) }
    }

    /// Writes its one value, if that is wanted.
    pub fn set(&self, value: T) {
        self.put(0, value);
    }

    /// Writes nothing beyond the room.
    pub fn put(&self, index: u32, value: T) {
        if index < self.count {
            // SAFETY: the constructor's caller vouched for `count` values.
            unsafe { self.pointer.add(index as usize).write(value) }
        }
    }
}

/// A list of which the caller gets as much as it has room for, and the whole length.
pub(super) struct List<T> {
    items: Output<T>,
    count: Output<u32>,
    length: u32,
}

impl<T> List<T> {
    pub unsafe fn new(items: *mut T, capacity: u32, count: *mut u32) -> Outcome<Self> {
        // SAFETY: passed on from the caller.
        let (items, count) = unsafe { (Output::array(items, capacity)?, Output::one(count)?) };
        Ok(Self { items, count, length: 0 })
    }

    pub fn push(&mut self, item: T) {
        self.items.put(self.length, item);
        self.length = self.length.saturating_add(1);
    }

    /// Ends it with these `items`.
    pub fn finish(mut self, items: impl IntoIterator<Item: Into<T>>) -> Outcome {
        items.into_iter().for_each(|item| self.push(item.into()));
        self.count.set(self.length);
        Ok(())
    }
}

/// Clears a caller's buffer, and returns its start and all that follows the first `header` bytes.
/// `needed` is at least `header`.
pub(super) unsafe fn claim<'a, T>(
    buffer: *mut T,
    size: usize,
    header: usize,
    needed: usize,
) -> Outcome<&'a mut [u8]> {
    check(buffer.addr(), BUFFER_ALIGNMENT)?;
    require(size >= needed, TP_ERR_MEMORY_TOO_SMALL)?;
    require(size <= isize::MAX as usize, TP_ERR_OPTION)?;
    // SAFETY: the caller vouches for `size` bytes. Clearing them makes them valid as `u8`.
    unsafe {
        buffer.cast::<u8>().write_bytes(0, size);
        Ok(core::slice::from_raw_parts_mut(buffer.cast::<u8>().add(header), size - header))
    }
}

/// All that follows the first `header` bytes of a caller's scratch. It is not cleared, so that a call
/// costs nothing for the bytes that it does not need.
pub(super) unsafe fn borrow<'a, T>(
    scratch: *mut T,
    size: usize,
    header: usize,
) -> Outcome<&'a mut [u8]> {
    check(scratch.addr(), BUFFER_ALIGNMENT)?;
    require(size >= header, TP_ERR_MEMORY_TOO_SMALL)?;
    require(size <= isize::MAX as usize, TP_ERR_OPTION)?;
    // SAFETY: the caller vouches for `size` bytes. C may have left them unset, but their one user, a
    // backup on demand, writes each before it reads it. The C tests hold it to that under Valgrind.
    Ok(unsafe { core::slice::from_raw_parts_mut(scratch.cast::<u8>().add(header), size - header) })
}

/// The first field of a handle. It depends on the handle's address and kind, so it tells a live
/// handle from a stray pointer, a copy, or a handle of another kind, unless the stray word
/// happens to match.
#[derive(PartialEq)]
#[repr(transparent)]
pub(super) struct Seal(usize);

/// What C holds a pointer to.
///
/// # Safety
/// The type is `repr(C)` and starts with its [`Seal`].
pub(super) unsafe trait Handle {
    /// Unique among handles.
    const KIND: usize;
}

impl Seal {
    pub fn of<T: Handle>(handle: *const T) -> Self {
        Self::at(handle.addr(), T::KIND)
    }

    fn at(address: usize, kind: usize) -> Self {
        Self(!address ^ kind)
    }
}

/// Checks a handle. It makes no reference, since other cores may be using parts of it.
pub(super) unsafe fn handle<T: Handle>(pointer: *const T) -> Outcome<*mut T> {
    // SAFETY: passed on from the caller.
    unsafe { check_seal(pointer.cast(), T::KIND) }.map(|()| pointer.cast_mut())
}

unsafe fn check_seal(seal: *const Seal, kind: usize) -> Outcome {
    check(seal.addr(), BUFFER_ALIGNMENT)?;
    // SAFETY: only the first word is read, which shows whether an init function wrote the rest.
    require(unsafe { seal.read() } == Seal::at(seal.addr(), kind), TP_ERR_HANDLE)
}

//! Typed slices carved from the caller's bytes, and access to them that cannot panic.

use core::sync::atomic::{AtomicU8, AtomicU16, AtomicU32, Ordering};

use bytemuck::{Pod, Zeroable};

/// The bytes that a buffer gives up so that it may start at any address.
pub(crate) const ALIGNMENT_SLACK: usize = 8;

/// Hands out consecutive slices of a buffer.
///
/// It adds no padding, so a size is a plain sum that a C macro can repeat. In return, callers
/// take their slices in order of falling alignment.
pub(crate) struct Arena<'m>(&'m mut [u8]);

impl<'m> Arena<'m> {
    /// Aligns `memory`. What remains depends on its length alone, so that the address of a buffer
    /// never changes an answer.
    pub fn new(memory: &'m mut [u8]) -> Self {
        let padding = memory.as_ptr().addr().wrapping_neg() % ALIGNMENT_SLACK;
        let end = (padding + memory.len()).saturating_sub(ALIGNMENT_SLACK);
        Self(memory.get_mut(padding..end).unwrap_or_default())
    }

    pub fn of_aligned(memory: &'m mut [u8]) -> Self {
        Self(memory)
    }

    pub fn of_words(words: &'m mut [u64]) -> Self {
        Self(bytemuck::try_cast_slice_mut(words).unwrap_or_default())
    }

    /// Takes `count` values. The caller has checked that they fit; if not, the slice is empty.
    #[allow(unsafe_code)]
    pub fn take<T: Pod>(&mut self, count: usize) -> &'m mut [T] {
        // SAFETY: any bytes are a valid `T` and the other way round, and they are ours for `'m`.
        unsafe { &mut *self.carve(count) }
    }

    /// The same for what only a `part` of the library needs.
    pub fn take_if<T: Pod>(&mut self, part: bool, count: usize) -> &'m mut [T] {
        if part { self.take(count) } else { &mut [] }
    }

    /// Takes `count` values made of cells, which the forwarding path may read while they change.
    /// They start as zero.
    #[allow(unsafe_code)]
    pub fn share<T: Zeroable + Sync>(&mut self, count: usize) -> &'m mut [T] {
        let cells = self.carve::<T>(count);
        // SAFETY: the bytes are ours for `'m`, and zero is a valid `T`. The types that are carved
        // have no padding, so the bytes are still initialised when their owner has them back.
        unsafe {
            cells.cast::<T>().write_bytes(0, cells.len());
            &mut *cells
        }
    }

    pub fn rest(self) -> &'m mut [u8] {
        self.0
    }

    /// An aligned slice that nothing else refers to.
    fn carve<T>(&mut self, count: usize) -> *mut [T] {
        const { assert!(align_of::<T>() <= ALIGNMENT_SLACK) };
        let (start, count) = self.split_off(count, size_of::<T>(), align_of::<T>() - 1);
        core::ptr::slice_from_raw_parts_mut(start.cast(), count)
    }

    /// One copy of the checks serves every type.
    #[cfg_attr(for_size, inline(never))] // Saves flash.
    #[cfg_attr(not(for_size), inline(always))] // Every query carves its workspace twice.
    fn split_off(&mut self, count: usize, size: usize, low_bits: usize) -> (*mut u8, usize) {
        let all = core::mem::take(&mut self.0);
        match count.checked_mul(size).and_then(|bytes| all.split_at_mut_checked(bytes)) {
            Some((taken, rest)) if taken.as_ptr().addr() & low_bits == 0 => {
                self.0 = rest;
                (taken.as_mut_ptr(), count)
            }
            _ => (core::ptr::without_provenance_mut(ALIGNMENT_SLACK), 0),
        }
    }
}

/// Indexing without a panic path. An index out of range is a fault, which a debug build asserts.
/// Otherwise such a read gives zero, and such a write does nothing.
///
/// It costs the same comparison as `slice[index]`, and lets the linker prove that no panic is left.
pub(crate) trait Checked<T> {
    fn at(&self, index: impl Into<usize>) -> T;
    fn put(&mut self, index: impl Into<usize>, value: T);
    fn first_n(&self, count: usize) -> &[T];
}

impl<T: Pod> Checked<T> for [T] {
    #[track_caller]
    fn at(&self, index: impl Into<usize>) -> T {
        let index = index.into();
        debug_assert!(index < self.len());
        match self.get(index) {
            Some(value) => *value,
            None => T::zeroed(),
        }
    }

    #[track_caller]
    fn put(&mut self, index: impl Into<usize>, value: T) {
        let index = index.into();
        debug_assert!(index < self.len());
        if let Some(slot) = self.get_mut(index) {
            *slot = value;
        }
    }

    fn first_n(&self, count: usize) -> &[T] {
        self.get(..count).unwrap_or(self)
    }
}

macro_rules! cells {
    ($($cell:ident holds $number:ty as $atomic:ty;)*) => {$(
        /// A number that several cores may reach. Its loads and stores are the plain ones, which
        /// every target has, and order nothing: that is the lock's job.
        #[repr(transparent)]
        pub(crate) struct $cell($atomic);

        impl $cell {
            pub const fn new(value: $number) -> Self {
                Self(<$atomic>::new(value))
            }

            pub fn get(&self) -> $number {
                self.0.load(Ordering::Relaxed)
            }

            pub fn set(&self, value: $number) {
                self.0.store(value, Ordering::Relaxed);
            }
        }

        // SAFETY: an atomic integer has the layout of the integer.
        #[allow(unsafe_code)]
        unsafe impl Zeroable for $cell {}
    )*};
}

cells! {
    Cell8 holds u8 as AtomicU8;
    Cell16 holds u16 as AtomicU16;
    Cell32 holds u32 as AtomicU32;
}

/// Tables of four-bit values, in which the one at `index` lies in the byte at `index / 2`.
pub(crate) mod nibble {
    const ALL: u8 = 0xf;

    pub fn get(byte: u8, index: usize) -> u8 {
        byte >> shift(index) & ALL
    }

    /// The byte with `value` in its place.
    pub fn put(byte: u8, index: usize, value: u8) -> u8 {
        debug_assert!(value <= ALL);
        byte & !(ALL << shift(index)) | value << shift(index)
    }

    fn shift(index: usize) -> usize {
        index % 2 * 4
    }
}

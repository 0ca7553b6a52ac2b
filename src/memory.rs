//! Typed slices carved from the caller's bytes, and access to them that cannot panic.

use bytemuck::Pod;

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
        let usable = memory.len().saturating_sub(ALIGNMENT_SLACK);
        let mut arena = Self(memory);
        arena.bytes(arena.0.as_ptr().addr().wrapping_neg() % ALIGNMENT_SLACK);
        Self(arena.bytes(usable))
    }

    #[cfg(feature = "ffi")]
    pub fn of_aligned(memory: &'m mut [u8]) -> Self {
        Self(memory)
    }

    #[cfg(feature = "labels")]
    pub fn of_words(words: &'m mut [u64]) -> Self {
        Self(bytemuck::try_cast_slice_mut(words).unwrap_or_default())
    }

    /// Takes `count` values. The caller has checked that they fit; if not, the slice is empty.
    pub fn take<T: Pod>(&mut self, count: usize) -> &'m mut [T] {
        bytemuck::try_cast_slice_mut(self.bytes(count * size_of::<T>())).unwrap_or_default()
    }

    fn bytes(&mut self, count: usize) -> &'m mut [u8] {
        let (taken, rest) =
            core::mem::take(&mut self.0).split_at_mut_checked(count).unwrap_or_default();
        self.0 = rest;
        taken
    }
}

/// Indexing without a panic path: out of range, a read gives zero and a write does nothing.
///
/// It costs the same comparison as `slice[index]`, and lets the linker prove that no panic is left.
pub(crate) trait Total<T> {
    fn at(&self, index: impl Into<usize>) -> T;
    fn put(&mut self, index: impl Into<usize>, value: T);
    fn first_n(&self, count: usize) -> &[T];
}

impl<T: Pod> Total<T> for [T] {
    #[inline]
    fn at(&self, index: impl Into<usize>) -> T {
        match self.get(index.into()) {
            Some(value) => *value,
            None => T::zeroed(),
        }
    }

    #[inline]
    fn put(&mut self, index: impl Into<usize>, value: T) {
        if let Some(slot) = self.get_mut(index.into()) {
            *slot = value;
        }
    }

    #[inline]
    fn first_n(&self, count: usize) -> &[T] {
        self.get(..count).unwrap_or(self)
    }
}

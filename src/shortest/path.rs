//! A route as a list of hops, in an order in which they can be followed.

use crate::memory::Checked;
use crate::network::Hop;

#[derive(Clone, Copy)]
pub(crate) struct Path<'a> {
    pub hops: &'a [Hop],
    pub cost: u64,
}

/// What is known about a stored path besides its hops.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extent {
    pub cost: u64,
    pub start: u32,
    pub len: u32,
}

impl Extent {
    #[inline]
    pub fn path_in(self, room: &[Hop]) -> Path<'_> {
        let hops = room.get(self.start as usize..).unwrap_or_default();
        Path { hops: hops.first_n(self.len as usize), cost: self.cost }
    }
}

/// A path in the making. It reaches each node at most once, so one hop a node is room enough.
pub(crate) struct PathBuf<'a> {
    pub room: &'a mut [Hop],
    pub extent: &'a mut Extent,
}

impl PathBuf<'_> {
    #[inline]
    pub fn restart(&mut self, cost: u64) {
        (self.extent.len, self.extent.cost) = (0, cost);
    }

    #[inline(always)]
    pub fn push(&mut self, hop: Hop) {
        self.room.put((self.extent.start + self.extent.len) as usize, hop);
        self.extent.len += 1;
    }

    pub fn reverse(&mut self) {
        let start = self.extent.start as usize;
        let mut rest =
            self.room.get_mut(start..start + self.extent.len as usize).unwrap_or_default();
        while let [first, middle @ .., last] = rest {
            core::mem::swap(first, last);
            rest = middle;
        }
    }
}

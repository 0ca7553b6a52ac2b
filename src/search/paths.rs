//! Room for a set of routes.

use crate::network::Hop;
use crate::parts::MAX_ROUTES;
use crate::shortest::{Extent, Path, PathBuf};

/// The place, after those of the routes, for one that is being tried.
pub(crate) const DETOUR: usize = MAX_ROUTES;

pub(super) type Extents = [Extent; MAX_ROUTES + 1];

pub(super) const NO_EXTENTS: Extents = [Extent { cost: 0, start: 0, len: 0 }; MAX_ROUTES + 1];

pub(crate) struct Paths<'a> {
    pub(super) room: &'a mut [Hop],
    pub(super) extents: &'a mut Extents,
}

impl Paths<'_> {
    /// Makes `routes` empty routes, and then the detour, each with room for a hop a node.
    pub fn divide(&mut self, routes: usize, nodes: usize) {
        for (index, extent) in self.extents.iter_mut().enumerate() {
            *extent = Extent { start: (index.min(routes) * nodes) as u32, ..Extent::default() };
        }
    }

    #[inline(always)]
    fn extent(&self, index: usize) -> &Extent {
        &self.extents[index.min(DETOUR)]
    }

    #[inline]
    pub fn get(&self, index: usize) -> Path<'_> {
        self.extent(index).path_in(self.room)
    }

    #[inline]
    pub fn cost(&self, index: usize) -> u64 {
        self.extent(index).cost
    }

    #[inline]
    pub fn edit(&mut self, index: usize) -> PathBuf<'_> {
        PathBuf { room: self.room, extent: &mut self.extents[index.min(DETOUR)] }
    }

    pub fn put(&mut self, index: usize, path: Path<'_>) {
        let PathBuf { room, extent } = self.edit(index);
        (extent.cost, extent.len) = (path.cost, path.hops.len() as u32);
        for (to, from) in
            room.get_mut(extent.start as usize..).unwrap_or_default().iter_mut().zip(path.hops)
        {
            *to = *from;
        }
    }

    pub fn copy(&mut self, from: usize, to: usize) {
        let Extent { cost, start, len } = *self.extent(from);
        let mut copy = self.edit(to);
        copy.restart(cost);
        for at in start..start + len {
            copy.push(crate::memory::Checked::at(copy.room, at as usize));
        }
    }

    /// It moves no hops.
    #[inline]
    pub fn swap(&mut self, one: usize, other: usize) {
        self.extents.swap(one.min(DETOUR), other.min(DETOUR));
    }
}

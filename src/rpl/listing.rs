//! Reading the table out as targets, and putting those back.

use core::net::Ipv6Addr;

use super::Root;
use super::stamp::Flag;
use super::target::Target;
use super::wire::WHOLE;
use crate::error::Error;

impl Root<'_> {
    /// Lists every router, and then every leaf and prefix, with the lifetimes that they have left at
    /// `now`. [`Root::restore`] takes them back.
    pub fn targets(&self, now: u32) -> impl Iterator<Item = Target> {
        let mut cursor = 0;
        core::iter::from_fn(move || {
            let mut target = Target::router(Ipv6Addr::UNSPECIFIED);
            self.read_next(&mut cursor, now, &mut target).map(|()| target)
        })
    }

    /// Gives one target as [`Root::targets`] would, in logarithmic time, plus that for a router's
    /// children. With a `length` of 128 it is a router or a leaf. The prefix must match exactly.
    pub fn target(&self, prefix: Ipv6Addr, length: u8, now: u32) -> Option<Target> {
        let mut target = Target::router(prefix);
        self.read(&prefix, length, now, &mut target).map(|()| target)
    }

    /// Puts a target in, in place of whatever had its address. Targets may come in any order, into a
    /// root of any size that has the room, and `now` may be on another clock. Its links keep their
    /// [states](super::LinkState), and any wait for a retry starts afresh.
    ///
    /// # Errors
    /// For a router, [`Error::BadAddress`], [`Error::NodesFull`] or [`Error::EdgesFull`]. For a leaf or
    /// a prefix, those of [`Root::set_leaf`], and [`Error::BadAddress`] unless it has exactly one link.
    pub fn restore(&mut self, target: &Target, now: u32) -> Result<(), Error> {
        self.restore_with(now, &|copy| {
            copy.clone_from(target);
            Ok(())
        })
    }

    /// The same for a target that `describe` fills in, so that it is off the stack during the pass.
    pub(crate) fn restore_with(
        &mut self,
        now: u32,
        describe: &dyn Fn(&mut Target) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.change(&mut |root| {
            let mut target = Target::router(Ipv6Addr::UNSPECIFIED);
            describe(&mut target)?;
            match (target.prefix_length, target.links()) {
                (None, _) => root.put_checked(&mut target, now),
                (Some(length), [link]) => {
                    root.put_leaf(&target.address, length, target.sequence, link, now)
                }
                (Some(_), _) => Err(Error::BadAddress),
            }
        })
    }

    /// Fills in a router without parents. The cursor counts the places for nodes, and then the leaves.
    pub(crate) fn read_next(&self, cursor: &mut u32, now: u32, target: &mut Target) -> Option<()> {
        let nodes = self.planner.network().capacity().nodes;
        while *cursor < nodes {
            let node = *cursor as u16;
            *cursor += 1;
            if self.planner.shared().is_served(node) {
                self.describe(node, now, target);
                return Some(());
            }
        }
        loop {
            let leaf = self.leaves.at((*cursor - nodes) as usize)?;
            *cursor += 1;
            if !leaf.is_gone() {
                leaf.describe(target, now);
                return Some(());
            }
        }
    }

    /// Fills in a router without parents as the target with this prefix.
    pub(crate) fn read(
        &self,
        prefix: &Ipv6Addr,
        length: u8,
        now: u32,
        target: &mut Target,
    ) -> Option<()> {
        let node = self.directory.find(prefix);
        if length == WHOLE && self.planner.shared().is_served(node) {
            self.describe(node, now, target);
        } else {
            self.leaves.find(prefix, length)?.describe(target, now);
        }
        Some(())
    }

    /// Fills in a target without links as the router at `node`.
    pub(super) fn describe(&self, node: u16, now: u32, target: &mut Target) {
        target.address = self.directory.address(node);
        target.sequence = self.directory.stamp(node).sequence();
        self.read_links(target, now);
        target.derive_preferences();
    }

    /// Gives the target the links of the router with its address.
    pub(super) fn read_links(&self, target: &mut Target, now: u32) {
        for &arc in &self.arcs_into(self.directory.find(&target.address)) {
            _ = target.push(self.read_link(arc, now));
        }
    }

    /// The sequence of the latest DAO for the address, as a router or as a leaf.
    pub(super) fn latest_sequence(&self, address: &Ipv6Addr) -> Option<u8> {
        let as_router = self.directory.stamp(self.directory.find(address)).sequence();
        as_router.or_else(|| self.leaves.find(address, WHOLE)?.sequence())
    }

    /// What the `arriving` sequence of an offer is compared with. A router that other roots may have
    /// forgotten may have restarted, so no offer is stale for it. A withdrawal gets no such benefit: it could
    /// only cost a route.
    pub(super) fn sequence_for_offer(&self, address: &Ipv6Addr, arriving: u8) -> Option<u8> {
        let node = self.directory.find(address);
        let may_restart = self.planner.shared().is_served(node) && self.was_cut_off(node)
            || self.directory.stamp(node).has(Flag::IsOverdue);
        self.latest_sequence(address).filter(|&known| known == arriving || !may_restart)
    }
}

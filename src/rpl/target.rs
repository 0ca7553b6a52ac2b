//! All that a root knows of one router, leaf or prefix. Every change to the table is made by putting
//! one of these in, and a stack can list them and put them back.

use core::net::Ipv6Addr;

use heapless::Vec;

use super::Root;
use super::leaves::WHOLE;
use crate::error::Error;

pub(super) const MOST_LINKS: usize = 8;

/// A router with its parents, or a leaf or a prefix with its router.
///
/// ```
/// use twinpath::rpl::{Link, Target};
/// # use core::net::Ipv6Addr;
/// # use twinpath::rpl::{Config, Root};
/// # let [root, lamp] = [1, 2].map(|id| Ipv6Addr::new(0xfd00, 0, 0, 0, 0, 0, 0, id));
/// # let mut memory = [0; Root::memory_size(2, 3, 6)];
/// # let mut mesh = Root::new(&mut memory, &Config::new(root, 2, 3, 6))?;
///
/// let mut link = Link::new(root, 0);
/// link.lifetime = Some(600);
/// let mut target = Target::router(lamp);
/// target.push(link)?;
/// mesh.restore(&target, 0)?;
///
/// let listed = mesh.targets(100).next().unwrap(); // 100 seconds later.
/// assert_eq!((listed.address, listed.links()[0].lifetime), (lamp, Some(500)));
/// # Ok::<(), twinpath::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Target {
    /// Its address, or the prefix.
    pub address: Ipv6Addr,
    /// The length of the prefix in bits, which is 128 for a leaf. A router has none.
    pub prefix_length: Option<u8>,
    /// The path sequence of its latest DAO, if a DAO set it.
    pub sequence: Option<u8>,
    pub(super) links: Vec<Link, MOST_LINKS>,
}

/// The link from one of a [`Target`]'s parents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// The parent's address.
    pub parent: Ipv6Addr,
    /// The parent's preference, where 0 is the best. It is used only if the target has no sequence.
    pub preference: u8,
    /// Its path control bits in the DAO. They give the preference if the target has a sequence.
    pub path_control: u8,
    /// The seconds that it has left, unless it lasts for ever. More than 194 days count as that.
    pub lifetime: Option<u32>,
    /// The cost that [`Root::set_metric`] has set, if any.
    pub metric: Option<u32>,
    /// Whether the node has just named it, which shows that it works.
    pub(super) is_confirmed: bool,
}

impl Link {
    /// It is more than any DAO can give.
    pub(super) const LONGEST_LIFETIME: u32 = (1 << 24) - 2;

    /// Makes a link that lasts for ever, with the path control that stands for its preference.
    pub const fn new(parent: Ipv6Addr, preference: u8) -> Self {
        let path_control = if preference < 4 { 0xc0 >> (2 * preference) } else { 0 };
        Self { parent, preference, path_control, lifetime: None, metric: None, is_confirmed: true }
    }
}

impl Target {
    /// Makes a router without parents.
    pub const fn router(address: Ipv6Addr) -> Self {
        Self { address, prefix_length: None, sequence: None, links: Vec::new() }
    }

    /// Makes a leaf or a prefix. It needs one link, from its router.
    pub const fn leaf(prefix: Ipv6Addr, length: u8) -> Self {
        Self { address: prefix, prefix_length: Some(length), sequence: None, links: Vec::new() }
    }

    /// Gives its links, in no set order.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// Adds a link.
    ///
    /// # Errors
    /// [`Error::TooManyParents`].
    pub fn push(&mut self, link: Link) -> Result<(), Error> {
        self.links.push(link).map_err(|_| Error::TooManyParents)
    }

    /// Gives each link the preference that its path control stands for.
    pub(super) fn derive_preferences(&mut self) {
        let has_bits = self.links.iter().any(|link| link.path_control != 0);
        self.links
            .iter_mut()
            .for_each(|link| link.preference = preference_of(link.path_control, has_bits));
    }
}

/// The first pair of bits in a path control that is not clear. A parent without bits comes last if any
/// other `has_bits`. Some stacks set none for their one parent.
pub(super) fn preference_of(path_control: u8, has_bits: bool) -> u8 {
    if has_bits { path_control.leading_zeros() as u8 / 2 } else { 0 }
}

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

    /// Puts a target in, in place of whatever had its address. Targets may come in any order, into a
    /// root of any size that has the room, and `now` may be on another clock. Its links are taken to
    /// work.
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
                target.address = self.directory.address(node);
                target.sequence = self.timers.lease(node).sequence();
                self.read_links(target, now);
                return Some(());
            }
        }
        self.leaves.at((*cursor - nodes) as usize)?.describe(target, now);
        *cursor += 1;
        Some(())
    }

    /// Gives the target the links of the router with its address.
    pub(super) fn read_links(&self, target: &mut Target, now: u32) {
        for &arc in &self.arcs_into(self.directory.find(&target.address)) {
            _ = target.push(self.read_link(arc, now));
        }
    }

    /// The sequence of the latest DAO for an address, whether as a router or as a leaf.
    pub(super) fn known_sequence(&self, address: &Ipv6Addr) -> Option<u8> {
        let as_router = self.timers.lease(self.directory.find(address)).sequence();
        as_router.or_else(|| self.leaves.find(address, WHOLE)?.sequence())
    }
}

//! All that a root knows of one router, leaf or prefix. Every change to the table is made by putting
//! one of these in, and a stack can list them and put them back.

use core::net::Ipv6Addr;

use heapless::Vec;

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
    /// Its cost, once [`Root::set_metric`](super::Root::set_metric) has set that of any of the target's
    /// links. The others then keep the default with which they came.
    pub metric: Option<u32>,
    /// What has been reported of it. That of a leaf is always up.
    pub state: LinkState,
    /// Whether `state` is news. Otherwise it is only a copy, which a report may have outdated.
    pub(super) sets_state: bool,
}

/// What has been reported of a [`Link`] since its child last named it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum LinkState {
    /// Nothing speaks against it.
    Up,
    /// It has drawn an ICMPv6 error that may pass. It is no protection, and only a node that has no
    /// other route is reached by it.
    LastResort,
    /// No route takes it.
    Failed,
    /// It has failed, and routes take it again, although its child has not named it since.
    Retried,
}

impl Link {
    /// It is more than any DAO can give.
    pub(super) const LONGEST_LIFETIME: u32 = (1 << 24) - 2;

    /// Makes a link that lasts for ever, with the path control that stands for its preference.
    pub const fn new(parent: Ipv6Addr, preference: u8) -> Self {
        let path_control = if preference < 4 { 0xc0 >> (2 * preference) } else { 0 };
        Self {
            parent,
            preference,
            path_control,
            lifetime: None,
            metric: None,
            state: LinkState::Up,
            sets_state: true,
        }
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

    /// If a DAO gave the links, each gets the preference of the first pair of bits in its path control
    /// that is not clear. A parent without bits comes last, unless none has any: some stacks set none.
    pub(super) fn derive_preferences(&mut self) {
        let has_bits = self.links.iter().any(|link| link.path_control != 0);
        for link in self.links.iter_mut().filter(|_| self.sequence.is_some()) {
            link.preference =
                if has_bits { link.path_control.leading_zeros() as u8 / 2 } else { 0 };
        }
    }
}

//! What one end of a point-to-point link says about the other.

use std::collections::HashSet;
use std::net::Ipv4Addr;
use std::rc::Rc;

use crate::read::json::value::Object;
use crate::read::routers::halves::Likeness;

/// An address and a mask.
type Subnet = (u32, u32);
/// The mask of a single address.
const HOST: u32 = u32::MAX;

fn address(link: &Object<'_>, name: &str) -> Option<u32> {
    link.text(name)?.parse::<Ipv4Addr>().ok().map(u32::from)
}

pub fn stub(link: &Object<'_>) -> Option<Subnet> {
    address(link, "networkAddress").zip(address(link, "networkMask"))
}

pub struct End {
    /// `None` if the link is unnumbered. The field then holds the index of the interface.
    address: Option<u32>,
    /// The far end's address, where a host route at the link's cost follows it, in place of a subnet.
    pub peer: Option<u32>,
    /// All its router's stub networks.
    stubs: Rc<HashSet<Subnet>>,
}

impl End {
    pub fn new(link: &Object<'_>, next: Option<&Object<'_>>, stubs: &Rc<HashSet<Subnet>>) -> Self {
        let address = address(link, "routerInterfaceAddress").filter(|it| it >> 24 != 0);
        let companion =
            next.filter(|it| it.text("tos0Metric") == link.text("tos0Metric")).and_then(stub);
        let peer =
            companion.filter(|&(it, mask)| mask == HOST && Some(it) != address).map(|it| it.0);
        Self { address, peer, stubs: Rc::clone(stubs) }
    }

    /// Whether the far end can be at `far`, if this end's stub networks tell.
    fn admits(&self, own: u32, far: u32) -> Option<bool> {
        if own != far && self.stubs.contains(&(far, HOST)) {
            return Some(true);
        }
        let mut around = (1..32).map(|bits| (own >> bits << bits, HOST << bits));
        let smallest = around.find(|subnet| self.stubs.contains(subnet));
        // A host route from another range may be a loopback that happens to come next.
        let near_peer = self.peer.filter(|peer| peer >> 8 == own >> 8).map(|peer| (peer, HOST));
        smallest.or(near_peer).map(|(network, mask)| far & mask == network)
    }

    /// An end need not advertise the subnet: not on a multipoint network, and not if that is suppressed.
    /// The nearer address is then the likelier partner.
    pub fn compare(&self, other: &Self) -> Likeness {
        match (self.address, other.address) {
            (Some(own), Some(far)) => match (self.admits(own, far), other.admits(far, own)) {
                (Some(false), _) | (_, Some(false)) => Likeness::Different,
                (None, None) => Likeness::Possible(1 + (own ^ far).leading_zeros()),
                _ => Likeness::Same,
            },
            (None, None) => Likeness::Possible(1),
            _ => Likeness::Possible(0),
        }
    }
}

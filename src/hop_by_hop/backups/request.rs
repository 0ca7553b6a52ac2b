//! What is asked.

use crate::ids::NodeId;
use crate::query::Rule;

/// A request for a router's backups. Start from [`Request::new`], and set the fields that should differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Request {
    /// The router.
    pub source: NodeId,
    /// What a backup should avoid. That is always the primary's edge, and the whole of a LAN that it
    /// crosses. [`Rule::Node`] adds the neighbour, and a rule with risks adds every edge and node that shares
    /// a risk group with the primary's edge, or with its LAN and the neighbour's edges to that.
    ///
    /// Of what is asked, an entry has the first that can be had: node and risks, link and risks, node, link.
    /// The default is [`Rule::Link`].
    pub protect: Rule,
    /// Whether the router has no segments. A backup is then the cheapest that needs none but the
    /// destination's own: a loop-free alternate (RFC 5286). Otherwise it is a shortest route that avoids the
    /// failure (TI-LFA, RFC 9855).
    pub plain: bool,
    /// A backup with more segments, the destination's own included, gives way to one that protects less, and
    /// at last to the plain one. That may have the destination's own segment even if this is 0.
    pub max_segments: Option<u32>,
}

impl Request {
    /// Asks for backups with segments, against the failure of a link.
    pub const fn new(source: NodeId) -> Self {
        Self { source, protect: Rule::Link, plain: false, max_segments: None }
    }
}

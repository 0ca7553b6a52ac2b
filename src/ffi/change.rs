//! The changes that C makes through the functions that serve routers and planners alike.

use crate::error::Error;
use crate::ids::{EdgeId, Element, NodeId};
use crate::network::{Edge, Network};
use crate::planner::Planner;

/// A change to a planner's network.
#[derive(Clone, Copy)]
pub(super) enum Change<'a> {
    AddNode,
    AddEdge(&'a Edge<'a>),
    Weights(EdgeId, u32, u32),
    EdgeUp(EdgeId, bool),
    NodeUp(NodeId, bool),
    Transit(NodeId, bool),
    NodeRisks(NodeId, &'a [u32]),
    Remove(Element),
    Clear,
}

/// The same change to a plain network. Each function brings its own, so that a program links only
/// those that it uses. It returns the id of what it added, if anything.
pub(super) type Edit<'e> = &'e dyn Fn(&mut Network<'_>) -> Result<u32, Error>;

impl Planner<'_> {
    /// Returns the id of what it added, if anything. Taking elements out of the network is left to `edit`.
    pub(super) fn apply(&mut self, change: &Change<'_>, edit: Edit<'_>) -> Result<u32, Error> {
        match *change {
            Change::AddNode => return Ok(self.add_node()?.0),
            Change::AddEdge(edge) => return Ok(self.add_edge(*edge)?.0),
            Change::Weights(edge, weight, back) => self.set_weight(edge, weight, back)?,
            Change::EdgeUp(edge, up) => self.set_edge_up(edge, up)?,
            Change::NodeUp(node, up) => self.set_node_up(node, up)?,
            Change::Transit(node, transit) => self.set_transit(node, transit)?,
            Change::NodeRisks(node, risks) => self.set_node_risks(node, risks)?,
            Change::Remove(element) => return edit(self.prepare_removal(element)?),
            Change::Clear => return edit(self.prepare_clearing()),
        }
        Ok(0)
    }
}

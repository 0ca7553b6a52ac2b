//! The changes that C makes through the functions that serve routers and planners alike.
//!
//! A linker cannot keep code only where a program both has a planner and calls some function. So what any
//! network is built with goes through one pointer, which only a planner sets. Each other function brings its
//! own change, for a planner as for a router, so that a program links only those that it calls.

use crate::error::Error;
use crate::ids::{EdgeId, NodeId};
use crate::network::{Edge, Network};
use crate::planner::Planner;

/// A change to a planner's network.
#[derive(Clone, Copy)]
pub(super) enum Change<'a> {
    AddNode,
    AddEdge(&'a Edge<'a>),
    Transit(NodeId, bool),
    NodeRisks(NodeId, &'a [u32]),
    Clear,
    /// These two take no code that a planner does not have anyway.
    EdgeUp(EdgeId, bool),
    NodeUp(NodeId, bool),
    Own(&'a dyn Fn(&mut Planner<'_>) -> Result<(), Error>),
}

/// The same change to a router's network. It returns the id of what it added, if anything.
pub(super) type Edit<'e> = &'e dyn Fn(&mut Network<'_>) -> Result<u32, Error>;

impl Planner<'_> {
    /// Returns the id of what it added, if anything.
    pub(super) fn apply(&mut self, change: &Change<'_>) -> Result<u32, Error> {
        match *change {
            Change::AddNode => return Ok(self.add_node()?.0),
            Change::AddEdge(edge) => return Ok(self.add_edge(*edge)?.0),
            Change::Transit(node, transit) => self.set_transit(node, transit)?,
            Change::NodeRisks(node, risks) => self.set_node_risks(node, risks)?,
            Change::Clear => self.clear(),
            Change::EdgeUp(edge, up) => self.set_edge_up(edge, up)?,
            Change::NodeUp(node, up) => self.set_node_up(node, up)?,
            Change::Own(change) => change(self)?,
        }
        Ok(0)
    }
}

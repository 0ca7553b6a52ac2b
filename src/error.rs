//! Every way in which a call can fail.

use core::fmt;

use crate::ids::NodeId;

/// Why a call was refused. A refused call leaves the network and the route table as they were.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The node was never added, or has been removed.
    UnknownNode,
    /// The edge was never added, or has been removed.
    UnknownEdge,
    /// The source is the sink.
    SameEnds,
    /// A hyperarc has no tails.
    NoTails,
    /// A hyperarc has more than [`Edge::MAX_TAILS`](crate::Edge::MAX_TAILS) tails.
    TooManyTails,
    /// The network has no room for another node.
    NodesFull,
    /// The network has no room for another edge.
    EdgesFull,
    /// The network has no room for the hyperarc's tails.
    TailsFull,
    /// The network has no room for the edge's risk groups.
    RisksFull,
    /// The capacity is above [`Capacity::MAX`](crate::Capacity::MAX).
    CapacityTooLarge,
    /// The buffer is too small for the network or the search.
    MemoryTooSmall,
    /// The number of routes is not 1 or 2.
    RouteCount,
    /// The answer has a route that costs more than [`Route::MAX_COST`](crate::Route::MAX_COST).
    Overflow,
    /// Labels were asked for, but this node lies on a cycle between the source and the sink.
    LabelsCycle(NodeId),
    /// Labels were asked for under a rule with risk groups.
    LabelsRule,
    /// Labels were asked for with the shortest-first objective.
    LabelsObjective,
    /// Labels were asked for, but the `labels` feature is off.
    LabelsNotBuilt,
    /// The route table has no such destination.
    UnknownDestination,
    /// The routes do not fit an entry of the route table.
    RoutesTooLong,
    /// The route table already holds as many failures as it can.
    FailuresFull,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::UnknownNode => "no such node",
            Self::UnknownEdge => "no such edge",
            Self::SameEnds => "the source and the sink are the same node",
            Self::NoTails => "a hyperarc needs at least one tail",
            Self::TooManyTails => "a hyperarc may have at most 64 tails",
            Self::NodesFull => "no room for another node",
            Self::EdgesFull => "no room for another edge",
            Self::TailsFull => "no room for the hyperarc's tails",
            Self::RisksFull => "no room for the edge's risk groups",
            Self::CapacityTooLarge => {
                "a network holds at most 65534 nodes, 32767 edges, 65535 hyperarc tails \
                 and 65535 risk memberships"
            }
            Self::MemoryTooSmall => "the buffer is too small",
            Self::RouteCount => "the number of routes must be 1 or 2",
            Self::Overflow => "overflow: a route would cost more than 4294967294",
            Self::LabelsCycle(NodeId(node)) => {
                return write!(f, "labels need an acyclic network, but node {node} is on a cycle");
            }
            Self::LabelsRule => "labels do not handle risk groups",
            Self::LabelsObjective => "labels do not handle the shortest-first objective",
            Self::LabelsNotBuilt => "this build has no labels feature",
            Self::UnknownDestination => "the route table has no such destination",
            Self::RoutesTooLong => "the routes do not fit an entry of the route table",
            Self::FailuresFull => "the route table cannot hold another failure",
        })
    }
}

impl core::error::Error for Error {}

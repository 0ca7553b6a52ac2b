//! Every way in which a call can fail.

use core::fmt;

use crate::ids::{EdgeId, Element, NodeId};

/// The reason why a call was refused. A refused call leaves the network and all routes as they were.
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
    /// The network has no room for the risk groups.
    RisksFull,
    /// The capacity is above [`Capacity::MAX`](crate::Capacity::MAX).
    CapacityTooLarge,
    /// The buffer is too small for the network or the search.
    MemoryTooSmall,
    /// The number of routes is out of range, does not suit the ends or the kept route, or is more
    /// than two and more than the solver's memory has room for.
    RouteCount,
    /// The answer has a route that costs more than [`Route::MAX_COST`](crate::Route::MAX_COST).
    Overflow,
    /// Labels were asked for, on a network with hyperarcs, but this node lies on a cycle between
    /// the source and the sink.
    LabelsCycle(NodeId),
    /// Labels were asked for under a rule with risk groups.
    LabelsRule,
    /// Labels were asked for with the shortest-first objective.
    LabelsObjective,
    /// Labels were asked for, but the `labels` feature is off.
    LabelsNotBuilt,
    /// The route table has no such destination, or the planner does not serve it.
    UnknownDestination,
    /// The routes do not fit an entry of the route table, or a source routing header.
    RoutesTooLong,
    /// The route table already holds as many failures as it can.
    FailuresFull,
    /// This build leaves out the part that was asked for; see the [features](crate#features).
    NotBuilt,
    /// A hop limit was asked for on a network with hyperarcs.
    HopLimitOnHyperarcs,
    /// The kept route needs this element, which is gone, down or excluded, or allows no transit.
    KeptBroken(Element),
    /// The kept edges do not lead from the source to the sink, or have one to spare.
    KeptNotARoute,
    /// Labels were asked for with more than a pair, other ends, a hop limit or a kept route.
    LabelsSet,
    /// Nothing is in the risk group.
    UnknownRisk,
    /// No working route to the destination is known.
    NoRoute,
    /// The route has more hops than the caller's buffer has room for.
    OutputTooSmall,
    /// The planner's source cannot be removed.
    SourceIsFixed,
    /// An address is multicast or unspecified, is the root's where a node's should be, or comes
    /// twice among a node and its parents.
    BadAddress,
    /// A node has more than 8 parents.
    TooManyParents,
    /// A message is cut short, too long, or breaks its format.
    MalformedMessage,
    /// A DAO has a path sequence that is older than the one known.
    StaleMessage,
    /// A message is of another kind, or is about another instance, DODAG or sender.
    ForeignMessage,
    /// A DAO would leave a node with no parents but nodes that are below it.
    ParentLoop,
    /// There is no room for another leaf or prefix.
    LeavesFull,
    /// Segments or hop-by-hop backups were asked for on a network with hyperarcs.
    HopByHopOnHyperarcs,
    /// This node lies on a cycle of forwarding weight 0, round which a packet could go for ever.
    ZeroCycle(NodeId),
    /// This [medium](crate::Network::set_medium) stands where a router must: at the end of a route, or next
    /// to another medium.
    MisplacedMedium(NodeId),
    /// A packet cannot follow the edges from the source, in their order.
    NotARoute,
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
            Self::RisksFull => "no room for the risk groups",
            Self::CapacityTooLarge => {
                "a network holds at most 65534 nodes, 32767 edges, 65535 hyperarc tails \
                 and 65535 risk memberships"
            }
            Self::MemoryTooSmall => "the buffer is too small",
            Self::RouteCount => {
                "the number of routes is out of range, or does not suit the query or the memory"
            }
            Self::Overflow => "overflow: a route would cost more than 4294967294",
            Self::LabelsCycle(NodeId(node)) => {
                return write!(
                    f,
                    "labels need an acyclic hypergraph, but node {node} is on a cycle"
                );
            }
            Self::LabelsRule => "labels do not handle risk groups",
            Self::LabelsObjective => "labels do not handle the shortest-first objective",
            Self::LabelsNotBuilt => "this build has no labels feature",
            Self::UnknownDestination => "no such destination",
            Self::RoutesTooLong => "the routes do not fit a table's entry or a header",
            Self::FailuresFull => "the route table cannot hold another failure",
            Self::NotBuilt => "this build leaves that part out",
            Self::HopLimitOnHyperarcs => "a hop limit needs a network without hyperarcs",
            Self::KeptBroken(element) => {
                let (kind, id) = match element {
                    Element::Node(NodeId(id)) => ("node", id),
                    Element::Edge(EdgeId(id)) => ("edge", id),
                    Element::Risk(id) => ("risk group", id),
                };
                return write!(f, "the kept route cannot use {kind} {id}");
            }
            Self::KeptNotARoute => "the kept edges are not a route from the source to the sink",
            Self::LabelsSet => "labels handle only a pair with common ends and no hop limit",
            Self::UnknownRisk => "no such risk group",
            Self::NoRoute => "no working route is known",
            Self::OutputTooSmall => "the route is longer than its buffer",
            Self::SourceIsFixed => "the planner's source cannot be removed",
            Self::BadAddress => "the address cannot be used there",
            Self::TooManyParents => "a node may have at most 8 parents",
            Self::MalformedMessage => "the message is malformed",
            Self::StaleMessage => "the message is older than what is known",
            Self::ForeignMessage => "the message is not for this root to take",
            Self::ParentLoop => "the node's parents are all below it",
            Self::LeavesFull => "no room for another leaf",
            Self::HopByHopOnHyperarcs => "hop-by-hop forwarding needs a network without hyperarcs",
            Self::ZeroCycle(NodeId(node)) => {
                return write!(f, "node {node} is on a cycle of forwarding weight 0");
            }
            Self::MisplacedMedium(NodeId(node)) => {
                return write!(f, "node {node} is a medium, but stands where a router must");
            }
            Self::NotARoute => "a packet cannot follow the edges from the source",
        })
    }
}

impl core::error::Error for Error {}

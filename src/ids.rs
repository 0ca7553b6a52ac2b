//! The names of nodes, edges and risk groups.

/// The id of a node. Nodes are numbered from 0 as they are added, and the id of a removed one may be
/// used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(transparent)]
pub struct NodeId(pub u32);

/// The id of a link, arc or hyperarc. Edges are numbered from 0 as they are added, and the id of a
/// removed one may be used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(transparent)]
pub struct EdgeId(pub u32);

/// Something that a route occupies, and that can therefore be shared, be excluded or fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
#[repr(u32)] // The layout of `tp_element`, so that a C array needs checking but no copying.
pub enum Element {
    /// A node.
    Node(NodeId) = 1,
    /// An edge, in both directions if it is a link.
    Edge(EdgeId) = 2,
    /// A shared-risk group, by the number that its members were given.
    Risk(u32) = 3,
}

//! One numbering for all that a route can occupy: edges, nodes and risk groups.

use bytemuck::{Pod, Zeroable};

use super::problem::Problem;
use crate::ids::{EdgeId, Element, NodeId};
use crate::network::{Groups, Hop};

/// An [`Element`] as a dense index.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Thing(pub u32);

impl From<Thing> for usize {
    #[inline]
    fn from(thing: Thing) -> usize {
        thing.0 as usize
    }
}

impl Thing {
    #[inline]
    pub fn edge(hop: Hop) -> Self {
        Self(hop.edge().into())
    }
}

impl<'a> Problem<'a> {
    #[inline]
    pub fn node(&self, node: u16) -> Thing {
        Thing(self.first_node + u32::from(node))
    }

    #[inline]
    pub fn group(&self, group: u16) -> Thing {
        Thing(self.first_group + u32::from(group))
    }

    /// `None` for a risk group that no edge is in. A node or an edge must exist.
    pub fn thing_of(&self, element: Element) -> Option<Thing> {
        match element {
            Element::Node(NodeId(node)) => Some(self.node(node as u16)),
            Element::Edge(EdgeId(edge)) => Some(Thing(edge)),
            Element::Risk(risk) => self.network.group_of(risk).map(|group| self.group(group)),
        }
    }

    pub fn element_of(&self, Thing(index): Thing) -> Element {
        if index < self.first_node {
            Element::Edge(EdgeId(index))
        } else if index < self.first_group {
            Element::Node(NodeId(index - self.first_node))
        } else {
            Element::Risk(self.network.risk_of((index - self.first_group) as u16))
        }
    }

    /// The elements that have `mark`.
    pub fn marked(self, marks: &'a [u16], mark: u16) -> impl Iterator<Item = Element> {
        let found = marks.iter().enumerate().filter(move |&(_, marks)| marks & mark != 0);
        found.map(move |(index, _)| self.element_of(Thing(index as u32)))
    }

    /// What `hops` occupy under the rule, in their order. A risk group may come more than once.
    #[inline]
    pub fn things<'p>(&'p self, hops: &'p [Hop]) -> Things<'p> {
        Things { problem: self, hops: hops.iter(), head: None, groups: self.network.no_groups() }
    }
}

pub(crate) struct Things<'p> {
    problem: &'p Problem<'p>,
    hops: core::slice::Iter<'p, Hop>,
    /// What is left of the current hop.
    head: Option<Thing>,
    groups: Groups<'p>,
}

impl Iterator for Things<'_> {
    type Item = Thing;

    #[inline]
    fn next(&mut self) -> Option<Thing> {
        let problem = self.problem;
        if let Some(head) = self.head.take() {
            return Some(head);
        }
        if let Some(group) = self.groups.next() {
            return Some(problem.group(group));
        }
        let hop = *self.hops.next()?;
        let head = problem.network.head(hop);
        if problem.rule.covers_nodes() && head != problem.sink {
            self.head = Some(problem.node(head));
        }
        if problem.risky {
            self.groups = problem.network.groups(hop.edge());
        }
        Some(Thing::edge(hop))
    }
}

//! Routes and elements, between the plain network's terms and the file's.

use itertools::Itertools;
use twinpath::{Answer, EdgeId, Element, NodeId};

use super::Reduction;

impl Reduction<'_> {
    pub fn is_hidden(&self, element: Element) -> bool {
        match element {
            Element::Node(NodeId(node)) => node as usize >= self.file.nodes.len(),
            Element::Edge(EdgeId(edge)) => edge as usize >= self.file.edges.len(),
            _ => false,
        }
    }

    /// The file's element that a node is, or is a part of.
    pub fn owner(&self, node: NodeId) -> Option<Element> {
        match (node.0 as usize).checked_sub(self.file.nodes.len()) {
            Some(hidden) => self.owners[hidden],
            None => Some(Element::Node(node)),
        }
    }

    /// A route's edges, each with the node that it reaches. An edge with several heads comes once for
    /// each head that the route needs, in a row.
    pub fn own_hops(&self, hops: impl Iterator<Item = (EdgeId, NodeId)>) -> Vec<(EdgeId, NodeId)> {
        let (hidden, own): (Vec<_>, Vec<_>) =
            hops.partition(|hop| self.is_hidden(Element::Edge(hop.0)));
        let from_tail = |(edge, head)| (self.plain.edge(edge).tails[0], head);
        let beyond = hidden.into_iter().map(from_tail).into_group_map();
        let mut hops = Vec::with_capacity(own.len());
        for (edge, head) in own {
            match beyond.get(&head).filter(|_| self.is_hidden(Element::Node(head))) {
                Some(heads) => hops.extend(heads.iter().map(|&head| (edge, head))),
                None => hops.push((edge, head)),
            }
        }
        hops
    }

    /// The library's source or, where that stands for several, those of them that the route draws on.
    pub fn own_sources(&self, source: NodeId, hops: &[(EdgeId, NodeId)]) -> Vec<NodeId> {
        if self.merged.is_empty() {
            return vec![source];
        }
        let tails =
            hops.iter().filter_map(|&(edge, head)| self.file.edge(edge).tails_towards(head));
        let sources = tails.flatten().filter(|tail| self.merged.binary_search(tail).is_ok());
        sources.copied().unique().collect()
    }

    /// The library's count, without the hidden elements. Routes share one of those only together with
    /// its owner, so this is 0 only if they are disjoint.
    pub fn own_shared_count(&self, answer: &Answer<'_>) -> u32 {
        let repeats = |element| {
            let users = answer.routes().filter(|route| {
                let edges = route.edges().map(Element::Edge);
                edges.chain(route.nodes().map(Element::Node)).contains(&element)
            });
            (users.count() as u32).saturating_sub(1)
        };
        let hidden = answer.shared().filter(|&element| self.is_hidden(element));
        answer.shared_count() - hidden.map(repeats).sum::<u32>()
    }
}

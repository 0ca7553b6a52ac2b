//! Makes the search heed the ties that are certain.
//!
//! The library counts risk groups only under a rule with `+risk`. So each such tie becomes a group,
//! the rule gets `+risk`, and the file's own groups are set aside unless the user asked for them.

use std::collections::HashSet;

use twinpath::{Element, Rule};

use crate::ties::{Kind, Tie};
use crate::topology::Topology;

/// Far from the numbers that people choose, so that a slip in --exclude-risk does not find a tie.
const FIRST_GROUP: u32 = 4_000_000_000;

impl Topology {
    /// Returns the rule to give the library for the user's `rule`. The ties that are left are doubts.
    pub fn enforce_ties(&mut self, rule: Rule) -> Rule {
        let may_share_nodes = matches!(rule, Rule::Link | Rule::LinkAndRisk);
        self.ties.retain(|tie| tie.kind != Kind::Router || !may_share_nodes);
        let certain: Vec<_> = self.ties.extract_if(.., |tie| tie.kind.is_enforced(rule)).collect();
        if certain.is_empty() {
            return rule;
        }
        let taken: HashSet<_> = self.risks().collect();
        let strict = match rule {
            Rule::Node => Rule::NodeAndRisk,
            Rule::Link => Rule::LinkAndRisk,
            with_risks => with_risks,
        };
        if strict != rule {
            self.set_groups_aside();
        }
        let free = (FIRST_GROUP..).filter(|risk| !taken.contains(risk));
        for (risk, Tie { kind, name, members }) in free.zip(certain) {
            self.risk_names.insert(risk, format!("{}:{name}", kind.word()));
            members.into_iter().for_each(|member| self.risks_of(member).push(risk));
        }
        strict
    }

    pub fn set_groups_aside(&mut self) {
        for member in self.node_ids().map(Element::Node).chain(self.edge_ids().map(Element::Edge)) {
            for risk in std::mem::take(self.risks_of(member)) {
                self.groups_aside.entry(risk).or_default().push(member);
            }
        }
    }

    fn risks_of(&mut self, member: Element) -> &mut Vec<u32> {
        match member {
            Element::Node(node) => &mut self.nodes[node.0 as usize].risks,
            Element::Edge(edge) => &mut self.edges[edge.0 as usize].risks,
            _ => unreachable!("only nodes and edges are members"),
        }
    }

    /// What fails with `element`, in the library's terms: the members of a group that was set aside,
    /// or else just itself.
    pub fn stand_ins(&self, element: Element) -> Vec<Element> {
        match element {
            Element::Risk(risk) if self.groups_aside.contains_key(&risk) => {
                self.groups_aside[&risk].clone()
            }
            _ => vec![element],
        }
    }
}

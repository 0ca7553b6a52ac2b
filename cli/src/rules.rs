//! Makes the search heed the ties that are certain, and take a LAN for one thing.
//!
//! The library counts risk groups only under a rule with `+risk`. So each such tie becomes a group,
//! the rule gets `+risk`, and the file's own groups are set aside unless the user asked for them.

use std::collections::HashSet;

use twinpath::{Element, NodeId, Rule};

use crate::ties::{Kind, Tie};
use crate::topology::Topology;

/// Far from the numbers that people choose, so that a slip in --exclude-risk does not find a tie.
const FIRST_GROUP: u32 = 4_000_000_000;

pub fn with_risks(rule: Rule) -> Rule {
    if without_risks(rule) == Rule::Node { Rule::NodeAndRisk } else { Rule::LinkAndRisk }
}

pub fn without_risks(rule: Rule) -> Rule {
    match rule {
        Rule::Node | Rule::NodeAndRisk => Rule::Node,
        _ => Rule::Link,
    }
}

pub fn has_risks(rule: Rule) -> bool {
    rule == with_risks(rule)
}

impl Topology {
    /// Returns the rule to give the library for the user's `rule`. The ties that are left are doubts.
    pub fn enforce(&mut self, rule: Rule) -> Rule {
        let lans = if without_risks(rule) == Rule::Link { self.open_lans() } else { Vec::new() };
        self.add_groups(rule, &lans)
    }

    /// The same for backups, which avoid a whole LAN by themselves.
    pub fn enforce_ties(&mut self, rule: Rule) -> Rule {
        self.add_groups(rule, &[])
    }

    /// Adds every group that any rule needs, for a table that serves them all.
    pub fn enforce_for_any_rule(&mut self) {
        self.add_groups(Rule::NodeAndRisk, &self.open_lans());
    }

    /// The LANs that two routes could cross without an edge in common.
    fn open_lans(&self) -> Vec<NodeId> {
        let mut ways_in = vec![0; self.nodes.len()];
        let mut ways_out = vec![0; self.nodes.len()];
        for edge in &self.edges {
            for head in edge.heads().chain(edge.back.map(|_| edge.tails[0])) {
                ways_in[head.0 as usize] += 1;
            }
            for tail in edge.tails.iter().chain(edge.back.map(|_| &edge.head)) {
                ways_out[tail.0 as usize] += 1;
            }
        }
        let is_open = |NodeId(id)| ways_in[id as usize] > 1 && ways_out[id as usize] > 1;
        self.node_ids().filter(|&id| self.node(id).is_medium && is_open(id)).collect()
    }

    fn add_groups(&mut self, rule: Rule, lans: &[NodeId]) -> Rule {
        self.ties.retain(|tie| match tie.kind {
            Kind::Router => without_risks(rule) == Rule::Node,
            Kind::Group => has_risks(rule),
            _ => true,
        });
        let certain: Vec<_> = self.ties.extract_if(.., |tie| tie.kind.is_enforced(rule)).collect();
        if certain.is_empty() && lans.is_empty() {
            return rule;
        }
        let taken: HashSet<_> = self.risks().collect();
        if !has_risks(rule) {
            self.set_groups_aside();
        }
        let mut free = (FIRST_GROUP..).filter(|risk| !taken.contains(risk));
        for (Tie { kind, name, members }, risk) in certain.into_iter().zip(&mut free) {
            self.risk_names.insert(risk, format!("{}:{name}", kind.word()));
            members.into_iter().for_each(|member| self.risks_of(member).push(risk));
        }
        for (&lan, risk) in lans.iter().zip(free) {
            self.lan_groups.insert(risk, lan);
            self.risks_of(Element::Node(lan)).push(risk);
        }
        with_risks(rule)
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

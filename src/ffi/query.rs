//! A query as C writes it.

use super::pointers;
use super::status::*;
use crate::{EdgeId, Element, Ends, Epsilon, Method, NodeId, Objective, Query, Rule, parts};

/// Rule: the routes share no edge and no inner node. They may share risk groups. It is the default for
/// queries and planners.
pub const TP_DISJOINT_NODES: u32 = 0x200;
/// Rule: the routes share no edge.
pub const TP_DISJOINT_LINKS: u32 = 0x201;
/// Rule: the routes share no edge, no inner node and no risk group.
pub const TP_DISJOINT_NODES_AND_RISKS: u32 = 0x202;
/// Rule: the routes share no edge and no risk group.
pub const TP_DISJOINT_LINKS_AND_RISKS: u32 = 0x203;
/// Superseded by TP_DISJOINT_NODES. Only a query takes these four, and it mistakes TP_NODE for TP_RULE_LINK.
pub const TP_RULE_NODE: u32 = 0;
/// Superseded by TP_DISJOINT_LINKS.
pub const TP_RULE_LINK: u32 = 1;
/// Superseded by TP_DISJOINT_NODES_AND_RISKS.
pub const TP_RULE_NODE_RISK: u32 = 2;
/// Superseded by TP_DISJOINT_LINKS_AND_RISKS.
pub const TP_RULE_LINK_RISK: u32 = 3;

/// Objective: the cost of the dearest route.
pub const TP_MIN_MAX: u32 = 0;
/// Objective: the total of all routes.
pub const TP_MIN_SUM: u32 = 1;
/// Objective: the cost of the dearest other route, given that the first is one of the shortest.
pub const TP_SHORTEST_FIRST: u32 = 2;

/// Method: conflict search, joined by labels where they apply and the query proves hard.
pub const TP_METHOD_AUTO: u32 = 0;
/// Method: the label sweep, for a pair. It needs bytes beyond TP_MEMORY_SIZE.
pub const TP_METHOD_LABELS: u32 = 1;
/// Method: conflict search alone.
pub const TP_METHOD_CONFLICT: u32 = 2;

/// Flag: where no disjoint routes exist, return those that share least.
pub const TP_ALLOW_SHARING: u32 = 1;
/// Flag: also find the single points of failure, for tp_get_elements.
pub const TP_DIAGNOSE: u32 = 2;

/// 1%.
pub const TP_DEFAULT_EPSILON_PPM: u32 = 10_000;
/// Some ten seconds on a desktop. Firmware should set less; `twinpath audit` says how much.
pub const TP_DEFAULT_MAX_STEPS: u64 = 500_000_000;
/// As `max_cost`: routes may cost anything.
pub const TP_NO_COST_LIMIT: u32 = u32::MAX;
/// As `max_hops`: routes may be of any length.
pub const TP_NO_HOP_LIMIT: u32 = 0;
// A query's rule is read with the first number of the new family set.
const _: () = assert!(
    TP_RULE_NODE | TP_DISJOINT_NODES == TP_DISJOINT_NODES
        && TP_RULE_LINK | TP_DISJOINT_NODES == TP_DISJOINT_LINKS
        && TP_RULE_NODE_RISK | TP_DISJOINT_NODES == TP_DISJOINT_NODES_AND_RISKS
        && TP_RULE_LINK_RISK | TP_DISJOINT_NODES == TP_DISJOINT_LINKS_AND_RISKS
);
const _: () = assert!(
    TP_DEFAULT_EPSILON_PPM == Epsilon::DEFAULT.ppm()
        && TP_DEFAULT_MAX_STEPS == Query::DEFAULT_MAX_STEPS
);

/// Kind of element: a node. TP_LINK has the same number, but a link is a TP_EDGE. TP_EDGE_ELEMENT
/// and tp_table_fail_edge, with their kin, need no kind.
pub const TP_NODE: u32 = 1;
/// Kind of element: an edge.
pub const TP_EDGE: u32 = 2;
/// Kind of element: a risk group.
pub const TP_RISK: u32 = 3;

/// Something that a route occupies, and that can therefore be shared, be excluded or fail.
#[repr(C)]
pub struct tp_element {
    /// TP_NODE, TP_EDGE or TP_RISK.
    pub(super) kind: u32,
    pub(super) id: u32,
}

/// Where one route of a set starts and ends.
#[repr(C)]
pub struct tp_ends {
    source: u32,
    sink: u32,
}

/// A request for routes. Start from TP_QUERY, and set the fields that should differ.
#[repr(C)]
pub struct tp_query {
    size: u32,
    source: u32,
    sink: u32,
    /// From 1 to 8, a kept one included. More than 2 need TP_SET_MEMORY_SIZE.
    routes: u32,
    /// One of TP_DISJOINT_*. TP_QUERY sets TP_RULE_NODE, which means TP_DISJOINT_NODES.
    rule: u32,
    objective: u32,
    method: u32,
    flags: u32,
    /// How far above the optimum the answer may be, in parts per million; 0 is exact.
    epsilon_ppm: u32,
    /// The most that any one new route may cost.
    max_cost: u32,
    /// The work budget. The search stops at the end of the pass in which it runs out.
    max_steps: u64,
    /// What no route may use. It is read when the search starts, and not needed afterwards.
    exclude: *const tp_element,
    exclude_count: u32,
    /// Null, or each route's own ends in place of `source` and `sink`. It needs TP_SET_MEMORY_SIZE.
    /// Under a node rule, passing through another route's end is sharing.
    ends: *const tp_ends,
    /// Edges, in any order, that are route 0 and stay as they are. The objective counts only the
    /// other routes. Like `ends`, it is read when the search starts.
    keep: *const u32,
    keep_count: u32,
    /// The most edges that a new route may have. The network must have no hyperarcs.
    max_hops: u32,
}

/// cbindgen:ignore
const FIRST_SIZE: usize = core::mem::offset_of!(tp_query, ends);
const _: () = assert!(FIRST_SIZE % align_of::<tp_query>() == 0);

pub(super) fn rule_of(number: u32) -> Outcome<Rule> {
    match number {
        TP_DISJOINT_NODES => Ok(Rule::Node),
        TP_DISJOINT_LINKS => Ok(Rule::Link),
        TP_DISJOINT_NODES_AND_RISKS => Ok(Rule::NodeAndRisk),
        TP_DISJOINT_LINKS_AND_RISKS => Ok(Rule::LinkAndRisk),
        _ => Err(failure(TP_ERR_OPTION)),
    }
}

pub(super) fn number_of_rule(rule: Rule) -> u32 {
    match rule {
        Rule::Node => TP_DISJOINT_NODES,
        Rule::Link => TP_DISJOINT_LINKS,
        Rule::NodeAndRisk => TP_DISJOINT_NODES_AND_RISKS,
        Rule::LinkAndRisk => TP_DISJOINT_LINKS_AND_RISKS,
    }
}

/// Sets a query's rule to one of TP_DISJOINT_*, or back to the one that TP_QUERY gave it. Constant time.
/// Fails with TP_ERR_OPTION.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_set_rule(query: *mut tp_query, rule: u32) -> tp_status {
    // SAFETY: the contract; every version of the struct has this field.
    report(|| unsafe {
        pointers::grown(query, FIRST_SIZE)?;
        require(rule == TP_RULE_NODE || rule_of(rule).is_ok(), TP_ERR_OPTION)?;
        (&raw mut (*query).rule).write(rule);
        Ok(())
    })
}

impl tp_element {
    pub(super) fn checked(&self) -> Outcome<Element> {
        match self.kind {
            TP_NODE => Ok(Element::Node(NodeId(self.id))),
            TP_EDGE => Ok(Element::Edge(EdgeId(self.id))),
            TP_RISK => Ok(Element::Risk(self.id)),
            _ => Err(failure(TP_ERR_OPTION)),
        }
    }
}

impl From<Element> for tp_element {
    fn from(element: Element) -> Self {
        match element {
            Element::Node(NodeId(id)) => Self { kind: TP_NODE, id },
            Element::Edge(EdgeId(id)) => Self { kind: TP_EDGE, id },
            Element::Risk(id) => Self { kind: TP_RISK, id },
        }
    }
}

#[inline(always)] // So that it is built in its final place.
pub(super) unsafe fn read<'a>(it: *const tp_query) -> Outcome<Query<'a>> {
    // SAFETY: passed on from the caller. The later fields are read only if they are there. `Ends`
    // and `EdgeId` have the layouts of C's types, and so has `Element`, once each kind is checked.
    unsafe {
        let (mut ends, mut keep, mut max_hops): (&[Ends], &[EdgeId], _) = (&[], &[], None);
        if pointers::grown(it, FIRST_SIZE)? {
            let it = &*it;
            if it.keep_count != 0 || it.max_hops != TP_NO_HOP_LIMIT || !it.ends.is_null() {
                require(parts::SETS, TP_ERR_NOT_BUILT)?;
                let count = if it.ends.is_null() { 0 } else { it.routes.min(Query::MAX_ROUTES) };
                ends = pointers::array(it.ends.cast(), count)?;
                keep = pointers::array(it.keep.cast(), it.keep_count)?;
                max_hops = (it.max_hops != TP_NO_HOP_LIMIT).then_some(it.max_hops);
            }
        }
        let exclude = pointers::array((*it).exclude, (*it).exclude_count)?;
        require(exclude.iter().all(|element| element.checked().is_ok()), TP_ERR_OPTION)?;
        require((*it).flags & !(TP_ALLOW_SHARING | TP_DIAGNOSE) == 0, TP_ERR_OPTION)?;
        Ok(Query {
            rule: rule_of((*it).rule | TP_DISJOINT_NODES)?,
            objective: match (*it).objective {
                TP_MIN_MAX => Objective::MinMax,
                TP_MIN_SUM => Objective::MinSum,
                TP_SHORTEST_FIRST => Objective::ShortestFirst,
                _ => return Err(failure(TP_ERR_OPTION)),
            },
            method: match (*it).method {
                TP_METHOD_AUTO => Method::Auto,
                TP_METHOD_LABELS => Method::Labels,
                TP_METHOD_CONFLICT => Method::Conflict,
                _ => return Err(failure(TP_ERR_OPTION)),
            },
            source: NodeId((*it).source),
            sink: NodeId((*it).sink),
            routes: (*it).routes,
            epsilon: Epsilon::from_ppm((*it).epsilon_ppm),
            allow_sharing: (*it).flags & TP_ALLOW_SHARING != 0,
            diagnose: (*it).flags & TP_DIAGNOSE != 0,
            max_cost: ((*it).max_cost != TP_NO_COST_LIMIT).then_some((*it).max_cost),
            max_steps: (*it).max_steps,
            exclude: core::slice::from_raw_parts(exclude.as_ptr().cast(), exclude.len()),
            ends,
            keep,
            max_hops,
        })
    }
}

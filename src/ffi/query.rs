//! A query as C writes it.

use super::pointers;
use super::status::*;
use crate::{EdgeId, Element, Epsilon, Method, NodeId, Objective, Query, Rule};

/// Rule: the routes share no edge and no inner node.
pub const TP_RULE_NODE: u32 = 0;
/// Rule: the routes share no edge.
pub const TP_RULE_LINK: u32 = 1;
/// Rule: the routes share no edge, no inner node and no risk group.
pub const TP_RULE_NODE_RISK: u32 = 2;
/// Rule: the routes share no edge and no risk group.
pub const TP_RULE_LINK_RISK: u32 = 3;

/// Objective: the cost of the dearer route.
pub const TP_MIN_MAX: u32 = 0;
/// Objective: the total of both routes.
pub const TP_MIN_SUM: u32 = 1;
/// Objective: the cost of the second route, given that the first is one of the shortest.
pub const TP_SHORTEST_FIRST: u32 = 2;

/// Method: conflict search, joined by labels where they apply and the query proves hard.
pub const TP_METHOD_AUTO: u32 = 0;
/// Method: the label sweep, for acyclic networks. It needs bytes beyond TP_MEMORY_SIZE.
pub const TP_METHOD_LABELS: u32 = 1;
/// Method: conflict search alone.
pub const TP_METHOD_CONFLICT: u32 = 2;

/// Flag: where no disjoint pair exists, return the pair that shares the fewest elements.
pub const TP_ALLOW_SHARING: u32 = 1;
/// Flag: also find the single points of failure, for tp_get_elements.
pub const TP_DIAGNOSE: u32 = 2;

/// 1%.
pub const TP_DEFAULT_EPSILON_PPM: u32 = 10_000;
/// Some ten seconds on a desktop. Firmware should set less; `twinpath audit` says how much.
pub const TP_DEFAULT_MAX_STEPS: u64 = 500_000_000;
/// As `max_cost`: routes may cost anything.
pub const TP_NO_COST_LIMIT: u32 = u32::MAX;
const _: () = assert!(
    TP_DEFAULT_EPSILON_PPM == Epsilon::DEFAULT.ppm()
        && TP_DEFAULT_MAX_STEPS == Query::DEFAULT_MAX_STEPS
);

/// Kind of element: a node.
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

/// A request for routes. Start from TP_QUERY, and set the fields that should differ.
#[repr(C)]
pub struct tp_query {
    size: u32,
    source: u32,
    sink: u32,
    /// 2 for a pair, or 1 for a shortest route alone.
    routes: u32,
    rule: u32,
    objective: u32,
    method: u32,
    flags: u32,
    /// How far above the optimum the answer may be, in parts per million; 0 is exact.
    epsilon_ppm: u32,
    /// The most that any one route may cost.
    max_cost: u32,
    /// The work budget. The search stops at the end of the pass in which it runs out.
    max_steps: u64,
    /// What no route may use. It is read when the search starts, and not needed afterwards.
    exclude: *const tp_element,
    exclude_count: u32,
}

impl tp_element {
    pub(super) fn checked(&self) -> Outcome<Element> {
        match self.kind {
            TP_NODE => Ok(Element::Node(NodeId(self.id))),
            TP_EDGE => Ok(Element::Edge(EdgeId(self.id))),
            TP_RISK => Ok(Element::Risk(self.id)),
            _ => Err(Failure(TP_ERR_OPTION)),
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

pub(super) unsafe fn read<'a>(query: *const tp_query) -> Outcome<Query<'a>> {
    let invalid = Err(Failure(TP_ERR_OPTION));
    // SAFETY: passed on from the caller.
    let query = unsafe { pointers::sized(query)? };
    // SAFETY: passed on from the caller.
    let exclude = unsafe { pointers::array(query.exclude, query.exclude_count)? };
    require(exclude.iter().all(|element| element.checked().is_ok()), TP_ERR_OPTION)?;
    require(query.flags & !(TP_ALLOW_SHARING | TP_DIAGNOSE) == 0, TP_ERR_OPTION)?;
    Ok(Query {
        source: NodeId(query.source),
        sink: NodeId(query.sink),
        routes: query.routes,
        rule: match query.rule {
            TP_RULE_NODE => Rule::Node,
            TP_RULE_LINK => Rule::Link,
            TP_RULE_NODE_RISK => Rule::NodeAndRisk,
            TP_RULE_LINK_RISK => Rule::LinkAndRisk,
            _ => return invalid,
        },
        objective: match query.objective {
            TP_MIN_MAX => Objective::MinMax,
            TP_MIN_SUM => Objective::MinSum,
            TP_SHORTEST_FIRST => Objective::ShortestFirst,
            _ => return invalid,
        },
        epsilon: Epsilon::from_ppm(query.epsilon_ppm),
        method: match query.method {
            TP_METHOD_AUTO => Method::Auto,
            TP_METHOD_LABELS => Method::Labels,
            TP_METHOD_CONFLICT => Method::Conflict,
            _ => return invalid,
        },
        allow_sharing: query.flags & TP_ALLOW_SHARING != 0,
        diagnose: query.flags & TP_DIAGNOSE != 0,
        max_cost: (query.max_cost != TP_NO_COST_LIMIT).then_some(query.max_cost),
        max_steps: query.max_steps,
        // SAFETY: `Element` is `repr(u32)` with these kinds as its tags, and each kind was checked.
        exclude: unsafe { core::slice::from_raw_parts(exclude.as_ptr().cast(), exclude.len()) },
    })
}

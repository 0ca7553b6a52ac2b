//! Why a query has no routes. The status alone does not say, so easier queries are asked.

use twinpath::{Epsilon, Method, Network, Objective, Query, Solver, Status};

use crate::args::{RULES, SearchArguments, name_of};

pub struct Reason {
    pub what: String,
    /// Only flags that are known to help.
    pub hints: Vec<&'static str>,
}

/// `asked` has the rule and the limits as the user gave them.
pub fn for_no_pair(
    solver: &mut Solver<'_>,
    network: &Network<'_>,
    query: &Query<'_>,
    asked: &SearchArguments,
) -> Reason {
    // `None` if the budget runs out.
    let mut has_routes = |change: &dyn Fn(&mut Query<'_>)| {
        let mut easier = *query;
        easier.epsilon = Epsilon::from_ppm(u32::MAX);
        easier.method = Method::Conflict;
        easier.diagnose = false;
        easier.max_steps = query.max_steps.min(Query::DEFAULT_MAX_STEPS / 10);
        change(&mut easier);
        let answer = solver.solve(network, &easier).ok()?;
        (answer.status() != Status::Unknown).then(|| answer.cost().is_some())
    };
    let limits = [("--max-cost", query.max_cost), ("--max-hops", asked.max_hops)];
    let limits: Vec<_> =
        limits.iter().filter_map(|(flag, limit)| Some(format!("{flag} {}", (*limit)?))).collect();
    let within =
        if limits.is_empty() { String::new() } else { format!(" within {}", limits.join(" and ")) };
    if query.routes == 1
        || query.allow_sharing
        || has_routes(&|it| it.allow_sharing = true) == Some(false)
    {
        return Reason { what: format!("there is no route{within}"), hints: vec![] };
    }

    let rule = name_of(RULES, asked.disjoint);
    let sharing = "--allow-sharing finds the routes that share least";
    let count = if query.routes == 2 { "two".to_owned() } else { query.routes.to_string() };
    let apart =
        if query.rule == asked.disjoint { "" } else { " and on separate interfaces and LANs" };
    let including = if query.keep.is_empty() { "" } else { " that include the kept one" };
    let none =
        |within: &str| format!("no {count} routes{including}{within} are {rule}-disjoint{apart}");
    if query.objective == Objective::ShortestFirst && query.keep.is_empty() {
        let by_min_max = has_routes(&|it| it.objective = Objective::MinMax);
        if by_min_max != Some(false) {
            let mut hints = vec![sharing];
            hints.splice(..0, by_min_max.map(|_| "--objective min-max finds disjoint routes"));
            return Reason {
                what: format!("no shortest route has {rule}-disjoint partners{within}"),
                hints,
            };
        }
    }
    let without_limits = |it: &mut Query<'_>| {
        (it.max_cost, it.max_hops, it.objective) = (None, None, Objective::MinMax)
    };
    match if limits.is_empty() { Some(false) } else { has_routes(&without_limits) } {
        Some(false) => Reason { what: none(""), hints: vec![sharing] },
        Some(true) => Reason {
            what: none(&within),
            hints: vec!["there are disjoint routes beyond the limit", sharing],
        },
        None => Reason { what: none(&within), hints: vec![sharing] },
    }
}

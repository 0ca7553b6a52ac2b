//! A backup on demand, against enumeration and on tables that misbehave.

mod table;

use std::cell::Cell;

use fastrand::Rng;
use twinpath::on_demand::{Request, Shared, find_pair, scratch_size};
use twinpath::{Epsilon, Error, Status};

use crate::support::for_seeds;
use crate::support::random::pick;
use table::{Nodes, Table};

fn any_request<'a>(rng: &mut Rng, table: &Table, failed: &'a [u64]) -> Request<'a> {
    let mut request = table.request();
    request.failed = failed;
    request.epsilon = Epsilon::from_ppm(pick(rng, &[0, 0, 10_000, 300_000]));
    request.max_hops = (cfg!(part = "sets") && rng.u8(..3) == 0).then(|| rng.u32(..6));
    request
}

/// No route, one of the table's, or one by way of a node that has since gone.
fn any_failed(rng: &mut Rng, table: &Table) -> Nodes {
    let mut failed = rng.choice(table.routes(None)).unwrap_or_default();
    match rng.u8(..4) {
        0 => failed.clear(),
        1 if !failed.is_empty() => failed.insert(rng.usize(..failed.len()), 0x5eed_0000_5eed),
        _ => {}
    }
    failed
}

/// The root 1 reaches 4 by way of 2, or at a higher cost by way of 3.
fn diamond() -> Table {
    Table::new(1, 4, [(1, 2, 1), (1, 3, 2), (2, 4, 1), (3, 4, 2)])
}

#[test]
fn the_pair_is_the_best_of_all_that_an_untidy_table_has() {
    let mut seen = std::collections::HashSet::new();
    for_seeds(20_000, |rng| {
        let table = Table::untidy(rng);
        let failed = any_failed(rng, &table);
        let request = any_request(rng, &table, &failed);
        let found = table.find(&request);
        table.judge(&request, &found);
        assert!(!matches!(found.status, Status::Unproven | Status::Unknown));
        seen.insert((found.routes.len(), found.has_left_out));
    });
    assert_eq!(seen.len(), 5, "some outcome never came up: {seen:?}");
}

#[test]
fn every_budget_gives_a_true_answer_and_a_route_once_the_walk_has_met_one() {
    for_seeds(400, |rng| {
        let table = Table::untidy(rng);
        let failed = any_failed(rng, &table);
        let mut request = any_request(rng, &table, &failed);
        let whole = table.find(&request);
        let mut scratch = [0; scratch_size(12, 40)];
        for budget in 0..=whole.steps {
            request.max_steps = budget;
            let mut read = Table::new(table.source, table.destination, []);
            let entries = std::cell::RefCell::new(&mut read.lists);
            let entries = &entries;
            let list = |node| {
                table
                    .list(node)
                    .inspect(move |&edge| entries.borrow_mut().entry(node).or_default().push(edge))
            };
            let found = find_pair(&request, &mut scratch, list).unwrap().into();
            // A walk that is cut short may have read only the dearer of a parent's two entries.
            read.judge(&request, &found);
            if !matches!(found.status, Status::Unproven | Status::Unknown) {
                table.judge(&request, &found);
            }
            assert!(whole.cost.is_none_or(|cost| found.lower_bound <= cost));
            assert!(read.lists.values().map(Vec::len).sum::<usize>() as u64 <= budget);
            let has_route = !found.routes.is_empty() || found.has_left_out;
            assert_eq!(has_route, !read.routes(request.max_hops).is_empty());
            let pass = u64::from(found.met.0 + found.met.1);
            assert!(request.max_hops.is_some() || found.steps <= budget + 10 * pass);
        }
        assert_eq!(table.find(&request), whole);
    });
}

#[test]
fn too_little_scratch_is_an_error_and_the_stated_size_is_enough() {
    for_seeds(300, |rng| {
        let table = Table::untidy(rng);
        let request = any_request(rng, &table, &[]);
        let (nodes, edges) = table.find(&request).met;
        let needed = scratch_size(nodes, edges);
        let mut memory = vec![0; needed + 80];
        for size in 0..needed + 70 {
            memory.fill(rng.u8(..));
            let found = table.find_in(&request, &mut memory[size % 9..][..size]);
            if size < needed {
                assert_eq!(found, Err(Error::MemoryTooSmall));
            } else {
                table.judge(&request, &found.unwrap());
            }
        }
    });
}

#[test]
fn a_dense_table_fits_the_stated_size() {
    let edges =
        (0..120).flat_map(|head| (0..120).map(move |tail| (tail, head, 1 + (tail ^ head) as u32)));
    let table = Table::new(0, 119, edges);
    let found = table.find(&table.request());
    assert!(found.is_protected && found.met.1 > 100 * found.met.0);
    let tight =
        table.find_in(&table.request(), &mut vec![0; scratch_size(found.met.0, found.met.1)]);
    assert_eq!(tight.unwrap().cost, found.cost);
}

#[test]
fn the_values_of_the_ids_change_neither_routes_nor_steps() {
    for_seeds(2000, |rng| {
        let table = Table::untidy(rng);
        let factor = rng.u64(..) | 1;
        let rename = |id: u64| id.wrapping_mul(factor).rotate_left(17);
        let edges = table.lists.keys().flat_map(|&head| {
            table.list(head).map(move |(tail, weight)| (rename(tail), rename(head), weight))
        });
        let renamed = Table::new(rename(table.source), rename(table.destination), edges);
        let mut found = table.find(&table.request());
        found.routes.iter_mut().flatten().for_each(|id| *id = rename(*id));
        let other = renamed.find(&renamed.request());
        assert_eq!((other.routes, other.steps), (found.routes, found.steps));
    });
}

#[test]
fn a_parent_that_is_listed_twice_is_no_protection() {
    let table = Table::new(1, 2, [(1, 2, 9), (1, 2, 5), (1, 2, 7)]);
    let found = table.find(&table.request());
    assert_eq!((found.routes, found.costs, found.is_protected), (vec![vec![2]], vec![5], false));
    assert_eq!(found.shared, [Shared::Edge { tail: 1, head: 2 }].into());
}

#[test]
fn the_failed_route_is_left_out_with_or_without_its_source() {
    let mut request = diamond().request();
    for failed in [&[2, 4][..], &[1, 2, 4]] {
        request.failed = failed;
        let found = diamond().find(&request);
        assert_eq!(found.routes, [[3, 4]]);
        assert!(found.has_left_out && !found.is_protected);
    }
}

#[test]
fn a_failed_route_that_is_no_route_leaves_nothing_out() {
    let mut request = diamond().request();
    for failed in [&[2][..], &[2, 4, 9], &[2, 2, 4], &[2, 1, 2, 4], &[9, 2, 4]] {
        request.failed = failed;
        assert_eq!(diamond().find(&request).routes, [[3, 4], [2, 4]]);
    }
}

#[test]
fn only_what_lies_above_the_destination_is_asked_about_and_only_once() {
    let mut table = diamond();
    table.lists.extend((5..1000).map(|node| (node, vec![(node - 1, 1), (2, 1)])));
    let mut asked = vec![];
    let mut scratch = [0; scratch_size(4, 4)];
    let list = |node| {
        asked.push(node);
        table.list(node)
    };
    assert!(find_pair(&table.request(), &mut scratch, list).unwrap().is_protected());
    assert_eq!(asked, [4, 2, 3]);
}

#[test]
fn a_list_that_never_ends_is_stopped_by_the_budget_or_the_scratch() {
    let mut scratch = [0; scratch_size(50, 50)];
    let mut request = Request::new(1, 2);
    request.max_steps = 500;
    let entries = Cell::new(0);
    let again = |_| std::iter::repeat((1, 7)).inspect(|_| entries.set(entries.get() + 1));
    let pair = find_pair(&request, &mut scratch, again).unwrap();
    assert_eq!((pair.status(), pair.cost(), entries.get()), (Status::Unproven, Some(7), 500));

    let ever_new = |_| (3..).map(|tail| (tail, 1));
    assert_eq!(find_pair(&request, &mut scratch, ever_new).unwrap_err(), Error::MemoryTooSmall);
    let ever_higher = |node| [(node + 1, 1)];
    assert_eq!(find_pair(&request, &mut scratch, ever_higher).unwrap_err(), Error::MemoryTooSmall);
}

#[test]
fn the_largest_network_is_served_and_one_edge_more_is_refused() {
    // A hub with two-way spokes, whose ids differ only in their highest bits.
    let spokes = (1..=16_382).flat_map(|spoke| [(spoke << 48, 2, 1), (2, spoke << 48, 1)]);
    let mut table = Table::new(1, 3, spokes.chain([(1, 2, 1), (2, 3, 1), (1, 3, 5)]));
    let mut scratch = vec![0; 2 * scratch_size(16_385, 32_767)];
    let found = table.find_in(&table.request(), &mut scratch).unwrap();
    assert_eq!((found.status, found.met), (Status::Optimal, (16_385, 32_767)));
    assert_eq!(found.routes, [vec![2, 3], vec![3]]);

    table.lists.entry(3).or_default().push((1 << 48, 1));
    assert_eq!(table.find_in(&table.request(), &mut scratch), Err(Error::CapacityTooLarge));
    assert_eq!(scratch_size(16_385, 32_768), 0);
}

#[test]
fn what_cannot_be_answered_is_refused() {
    let mut scratch = [0; scratch_size(4, 4)];
    assert_eq!(diamond().find_in(&Request::new(4, 4), &mut scratch), Err(Error::SameEnds));
    let dear = Table::new(1, 3, [(1, 2, u32::MAX - 1), (2, 3, 1)]);
    assert_eq!(dear.find_in(&dear.request(), &mut scratch), Err(Error::Overflow));
    let mut limited = diamond().request();
    limited.max_hops = Some(2);
    let refusal = diamond().find_in(&limited, &mut scratch).err();
    assert_eq!(refusal, (!cfg!(part = "sets")).then_some(Error::NotBuilt));
}

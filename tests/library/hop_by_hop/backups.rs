//! Every entry is held against all the ways that its packet can take.

use std::collections::BTreeSet;

use fastrand::Rng;
use twinpath::hop_by_hop::{Adjacency, Request, Segment};
use twinpath::{EdgeId, Element, NodeId, Rule};

use super::routers::{Hop, Routers, Site};
use super::{Backup, Entry, entries, sliced_entries};
use crate::support::{for_seeds, random};

const LEVELS: [Rule; 4] = [Rule::NodeAndRisk, Rule::LinkAndRisk, Rule::Node, Rule::Link];

fn has_nodes(rule: Rule) -> bool {
    matches!(rule, Rule::Node | Rule::NodeAndRisk)
}

fn has_risks(rule: Rule) -> bool {
    matches!(rule, Rule::LinkAndRisk | Rule::NodeAndRisk)
}

/// One entry's question.
struct Case<'a> {
    site: &'a Site,
    before: &'a Routers,
    source: NodeId,
    sink: NodeId,
    primary: Adjacency,
}

impl Case<'_> {
    fn failed(&self, level: Rule) -> Vec<Element> {
        let model = &self.site.model;
        let is_primary = |it: &&Hop| (it.from, it.adjacency) == (self.source, self.primary);
        let walks = self.before.hops.iter().filter(is_primary);
        let uses: Vec<_> = walks.flat_map(|it| it.uses.clone()).collect();
        let mut failed = vec![Element::Edge(self.primary.edge)];
        failed.extend(
            self.site.media.iter().map(|&it| Element::Node(it)).filter(|it| uses.contains(it)),
        );
        let risks_of = |&element: &Element| match element {
            Element::Edge(edge) => model.edge(edge).risks.clone(),
            Element::Node(node) if node != self.primary.neighbour => {
                model.node_risks.iter().filter(|it| it.0 == node).map(|it| it.1).collect()
            }
            _ => vec![],
        };
        let risks: Vec<_> = uses.iter().flat_map(risks_of).collect();
        failed.extend(has_nodes(level).then_some(Element::Node(self.primary.neighbour)));
        for risk in risks.iter().filter(|_| has_risks(level)) {
            let edges = (0..).map(EdgeId).zip(&model.edges).filter(|it| it.1.risks.contains(risk));
            failed.extend(edges.map(|it| Element::Edge(it.0)));
            let nodes = model.node_risks.iter().filter(|it| it.1 == *risk && it.0 != self.source);
            failed.extend(nodes.map(|it| Element::Node(it.0)));
        }
        failed
    }

    fn is_safe(&self, after: &Routers, from: NodeId, to: NodeId) -> bool {
        self.before.cost(from, to).is_some()
            && self.before.spread(from, to).iter().all(|it| after.hops.contains(it))
    }

    /// The cost of the best backup at a level.
    fn best(&self, level: Rule, is_plain: bool) -> Option<u64> {
        let after = self.site.without(&self.failed(level));
        let alternates = after.hops.iter().filter(|it| {
            it.from == self.source
                && after.passes(it.to(), self.sink)
                && self.is_safe(&after, it.to(), self.sink)
        });
        let plain =
            alternates.map(|it| it.cost + self.before.cost(it.to(), self.sink).unwrap()).min();
        if is_plain { plain } else { after.cost(self.source, self.sink) }
    }

    /// Of any shortest route after the failure.
    fn fewest_segments(&self, level: Rule) -> usize {
        let after = self.site.without(&self.failed(level));
        let hops = after.spread(self.source, self.sink);
        let cost = |node| after.cost(self.source, node).unwrap();
        let by_edge = |from: &BTreeSet<NodeId>| {
            hops.iter().filter(|it| from.contains(&it.from)).map(|it| it.to()).collect()
        };
        let mut reached: BTreeSet<_> = by_edge(&[self.source].into());
        let mut count = 0;
        while !reached.contains(&self.sink) {
            let is_in_reach = |&end: &NodeId| {
                reached.iter().any(|&start| {
                    self.is_safe(&after, start, end)
                        && cost(start) + self.before.cost(start, end).unwrap() == cost(end)
                })
            };
            let by_node: BTreeSet<_> = hops.iter().map(|it| it.to()).filter(is_in_reach).collect();
            reached = &by_edge(&reached) | &by_node;
            count += 1;
        }
        count
    }

    fn check_safety(&self, backup: &Backup) {
        let (taken, cost) =
            self.before.follow(self.source, backup.next_hop, &backup.segments, self.sink);
        assert!(
            !taken.iter().any(|hop| hop.meets(&self.failed(backup.protects))),
            "the packet meets the failure"
        );
        assert_eq!(cost, u64::from(backup.cost));
    }

    /// The level and the cost that an entry should have, without a limit.
    fn expected(&self, asked: Rule, is_plain: bool) -> Option<(Rule, u64)> {
        levels(asked).find_map(|level| Some((level, self.best(level, is_plain)?)))
    }
}

fn levels(asked: Rule) -> impl Iterator<Item = Rule> {
    LEVELS
        .into_iter()
        .filter(move |&it| has_nodes(it) <= has_nodes(asked) && has_risks(it) <= has_risks(asked))
}

fn is_plain(backup: &Backup, sink: NodeId) -> bool {
    backup.segments.is_empty() || backup.segments == [Segment::Node(sink)]
}

fn rating(entry: &Entry) -> Option<(Rule, u64)> {
    entry.backup.as_ref().map(|it| (it.protects, it.cost.into()))
}

/// Checks that a random router has just the right entries, and that all are safe. `check` sees each too.
fn for_entries(
    rng: &mut Rng,
    shape: impl Fn(&mut Request),
    mut check: impl FnMut(&Case<'_>, &Request, &Entry),
) {
    let site = Site::random(rng);
    let before = site.without(&[]);
    let source = rng.choice(site.routers().collect::<Vec<_>>()).unwrap();
    let mut request = Request::new(source);
    request.protect = random::pick(rng, &LEVELS);
    shape(&mut request);
    let found = entries(&site, &request).unwrap().0;
    let primaries = |sink| {
        before
            .spread(source, sink)
            .into_iter()
            .filter(|it| it.from == source)
            .map(move |it| (sink, it.adjacency))
    };
    let wanted: BTreeSet<_> = site.routers().flat_map(primaries).collect();
    assert!(found.iter().map(|it| (it.destination, it.primary)).eq(wanted), "{site:?}\n{found:?}");
    for entry in &found {
        let case = Case {
            site: &site,
            before: &before,
            source,
            sink: entry.destination,
            primary: entry.primary,
        };
        entry.backup.iter().for_each(|backup| case.check_safety(backup));
        check(&case, &request, entry);
    }
}

#[test]
fn each_backup_is_a_shortest_route_without_the_failure_with_nearly_the_fewest_segments() {
    // The segments that were given, and the fewest: without risk groups, and with them.
    let mut counts = [[0; 2]; 2];
    for_seeds(3000, |rng| {
        for_entries(
            rng,
            |_| {},
            |case, request, entry| {
                assert_eq!(rating(entry), case.expected(request.protect, false), "{entry:?}");
                assert!(!entry.is_limited);
                if let Some(backup) = &entry.backup {
                    let [given, fewest] = &mut counts[usize::from(has_risks(backup.protects))];
                    *given += backup.segments.len();
                    *fewest += case.fewest_segments(backup.protects);
                }
            },
        );
    });
    for ([given, fewest], percent) in counts.into_iter().zip([101, 105]) {
        assert!(fewest <= given && 100 * given <= percent * fewest, "{counts:?}");
    }
}

#[test]
fn each_plain_backup_is_the_cheapest_loop_free_alternate() {
    for_seeds(3000, |rng| {
        for_entries(
            rng,
            |it| it.plain = true,
            |case, request, entry| {
                assert_eq!(rating(entry), case.expected(request.protect, true), "{entry:?}");
                assert!(!entry.is_limited && entry.backup.iter().all(|it| is_plain(it, case.sink)));
            },
        );
    });
}

#[test]
fn a_backup_with_too_many_segments_gives_way_to_less_protection_and_at_last_to_the_plain_one() {
    let mut limited = 0;
    for_seeds(2000, |rng| {
        let most = rng.u32(..3);
        for_entries(
            rng,
            |it| it.max_segments = Some(most),
            |case, request, entry| {
                let unlimited = |level| {
                    let mut request = Request::new(case.source);
                    request.protect = level;
                    let all = entries(case.site, &request).unwrap().0;
                    let same = all
                        .into_iter()
                        .find(|it| (it.destination, it.primary) == (case.sink, case.primary));
                    same.unwrap().backup.filter(|it| it.protects == level)
                };
                let backups: Vec<_> = levels(request.protect).filter_map(unlimited).collect();
                let fitting = backups.iter().position(|it| it.segments.len() <= most as usize);
                match fitting {
                    Some(at) => assert_eq!(entry.backup.as_ref(), Some(&backups[at])),
                    None => assert_eq!(rating(entry), case.expected(request.protect, true)),
                }
                assert_eq!(entry.is_limited, !backups.is_empty() && fitting != Some(0));
                limited += usize::from(entry.is_limited);
            },
        );
    });
    assert!(limited > 0);
}

#[test]
fn slices_change_neither_the_entries_nor_the_steps_and_overrun_by_two_passes_at_most() {
    for_seeds(2000, |rng| {
        let site = Site::random(rng);
        let mut request = Request::new(NodeId(0));
        request.protect = random::pick(rng, &LEVELS);
        request.plain = rng.bool();
        let slice = rng.u64(..20);
        let pass = u64::from(site.model.nodes + site.model.capacity().edges);
        let memberships = u64::from(site.model.capacity().risks + site.model.capacity().node_risks);
        let mut before = 0;
        let sliced = sliced_entries(&site, &request, slice, |steps| {
            assert!(steps - before <= slice + 2 * pass + memberships);
            before = steps;
        });
        assert_eq!(sliced, entries(&site, &request));
    });
}

/// The most passes for each neighbour or edge that any router of the site takes, in any mode without risks.
fn most_passes(site: &Site) -> f64 {
    let hops = site.hops();
    let pass = f64::from(site.model.nodes) + site.model.edges.len() as f64;
    let mut most = 0.0_f64;
    for (source, mode) in
        site.routers().step_by(3).flat_map(|source| (0..6).map(move |mode| (source, mode)))
    {
        let mut request = Request::new(source);
        request.protect = [Rule::Link, Rule::Node][mode % 2];
        request.plain = mode / 2 == 1;
        request.max_segments = (mode / 2 == 2).then_some(1);
        let own = || hops.iter().filter(|it| it.from == source);
        let neighbours = own().map(Hop::to).collect::<BTreeSet<_>>().len();
        let edges = own().map(|it| it.adjacency.edge).collect::<BTreeSet<_>>().len();
        most = most.max(
            entries(site, &request).unwrap().1 as f64 / pass / neighbours.max(edges).max(1) as f64,
        );
    }
    most
}

#[test]
fn all_backups_take_at_most_eight_passes_for_each_neighbour() {
    let mut rng = Rng::with_seed(1);
    let ring = Site::of_links(&(0..200).map(|it| (it, (it + 1) % 200, 1)).collect::<Vec<_>>());
    let clique: Vec<_> = (0..30)
        .flat_map(|a| (0..a).map(move |b| (a, b)))
        .map(|(a, b)| (a, b, rng.u32(5..15)))
        .collect();
    let fabric: Vec<_> =
        (0..16).flat_map(|spine| (16..48).map(move |leaf| (spine, leaf, 1))).collect();
    let grid = Site { model: random::grid(&mut rng, 10), media: vec![] };
    // Plain backups may take more only for a router with many neighbours both on a LAN and off it.
    let mut campus = grid.clone();
    for first in 0..4 {
        campus
            .add_lan(&(0..25).map(|at| (first + 4 * at, 300)).collect::<Vec<_>>(), first % 2 == 0);
    }
    for site in [ring, Site::of_links(&clique), Site::of_links(&fabric), grid, campus] {
        let passes = most_passes(&site);
        assert!((1.0..=8.0).contains(&passes), "{passes}");
    }
}

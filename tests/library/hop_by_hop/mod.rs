//! Segment lists and backups, for routers that forward hop by hop.

mod backups;
mod routers;
mod segments;

use twinpath::hop_by_hop::{Adjacency, Backups, Next, Request, Segment};
use twinpath::{EdgeId, Error, NodeId, Rule};

use routers::Site;

#[derive(Clone, Debug, PartialEq)]
struct Entry {
    destination: NodeId,
    primary: Adjacency,
    backup: Option<Backup>,
    is_limited: bool,
}

#[derive(Clone, Debug, PartialEq)]
struct Backup {
    protects: Rule,
    cost: u32,
    next_hop: Adjacency,
    segments: Vec<Segment>,
}

/// All entries in order, and their steps.
fn entries(site: &Site, request: &Request) -> Result<(Vec<Entry>, u64), Error> {
    sliced_entries(site, request, u64::MAX, |_| {})
}

/// The same in slices, after each of which `watch` sees the steps so far.
fn sliced_entries(
    site: &Site,
    request: &Request,
    slice: u64,
    mut watch: impl FnMut(u64),
) -> Result<(Vec<Entry>, u64), Error> {
    site.with(|network| {
        let offset = site.model.edges.len() % 8;
        let mut memory = vec![0xa5; offset + Backups::memory_size(network.capacity())];
        let mut backups = Backups::start(network, request, &mut memory[offset..])?;
        let mut found = vec![];
        loop {
            match backups.next(slice)? {
                Next::Entry(entry) => found.push(Entry {
                    destination: entry.destination,
                    primary: entry.primary,
                    backup: entry.backup.map(|it| Backup {
                        protects: it.protects,
                        cost: it.cost,
                        next_hop: it.steering.next_hop(),
                        segments: it.steering.segments().collect(),
                    }),
                    is_limited: entry.is_limited,
                }),
                Next::Paused => {}
                Next::Done => break,
            }
            watch(backups.steps());
        }
        found.sort_by_key(|it| (it.destination, it.primary));
        Ok((found, backups.steps()))
    })
}

fn by(edge: u32, neighbour: u32) -> Adjacency {
    Adjacency { edge: EdgeId(edge), neighbour: NodeId(neighbour) }
}

fn refusal(site: &Site, source: u32) -> Option<Error> {
    entries(site, &Request::new(NodeId(source))).err()
}

#[test]
fn a_backup_avoids_the_whole_lan_although_a_neighbour_would_send_the_packet_back_onto_it() {
    for has_two_nodes in [false, true] {
        let mut site = Site::of_links(&[(0, 1, 5), (1, 2, 5)]);
        site.add_lan(&[(0, 1), (1, 1), (2, 1)], has_two_nodes);
        let found = entries(&site, &Request::new(NodeId(0))).unwrap().0;
        let backup = Backup {
            protects: Rule::Link,
            cost: 10,
            next_hop: by(0, 1),
            segments: vec![Segment::Edge(by(1, 2))],
        };
        assert_eq!(found.len(), 2);
        assert_eq!(
            (found[1].primary, &found[1].backup),
            (by(2 + u32::from(has_two_nodes), 2), &Some(backup))
        );
    }
}

#[test]
fn hyperarcs_free_cycles_and_misplaced_media_are_refused() {
    let line = Site::of_links(&[(0, 1, 1), (1, 2, 1), (2, 3, 1), (3, 4, 1)]);
    let changed = |change: fn(&mut Site)| {
        let mut site = line.clone();
        change(&mut site);
        refusal(&site, 0)
    };
    assert_eq!(refusal(&line, 5), Some(Error::UnknownNode));
    assert_eq!(changed(|it| _ = it.model.add(&[0, 1], 3, 1)), Some(Error::HopByHopOnHyperarcs));
    assert_eq!(changed(|it| _ = it.model.add(&[2], 2, 0)), None);
    // Node 1 lies behind the cycle, but not on it.
    let cycle = changed(|it| {
        [(3, 1), (3, 4), (4, 3)].into_iter().for_each(|(a, b)| _ = it.model.add(&[a], b, 0))
    });
    assert_eq!(cycle, Some(Error::ZeroCycle(NodeId(3))));
    assert_eq!(changed(|it| it.media = vec![NodeId(0)]), Some(Error::MisplacedMedium(NodeId(0))));
    assert_eq!(
        changed(|it| it.media = vec![NodeId(2), NodeId(3)]),
        Some(Error::MisplacedMedium(NodeId(2)))
    );
}

#[test]
fn a_cost_that_does_not_fit_is_an_error_and_never_passes_for_no_backup() {
    let triangle = |weight| Site::of_links(&[(0, 1, 1), (0, 2, 1 << 31), (1, 2, weight)]);
    let found = entries(&triangle((1 << 31) - 2), &Request::new(NodeId(0))).unwrap().0;
    assert_eq!(found[0].backup.as_ref().map(|it| it.cost), Some(u32::MAX - 1));
    assert_eq!(refusal(&triangle((1 << 31) - 1), 0), Some(Error::Overflow));
    assert_eq!(refusal(&Site::of_links(&[(0, 1, u32::MAX)]), 0), Some(Error::Overflow));
}

#[test]
fn a_cost_that_does_not_fit_is_no_error_where_no_backup_needs_it() {
    let mut site = Site::of_links(&[(0, 1, 10), (0, 2, 10), (2, 3, 10), (3, 1, 10)]);
    site.model.add(&[0], 4, u32::MAX - 5);
    let mut request = Request::new(NodeId(0));
    request.plain = true;
    assert_eq!(entries(&site, &request).unwrap().0.len(), 5);
}

#[test]
fn memory_that_is_too_small_is_refused() {
    Site::of_links(&[(0, 1, 1)]).with(|network| {
        let mut memory = vec![0; Backups::memory_size(network.capacity()) - 1];
        let refusal = Backups::start(network, &Request::new(NodeId(0)), &mut memory).err();
        assert_eq!(refusal, Some(Error::MemoryTooSmall));
    });
}

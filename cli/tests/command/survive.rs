//! What must hold for any bytes at all. The fuzz target and the seeded test share it.

use twinpath::{NodeId, Query};
use twinpath_cli::doubts::Doubts;
use twinpath_cli::engine::{self, Memory};
use twinpath_cli::found::Found;
use twinpath_cli::read::{self, Format, Options};
use twinpath_cli::reduction::{Reduction, Start};
use twinpath_cli::write::{self, Picture};

/// A file is refused, or else it loads, exports and reads back the same, and can be drawn.
/// Returns whether it was accepted.
pub fn survive(bytes: &[u8], format: Option<Format>) -> bool {
    let parse = |bytes, format, weight: Option<&str>| {
        read::parse(
            bytes,
            format,
            &Options { weight: weight.map(str::to_owned), ..Options::default() },
            &mut vec![],
        )
    };
    let Some(topology) = [None, Some("distance"), Some("hops")]
        .into_iter()
        .find_map(|it| parse(bytes, format, it).ok())
    else {
        return false;
    };
    let exported = write::topo::render(&topology, &mut vec![]).unwrap();
    let again = parse(exported.as_bytes(), Some(Format::Topo), None).unwrap();
    assert_eq!(again.edges, topology.edges);
    assert_eq!(again.nodes.len(), topology.nodes.len());
    for (new, old) in again.nodes.iter().zip(&topology.nodes) {
        assert_eq!(
            (
                new.caption(),
                new.place,
                new.no_transit,
                new.is_medium,
                new.weight,
                new.is_offline,
                &new.aliases
            ),
            (
                old.caption(),
                old.place,
                old.no_transit,
                old.is_medium,
                old.weight,
                old.is_offline,
                &old.aliases
            )
        );
    }
    assert_eq!((&again.ties, &again.risk_names), (&topology.ties, &topology.risk_names));

    // The second source is one more way for the reduction to go wrong.
    let sources = [NodeId(0), NodeId(1)];
    let sources = &sources[..if topology.nodes.len() > 3 { 1 + bytes.len() % 2 } else { 1 }];
    assert!(write::c::render(topology.clone(), sources, "net", &mut vec![]).unwrap().is_ascii());
    let reduction = Reduction::new(&topology, Start::All(sources)).unwrap();
    let plain = reduction.plain();
    let mut memory =
        Memory::new(plain, Some(engine::least_memory(engine::capacity(plain)))).unwrap();
    let (network, mut solver) = memory.load(plain).unwrap();
    let mut query = Query::new(NodeId(0), NodeId(topology.nodes.len() as u32 - 1));
    query.allow_sharing = true;
    query.max_steps = 10_000;
    let Ok(answer) = solver.solve(&network, &query) else { return true };
    let found = Found::new(&answer, &reduction, &Doubts::new(&topology));
    for &(edge, head) in found.routes.iter().flat_map(|route| &route.hops) {
        assert!(topology.edge(edge).tails_towards(head).is_some());
    }
    assert_eq!(found.shared_count as usize, found.shared.len());
    // A layout takes far longer than all the rest, so only a sample is drawn.
    if bytes.iter().map(|&byte| usize::from(byte)).sum::<usize>().is_multiple_of(128) {
        let picture = Picture::new(&topology, "", &[query.source, query.sink], &found);
        write::dot::render(&picture).unwrap();
        assert!(!write::svg::render(&picture).unwrap().contains("=\"NaN"));
    }
    true
}

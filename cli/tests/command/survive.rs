//! What must hold for any bytes at all. The fuzz target and the seeded test share it.

use twinpath::{NodeId, Query};
use twinpath_cli::doubts::Doubts;
use twinpath_cli::engine::{self, Memory};
use twinpath_cli::found::Found;
use twinpath_cli::read::{self, Format, Options};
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
            (new.caption(), new.place, new.no_transit, new.is_medium, &new.aliases),
            (old.caption(), old.place, old.no_transit, old.is_medium, &old.aliases)
        );
    }
    assert_eq!((&again.ties, &again.risk_names), (&topology.ties, &topology.risk_names));
    assert!(write::c::render(topology.clone(), "net", &mut vec![]).is_ascii());

    let mut memory =
        Memory::new(&topology, Some(engine::least_memory(engine::capacity(&topology)))).unwrap();
    let (network, mut solver) = memory.load(&topology).unwrap();
    let mut query = Query::new(NodeId(0), NodeId(topology.nodes.len() as u32 - 1));
    query.allow_sharing = true;
    query.max_steps = 10_000;
    // A layout takes far longer than all the rest, so only a sample is drawn.
    let is_drawn = bytes.iter().map(|&byte| usize::from(byte)).sum::<usize>().is_multiple_of(128);
    if let (Ok(answer), true) = (solver.solve(&network, &query), is_drawn) {
        let found = Found::new(&answer, &topology, &Doubts::new(&topology));
        let picture = Picture::new(&topology, "", &[query.source, query.sink], &found);
        write::dot::render(&picture).unwrap();
        assert!(!write::svg::render(&picture).unwrap().contains("=\"NaN"));
    }
    true
}

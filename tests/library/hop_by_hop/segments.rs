//! The segments of a route are held against all the ways that its packet can take.

use std::collections::BTreeSet;

use fastrand::Rng;
use twinpath::hop_by_hop::{Adjacency, Segment, find_segments, segments_scratch_size};
use twinpath::{EdgeId, Element, Error, NodeId};

use super::by;
use super::routers::{Hop, Routers, Site};
use crate::support::for_seeds;

fn segments(
    site: &Site,
    source: u32,
    edges: &[EdgeId],
    weights: Option<&[[u32; 2]]>,
) -> Result<(Adjacency, Vec<Segment>), Error> {
    site.with(|network| {
        let mut scratch = vec![0xa5; 1 + segments_scratch_size(network.capacity())];
        let found = find_segments(network, NodeId(source), edges, weights, &mut scratch[1..])?;
        Ok((found.next_hop(), found.segments().collect()))
    })
}

/// A route from router 0 that meets nothing twice, over adjacencies that have one walk each.
fn wander<'a>(rng: &mut Rng, routers: &'a Routers) -> Vec<&'a Hop> {
    let is_only = |hop: &Hop| {
        routers
            .hops
            .iter()
            .filter(|it| (it.from, it.adjacency) == (hop.from, hop.adjacency))
            .count()
            == 1
    };
    let mut met = vec![Element::Node(NodeId(0))];
    let mut route: Vec<&Hop> = vec![];
    loop {
        let at = route.last().map_or(NodeId(0), |it| it.to());
        let onward = routers.hops.iter().filter(|it| {
            it.from == at && routers.passes(at, NodeId(0)) && !it.meets(&met) && is_only(it)
        });
        let Some(hop) = rng.choice(onward.collect::<Vec<_>>()) else { return route };
        met.extend(&hop.uses);
        route.push(hop);
    }
}

/// Tries every way to cut the route.
fn fewest(routers: &Routers, route: &[&Hop]) -> usize {
    let is_one_segment = |part: &[&Hop]| {
        part.len() == 1
            || routers.spread(part[0].from, part[part.len() - 1].to())
                == BTreeSet::from_iter(part.iter().copied())
    };
    let cuts = (1..=route.len()).filter(|&end| is_one_segment(&route[..end]));
    cuts.map(|end| 1 + fewest(routers, &route[end..])).min().unwrap_or(0)
}

#[test]
fn the_fewest_segments_hold_a_packet_to_its_route_by_the_networks_weights_or_by_others() {
    let mut total = 0;
    for_seeds(3000, |rng| {
        let site = Site::random(rng);
        let routers = site.without(&[]);
        let route = wander(rng, &routers);
        let Some(last) = route.last() else { return };
        let as_edge = |it: &Element| if let Element::Edge(edge) = it { Some(*edge) } else { None };
        let edges: Vec<_> = route.iter().flat_map(|hop| &hop.uses).filter_map(as_edge).collect();
        let (first, found) = segments(&site, 0, &edges, None).unwrap();
        assert_eq!(
            routers.follow(NodeId(0), first, &found, last.to()).0,
            BTreeSet::from_iter(route.iter().copied())
        );
        assert_eq!(found.len(), fewest(&routers, &route[1..]));
        total += found.len();

        let weights: Vec<_> =
            site.model.edges.iter().map(|it| [it.weight, it.back.unwrap_or(0)]).collect();
        let mut by_delay = site.clone();
        by_delay.model.edges.iter_mut().for_each(|edge| edge.weight = rng.u32(..3));
        assert_eq!(segments(&by_delay, 0, &edges, Some(&weights)), Ok((first, found)));
    });
    assert!(total > 0);
}

#[test]
fn what_a_packet_cannot_follow_is_refused() {
    let mut site = Site::of_links(&[(0, 1, 1), (1, 2, 1), (2, 3, u32::MAX)]);
    site.model.add(&[2], 0, 1);
    site.add_lan(&[(0, 1), (2, 1)], false);
    let ask = |site: &Site, edges: &[u32]| {
        segments(site, 0, &edges.iter().map(|&it| EdgeId(it)).collect::<Vec<_>>(), None)
    };
    assert_eq!(ask(&site, &[4, 5, 1]), Ok((by(4, 2), vec![Segment::Node(NodeId(1))])));
    for edges in [&[][..], &[1], &[1, 0], &[3], &[0; 5]] {
        assert_eq!(ask(&site, edges), Err(Error::NotARoute), "{edges:?}");
    }
    assert_eq!(ask(&site, &[9]), Err(Error::UnknownEdge));
    assert_eq!(ask(&site, &[4]), Err(Error::MisplacedMedium(NodeId(4))));
    assert_eq!(ask(&site, &[0, 1, 2]), Err(Error::Overflow));
    assert_eq!(segments(&site, 0, &[EdgeId(0)], Some(&[[1; 2]; 5])), Err(Error::UnknownEdge));
    assert_eq!(
        segments(&site, 0, &[EdgeId(0)], Some(&[[0; 2]; 6])),
        Err(Error::ZeroCycle(NodeId(4)))
    );
    site.model.no_transit = vec![NodeId(1)];
    assert_eq!(ask(&site, &[0, 1]), Err(Error::NotARoute));
    site.model.down = vec![Element::Edge(EdgeId(0))];
    assert_eq!(ask(&site, &[0]), Err(Error::NotARoute));
}

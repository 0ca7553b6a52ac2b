//! Source routing headers, and the errors that quote them.

use std::net::Ipv6Addr;

use twinpath::Error;
use twinpath::rpl::{Parent, write_header};

use super::messages::unreachable;
use super::{ROOT, diamond, ip, routes, with_root};
use crate::support::for_seeds;

#[test]
fn an_unreachable_fails_the_link_from_its_sender_to_the_next_hop() {
    // A hop-by-hop header, and a source route with two segments left, the next of which is node 4.
    let unswapped =
        [43, 0, 0x63, 4, 0, 0, 0, 0, 17, 1, 3, 2, 0xff, 0x50, 0, 0, 7, 4, 9, 0, 0, 0, 0, 0];
    for message in [
        unreachable(0, ROOT, 4, 17, &[]),
        unreachable(3, ROOT, 4, 43, &[]),
        unreachable(7, ROOT, 2, 0, &unswapped),
    ] {
        with_root(3, 4, |root| {
            diamond(root);
            let forwarder = root.forwarder();
            for (bad, error) in [
                (unreachable(4, ROOT, 4, 17, &[]), Error::ForeignMessage),
                (unreachable(0, 3, 4, 17, &[]), Error::ForeignMessage),
                (unreachable(0, ROOT, 3, 17, &[]), Error::UnknownEdge),
                (unreachable(7, ROOT, 2, 0, &unswapped[..17]), Error::MalformedMessage),
                (message[..47].to_vec(), Error::MalformedMessage),
            ] {
                assert_eq!(forwarder.take_unreachable(ip(2), &bad), Err(error));
            }
            assert_eq!(routes(root, 4).unwrap()[0], [2, 4]);
            assert_eq!(forwarder.take_unreachable(ip(2), &message), Ok(ip(4)));
            assert_eq!(routes(root, 4), Ok(vec![vec![3, 4]; 2]));
        });
    }
}

#[test]
fn a_header_has_the_layout_of_rfc_6554() {
    let mut out = [0xee; 17];
    assert_eq!(write_header(&[ip(2), ip(3), ip(4)], 17, &mut out), Ok(16));
    assert_eq!(out, [17, 1, 3, 2, 0xff, 0x60, 0, 0, 3, 4, 0, 0, 0, 0, 0, 0, 0xee]);
    let far = Ipv6Addr::from(ip(3).to_bits() | 1 << 8);
    assert_eq!(write_header(&[ip(2), far], 17, &mut out[..16]), Ok(16));
    assert_eq!(out[..10], [17, 1, 3, 1, 0xee, 0x60, 0, 0, 1, 3]);
    assert_eq!(write_header(&[ip(2)], 17, &mut []), Ok(0));
    assert_eq!(write_header(&[], 17, &mut out), Err(Error::NoRoute));
    assert_eq!(write_header(&[ip(2), ip(3)], 17, &mut out[..15]), Err(Error::OutputTooSmall));
    assert_eq!(
        write_header(&[ip(2), "ff02::1".parse().unwrap()], 17, &mut out),
        Err(Error::BadAddress)
    );
    assert_eq!(write_header(&[ip(2); 257], 17, &mut out), Err(Error::RoutesTooLong));
    let wide: Vec<_> = (1..=130_u128).map(|id| Ipv6Addr::from(id << 120 | 1)).collect();
    assert_eq!(write_header(&wide, 17, &mut [0; 4096]), Err(Error::RoutesTooLong));
}

/// The relays' steps of section 4.2, which swap each address with the destination in place.
#[test]
fn relays_that_follow_a_header_visit_every_hop() {
    for_seeds(2000, |rng| {
        let mut address = || Ipv6Addr::from(ip(0).to_bits() | rng.u128(..) >> (8 * rng.u32(1..16)));
        let hops: Vec<_> = (0..9).map(|_| address()).collect();
        let hops = &hops[..rng.usize(2..9)];
        let mut header = [0; 200];
        let length = write_header(hops, 17, &mut header).unwrap();
        let inner = 16 - usize::from(header[4] >> 4);
        let last = 16 - usize::from(header[4] & 15);
        let padding = usize::from(header[5] >> 4);
        let count = (8 * usize::from(header[1]) - padding - last) / inner + 1;
        assert_eq!(
            (length, count, usize::from(header[3])),
            (8 + 8 * usize::from(header[1]), hops.len() - 1, count)
        );
        let mut destination = hops[0].octets();
        for (index, hop) in hops[1..].iter().enumerate() {
            let size = if index + 1 == count { last } else { inner };
            destination[16 - size..].swap_with_slice(&mut header[8 + index * inner..][..size]);
            assert_eq!(destination, hop.octets());
        }
    });
}

#[test]
fn an_error_that_quotes_any_header_names_the_hop_that_was_next() {
    for_seeds(500, |rng| {
        let mut address = |id: u128| {
            Ipv6Addr::from(ip(0).to_bits() | rng.u128(..) >> (8 * rng.u32(1..16)) & !15 | id)
        };
        let hops: Vec<_> = (2..8).map(&mut address).collect();
        let hops = &hops[..rng.usize(2..7)];
        let mut header = [0; 200];
        let length = write_header(hops, 17, &mut header).unwrap();
        let at = rng.usize(1..hops.len());
        header[3] = (hops.len() - at) as u8;
        let units = rng.u8(..3);
        let hop_by_hop = [vec![43, units], vec![0; 6 + 8 * usize::from(units)]].concat();
        let mut message = unreachable(7, ROOT, 0, 0, &[&hop_by_hop, &header[..length]].concat());
        message[32..48].copy_from_slice(&hops[at - 1].octets());
        with_root(2, 1, |root| {
            root.set_parents(hops[at], &[Parent::new(hops[at - 1], 0)]).unwrap();
            let take = |message: &[u8]| root.forwarder().take_unreachable(hops[at - 1], message);
            assert_eq!(take(&message), Ok(hops[at]));
            // No routing header, one of another type, and one with too few or too many segments left.
            let start = 48 + hop_by_hop.len();
            for (at, byte) in
                [(48, 17), (start + 2, 4), (start + 3, 0), (start + 3, hops.len() as u8)]
            {
                let mut bad = message.clone();
                bad[at] = byte;
                assert_eq!(take(&bad), Err(Error::MalformedMessage));
            }
        });
    });
}

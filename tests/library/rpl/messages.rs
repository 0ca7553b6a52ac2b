//! The bytes of messages, put together from the RFCs' diagrams.

use super::ip;

pub const FOREVER: u8 = 0xff;

/// Instance 0, with the K flag and DAOSequence 42.
pub fn dao(options: &[Vec<u8>]) -> Vec<u8> {
    [vec![155, 2, 0, 0, 0, 0x80, 0, 42], options.concat()].concat()
}

pub fn target(node: u8) -> Vec<u8> {
    [&[5, 18, 0, 128][..], &ip(node).octets()].concat()
}

pub fn transit(parent: u8, control: u8, sequence: u8, lifetime: u8) -> Vec<u8> {
    [&[6, 20, 0, control, sequence, lifetime][..], &ip(parent).octets()].concat()
}

/// The transit of a leaf, which names its router.
pub fn external(router: u8, sequence: u8, lifetime: u8) -> Vec<u8> {
    [&[6, 20, 0x80, 0xff, sequence, lifetime][..], &ip(router).octets()].concat()
}

/// About a packet from `source` that was on its way to `destination`.
pub fn unreachable(code: u8, source: u8, destination: u8, next_header: u8, rest: &[u8]) -> Vec<u8> {
    let headers = [1, code, 0, 0, 0, 0, 0, 0, 0x60, 0, 0, 0, 0, 0, next_header, 64];
    [&headers[..], &ip(source).octets(), &ip(destination).octets(), rest].concat()
}

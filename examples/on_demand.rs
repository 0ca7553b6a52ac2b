//! A backup on demand, beside a stack's own table. `c_examples/on_demand.c` is the same in C.

use twinpath::Error;
use twinpath::on_demand::{Request, find_pair, scratch_size};

const ROOT: u64 = 0x01;
const METER: u64 = 0xd4;

/// The stack's table: each node's parents, the preferred one first, and the ETX from each.
const TABLE: [(u64, &[(u64, u32)]); 5] = [
    (0xa1, &[(ROOT, 128)]),
    (0xa2, &[(ROOT, 160)]),
    (0xb7, &[(0xa1, 128)]),
    (0xb9, &[(0xa1, 140), (0xa2, 150)]),
    (METER, &[(0xb7, 128), (0xb9, 200)]),
];

fn parents_of(node: u64) -> impl Iterator<Item = (u64, u32)> {
    let entry = TABLE.iter().find(|entry| entry.0 == node);
    entry.into_iter().flat_map(|entry| entry.1).copied()
}

fn main() -> Result<(), Error> {
    let mut scratch = [0; scratch_size(16, 32)]; // 16 nodes and 32 edges above any destination.
    let mut request = Request::new(ROOT, METER);
    request.failed = &[0xa1, 0xb7, METER]; // The preferred route.
    let pair = find_pair(&request, &mut scratch, parents_of)?;
    let backup = pair.routes().next().ok_or(Error::NoRoute)?;

    print!("{}, by", pair.status());
    backup.nodes().for_each(|node| print!(" {node:x}"));
    println!();
    Ok(())
}

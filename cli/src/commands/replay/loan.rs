//! How much memory a replay lends, and how that is divided between the pool and the labels.

use anyhow::{Result, ensure};
use twinpath::{Capacity, Planner};

/// What a C planner's buffer holds besides what a Rust one does: `TP_PLANNER_BYTES`. A test holds it
/// to the header.
const C_PLANNER_BYTES: usize = 1440;
const AMPLE_LABEL_BYTES: usize = 1 << 20;
/// Enough for most networks' pairs.
const FIRST_HOPS_A_NODE: u32 = 128;

#[derive(Clone, Copy)]
pub struct Loan {
    pub capacity: Capacity,
    pub hops: u32,
    label_bytes: usize,
    may_grow: bool,
}

impl Loan {
    /// What C firmware would have with `lent` bytes. Labels get only what no routes could use.
    pub fn of_bytes(capacity: Capacity, lent: u32) -> Result<Self> {
        let least = in_c(capacity, 0, 0);
        ensure!(
            lent as usize >= least,
            "--memory {lent} is too small: this network needs {least} bytes, and 2 for each hop of its routes"
        );
        let spare = lent as usize / 8 * 8 - C_PLANNER_BYTES - Planner::memory_size(capacity, 0);
        let hops = most_hops(capacity).min((spare / 2) as u32);
        Ok(Self { capacity, hops, label_bytes: spare - 2 * hops as usize, may_grow: false })
    }

    pub fn first_guess(capacity: Capacity) -> Self {
        let hops = most_hops(capacity).min(FIRST_HOPS_A_NODE * capacity.nodes);
        Self { capacity, hops, label_bytes: AMPLE_LABEL_BYTES, may_grow: true }
    }

    /// A loan with a good margin over `needed_hops`, unless this one is fixed or the largest.
    pub fn grown_for(self, needed_hops: u32) -> Option<Self> {
        let hops = most_hops(self.capacity).min(needed_hops.max(self.hops).saturating_mul(2));
        (self.may_grow && hops > self.hops).then_some(Self { hops, ..self })
    }

    /// What the Rust planner is lent.
    pub fn bytes(&self) -> usize {
        Planner::memory_size(self.capacity, self.hops) + self.label_bytes
    }
}

/// The bytes of a C planner's buffer.
pub fn in_c(capacity: Capacity, hops: u32, label_bytes: usize) -> usize {
    let planner = Planner::memory_size(capacity, hops.min(Planner::MAX_HOPS));
    (C_PLANNER_BYTES + planner + label_bytes).next_multiple_of(8)
}

/// No route has as many hops as there are nodes.
fn most_hops(capacity: Capacity) -> u32 {
    (2 * u64::from(capacity.nodes).pow(2)).min(Planner::MAX_HOPS.into()) as u32
}

#[test]
fn the_planners_own_bytes_are_those_of_the_header() {
    let header =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../include/twinpath.h"));
    assert!(header.unwrap().contains(&format!("#define TP_PLANNER_BYTES {C_PLANNER_BYTES}\n")));
}

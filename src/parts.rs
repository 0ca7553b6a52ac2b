//! The parts that this build has.
//!
//! Cargo features add parts. Those of release 0.1 are in every build, whatever its features, so
//! they are taken out by name: `TWINPATH_WITHOUT=hyperarcs,sharing cargo build`. Each part is a
//! constant here, and the optimiser drops what a false one guards.

use crate::error::Error;

pub(crate) const HYPERARCS: bool = !is_left_out("hyperarcs");
pub(crate) const RISKS: bool = !is_left_out("risks");
pub(crate) const SHARING: bool = !is_left_out("sharing");
pub(crate) const DIAGNOSIS: bool = !is_left_out("diagnosis");
/// Min-sum and shortest-first.
pub(crate) const OBJECTIVES: bool = !is_left_out("objectives");
pub(crate) const SETS: bool = cfg!(feature = "sets");
/// What speeds up hard hypergraphs: a first pair of chains, and conflict search in rounds. Like
/// labels it only trades flash for steps, so it comes with them.
pub(crate) const CHAINS: bool = HYPERARCS && cfg!(feature = "labels");
pub(crate) const NODE_RISKS: bool = SETS && RISKS;

/// The most routes in one query.
pub(crate) const MAX_ROUTES: usize = if SETS { 8 } else { 2 };

/// Refuses what is `wanted`, if its `part` is not in this build.
pub(crate) fn require(part: bool, wanted: bool) -> Result<(), Error> {
    if part || !wanted { Ok(()) } else { Err(Error::NotBuilt) }
}

const LEFT_OUT: &[u8] = match option_env!("TWINPATH_WITHOUT") {
    Some(names) => names.as_bytes(),
    None => &[],
};

const _: () = {
    let known = [HYPERARCS, RISKS, SHARING, DIAGNOSIS, OBJECTIVES];
    let (mut named, mut at) = (count(None), 0);
    while at < known.len() {
        named -= !known[at] as usize;
        at += 1;
    }
    assert!(
        named == 0,
        "TWINPATH_WITHOUT takes hyperarcs, risks, sharing, diagnosis or objectives, each once"
    );
};

const fn is_left_out(part: &str) -> bool {
    count(Some(part.as_bytes())) > 0
}

/// How many of the comma-separated names are `wanted`, or else how many there are.
const fn count(wanted: Option<&[u8]>) -> usize {
    let (mut found, mut start) = (0, 0);
    while start < LEFT_OUT.len() {
        let (mut length, mut matches) = (0, true);
        while start + length < LEFT_OUT.len() && LEFT_OUT[start + length] != b',' {
            if let Some(name) = wanted {
                matches &= length < name.len() && name[length] == LEFT_OUT[start + length];
            }
            length += 1;
        }
        found += match wanted {
            Some(name) => matches && length == name.len(),
            None => length > 0,
        } as usize;
        start += length + 1;
    }
    found
}

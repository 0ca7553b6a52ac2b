//! What a table's columns are, as far as their names and contents tell.

use std::collections::HashSet;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;

use super::Row;
use crate::read::attributes::key;
use crate::read::number::is_number;
use crate::terminal::quoted;

/// Names for the two ends of an edge, as [`key`] spells them. None is likely to name a node.
const END_NAMES: &str = "source/target source/destination source/dest source/sink from/to src/dst \
    src/dest tail/head node1/node2 nodea/nodeb fromnode/tonode sourceid/targetid origin/destination \
    aend/zend";
/// More of them are a side, alone or before or after a kind of node, as in `local_device` or `site_a`.
/// These count only in a row that is known to be a header.
const SIDES: &str = "source/target source/destination src/dst from/to local/remote local/neighbor \
    local/peer start/end u/v a/b a/z 1/2";
const KINDS: &str = "node device router switch host hostname system site name end id";
/// Words for what is neither a node nor a weight.
const ROW_WORDS: &str =
    "index idx row no nr key unnamed port interface ifindex intf edgeid linkid rowid";
const QUANTITY_WORDS: &str =
    "id fid gid number bandwidth bw capacity speed rate throughput kbps mbps gbps mtu vlan";

fn pairs(list: &str) -> impl Iterator<Item = [&str; 2]> + Clone {
    list.split(' ').filter_map(|pair| pair.split('/').collect_array())
}

fn find(names: &[String], pairs: impl IntoIterator<Item = [String; 2]>) -> Option<[usize; 2]> {
    let keys: Vec<_> = names.iter().map(|name| key(name)).collect();
    let column = |name: String| keys.iter().position(|it| *it == name);
    pairs.into_iter().find_map(|[from, to]| Some([column(from)?, column(to)?]))
}

/// The columns of the ends, if `names` leave no doubt that they are a header.
pub fn end_columns(names: &[String]) -> Option<[usize; 2]> {
    find(names, pairs(END_NAMES).map(|pair| pair.map(str::to_owned)))
}

/// The same for less certain names, as long as they are words: `a` and `b` may well be nodes.
pub fn worded_end_columns(names: &[String]) -> Option<[usize; 2]> {
    find(names, likely_ends().filter(|[from, _]| from.len() > 1))
}

fn likely_ends() -> impl Iterator<Item = [String; 2]> {
    itertools::iproduct!(KINDS.split(' ').chain([""]), pairs(SIDES)).flat_map(|(kind, sides)| {
        [sides.map(|side| format!("{side}{kind}")), sides.map(|side| format!("{kind}{side}"))]
    })
}

pub fn requested(names: &[String], ends: &[String]) -> Option<[usize; 2]> {
    find(names, [[key(ends.first()?), key(ends.get(1)?)]])
}

/// The ends under a header that has none of the surest names.
pub fn guess_ends(names: &[String], rows: &[Row]) -> Result<[usize; 2]> {
    if let Some(ends) = find(names, likely_ends()) {
        return Ok(ends);
    }
    let first =
        usize::from(names.len() > 2 && matches!(&*key(&names[0]), "" | "unnamed0" | "index"));
    let ends = [first, first + 1];
    let cells =
        |column: usize| rows.iter().filter_map(|row| row.cells.get(column)).collect::<HashSet<_>>();
    let [one, other, third] = [0, 1, 2].map(|offset| cells(first + offset));
    // The ends draw on the same nodes. Where these two do not, but a third column does, one is no end.
    let is_elsewhere = one.is_disjoint(&other)
        && third.iter().any(|it| !is_number(it) && (one.contains(it) || other.contains(it)));
    let numbers = rows.iter().map(|row| row.cells.get(first)?.parse::<u32>().ok());
    let counts_up =
        numbers.tuple_windows().all(|(a, b)| a.is_some() && a.map(|it| it.wrapping_add(1)) == b);
    let counts_rows = counts_up
        && names.len() > first + 3
        && one.is_disjoint(&other)
        && !other.is_disjoint(&third);
    let is_row_id = |name: &str| {
        matches!(&*key(name), "id" | "link" | "edge" | "circuit" | "circuitid")
            || has_word(name, ROW_WORDS)
    };
    let [from, to] = ends.map(|column| &names[column]);
    ensure!(
        !is_elsewhere && !counts_rows && !is_row_id(from) && !is_row_id(to),
        "the columns {} and {} do not look like an edge's ends: name those with --ends A,B",
        quoted(from),
        quoted(to)
    );
    Ok(ends)
}

/// `--ends` may also count columns from 1.
pub fn numbered(ends: &[String], width: usize) -> Result<[usize; 2]> {
    let column = |name: &String| {
        let number = name.parse::<usize>().ok().filter(|number| (1..=width).contains(number));
        number.map(|it| it - 1).with_context(|| {
            format!("--ends: no header has both {} and {}", quoted(&ends[0]), quoted(&ends[1]))
        })
    };
    Ok([column(&ends[0])?, column(&ends[1])?])
}

pub fn may_be_weight(name: &str) -> bool {
    let is_reserved = ["", "back", "reversecost", "directed"].contains(&&*key(name))
        || crate::read::risks::is_usual(name);
    !is_reserved && !has_word(name, ROW_WORDS) && !has_word(name, QUANTITY_WORDS)
}

fn has_word(name: &str, words: &str) -> bool {
    let mut parts = name.split(|it: char| !it.is_alphabetic()).chain([name]);
    parts.any(|part| words.split(' ').contains(&&*key(part)))
}

//! Notes on what a file says clearly, but its author may not have meant.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use crate::terminal::quoted;
use crate::topology::{Node, Topology};

/// Where edges introduce the nodes, a slip of the keyboard or a spreadsheet's `2.0` makes a new one.
pub fn look_alikes(nodes: &[Node]) -> Option<String> {
    let fold = |name: &str| {
        let name = name.nfkc().collect::<String>().to_lowercase();
        let name = name.trim_end_matches(['.', ',', ';']);
        let whole = name.strip_suffix(".0").unwrap_or(name).parse::<i64>();
        whole.map_or(name.to_owned(), |number| number.to_string())
    };
    let mut seen = HashMap::new();
    let mut names = nodes.iter().map(|node| &node.name);
    let (one, other) = names.find_map(|name| Some((seen.insert(fold(name), name)?, name)))?;
    Some(format!("{} and {} look alike, but count as two nodes", quoted(one), quoted(other)))
}

/// A link that is listed once from each end becomes two, and then seems to be its own backup.
pub fn mirrored_links(topology: &Topology) -> Option<String> {
    let links = topology.edges.iter().filter(|edge| edge.back.is_some());
    let ends: HashSet<_> = links.map(|link| (link.tails[0], link.head)).collect();
    let mirrored = ends.iter().filter(|&&(a, b)| a != b && ends.contains(&(b, a))).count();
    (2 * mirrored > ends.len()).then(|| {
        "most links are listed from both ends, and count as parallel links; \
         if each entry is one direction, use --directed"
            .to_owned()
    })
}

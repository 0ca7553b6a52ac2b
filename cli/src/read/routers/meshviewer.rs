//! Freifunk's `meshviewer.json`: node-link JSON with a transmit quality each way.
//!
//! One over that is the cost, as in batadv-vis. A quality of zero closes its direction, and an offline
//! node has no links.

use std::collections::HashSet;

use anyhow::Result;
use twinpath::NodeId;

use crate::read::attributes::{Attributes, truth};
use crate::read::document::{Document, Pairing};
use crate::read::weights::USUAL_NAMES;

/// Entries without the qualities stay as they are.
pub fn apply(document: &mut Document) -> Result<()> {
    let mut entries = std::mem::take(&mut document.entries);
    let mut seen = HashSet::new();
    let mut has_qualities = false;
    for entry in &mut entries {
        let qualities = ["source_tq", "target_tq"].map(|it| entry.attributes.number(&[it]));
        let [Some(forth), Some(back)] = qualities else { continue };
        has_qualities = true;
        for end in &entry.ends {
            entry.is_closed |= !is_online(document, end)?;
        }
        if entry.attributes.get(&USUAL_NAMES).is_none() {
            for (name, quality) in [("cost", forth), ("reverse_cost", back)] {
                let cost = if quality > 0.0 { 1.0 / quality } else { -1.0 };
                entry.attributes.add(name, &format!("{cost:.3}"));
            }
        }
        let addresses = ["source_addr", "target_addr"].map(|it| entry.attributes.get(&[it]));
        if let [Some(one), Some(other)] = addresses {
            let mut ends =
                [0, 1].map(|end| (entry.ends[end].clone(), [one, other][end].to_owned()));
            ends.sort();
            if !seen.insert(ends) {
                entry.pairing = Pairing::Dropped;
            }
        }
    }
    document.entries = entries;
    if has_qualities {
        mark_offline_nodes(document);
    }
    Ok(())
}

fn mark_offline_nodes(document: &mut Document) {
    let open = document.entries.iter().filter(|entry| !entry.is_closed);
    let linked: HashSet<_> = open.flat_map(|it| &it.ends).flat_map(|it| document.id(it)).collect();
    for (id, (node, attributes)) in (0..).map(NodeId).zip(&mut document.nodes) {
        let denies = |claim: &&str| matches!(truth("is_online", claim), Ok(false));
        node.is_offline = !linked.contains(&id) && attributes.all("is_online").iter().any(denies);
    }
}

/// An export may keep the links of a node that it has dropped.
fn is_online(document: &mut Document, name: &str) -> Result<bool> {
    if !document.knows(name) {
        document.add_node(name, Attributes::default().with("is_online", "false"))?;
    }
    let claims = document.nodes[document.id(name)?.0 as usize].1.all("is_online");
    claims.into_iter().try_fold(true, |all, claim| Ok(all && truth("is_online", claim)?))
}

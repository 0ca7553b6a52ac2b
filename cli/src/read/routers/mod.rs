//! What routers and routing daemons export. A link is used only if its protocol would use it.

pub mod batman;
pub mod commands;
mod halves;
pub mod isis;
pub mod meshviewer;
pub mod olsr;
pub mod ospf;
pub mod repetita;

use anyhow::Result;

use super::attributes::Attributes;
use super::document::{Document, Entry};

/// Puts a router on a LAN. `way_in` is an arc from the one to the other, with the cost of entering it.
///
/// A LAN is a way in and a way out, with one arc between them. Every route across it takes that
/// arc, so it fails as one under the link rule too. Leaving it is free, but has the risks of entering.
fn attach(document: &mut Document, mut way_in: Entry) -> Result<()> {
    let [router, lan] = way_in.ends.clone();
    let entrance = format!("lan-{lan}");
    let exit = format!("lan-{lan}-out");
    let inner = |from, to, attributes| Entry { is_inner: true, ..Entry::arc(from, to, attributes) };
    if !document.knows(&entrance) {
        for name in [&entrance, &exit] {
            let id = document.add_node(name, Attributes::default())?;
            document.nodes[id.0 as usize].0.is_medium = true;
        }
        document.add_entry(inner(&entrance, &exit, Attributes::default()))?;
    }
    let way_out = inner(&exit, &router, way_in.attributes.clone());
    way_in.ends[1] = entrance.clone();
    document.add_entry(way_in)?;
    document.add_entry(way_out)
}

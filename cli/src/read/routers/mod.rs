//! What routers and routing daemons export. A link is used only if its protocol would use it.

pub mod isis;
pub mod mesh;
pub mod ospf;
pub mod repetita;

use anyhow::Result;

use super::attributes::Attributes;
use super::document::{Document, Entry};

/// Puts `router` on a LAN, which it enters at the cost in `attributes` and leaves for free.
///
/// A LAN is a way in and a way out, with one arc between them. Every route across it takes that
/// arc, so it fails as one under the link rule too.
fn attach(document: &mut Document, router: &str, lan: &str, attributes: Attributes) -> Result<()> {
    let (entrance, exit) = (format!("lan-{lan}"), format!("lan-{lan}-out"));
    let inner = |from, to| Entry { is_inner: true, ..Entry::arc(from, to, Attributes::default()) };
    if !document.knows(&entrance) {
        for name in [&entrance, &exit] {
            document.add_node(name, Attributes::default())?;
            document.nodes.last_mut().into_iter().for_each(|(node, _)| node.is_medium = true);
        }
        document.add_entry(inner(&entrance, &exit))?;
    }
    document.add_entry(Entry::arc(router, &entrance, attributes))?;
    document.add_entry(inner(&exit, router))
}

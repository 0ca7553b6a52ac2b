//! Where routes start: several sources at once, and edges that need no tails.

use anyhow::{Result, bail};
use itertools::Itertools;
use twinpath::{Element, NodeId};

use super::Reduction;

#[derive(Clone, Copy)]
pub enum Start<'a> {
    /// Every route has all of these. The first is the source to give the library.
    All(&'a [NodeId]),
    /// Each route has one of these, which differ.
    Each(&'a [NodeId]),
}

impl Reduction<'_> {
    pub(super) fn start_at(&mut self, start: Start<'_>) -> Result<()> {
        if let Start::All(sources @ [_, _, ..]) = start {
            self.merge(sources);
        }
        let file = self.file;
        for id in file.edge_ids().filter(|&id| file.edge(id).tails.is_empty()) {
            let tail = match start {
                Start::All(&[source, ..]) | Start::Each(&[source]) => source,
                Start::All([]) | Start::Each([]) => bail!(
                    "{} has no tails, so it starts at the source: name that with --from, or \
                     several with --from-all",
                    file.describe(Element::Edge(id))
                ),
                // The edge stays one edge, whichever source takes it.
                Start::Each(sources) => {
                    let name = format!("start of edge {}", id.0);
                    let entrance = self.add_node(name, Some(Element::Edge(id)));
                    sources.iter().for_each(|&source| self.add_free_arc(source, entrance));
                    entrance
                }
            };
            self.edge_mut(id).tails.push(tail);
        }
        Ok(())
    }

    /// Whatever leaves any of the sources leaves the first instead. Free arcs to the others would not
    /// do, since routes would share those.
    fn merge(&mut self, sources: &[NodeId]) {
        self.merged = sources.iter().copied().sorted().collect();
        let merged = &self.merged;
        let moved = |node| if merged.binary_search(&node).is_ok() { sources[0] } else { node };
        for edge in &mut self.plain.to_mut().edges {
            edge.tails = edge.tails.iter().copied().map(moved).unique().collect();
            if edge.back.is_some() {
                edge.head = moved(edge.head);
            }
        }
    }
}

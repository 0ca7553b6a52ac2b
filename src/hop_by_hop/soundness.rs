//! Refuses a network in which hop-by-hop forwarding has no meaning, or need not end.

use super::pass::Pass;
use crate::error::Error;
use crate::ids::NodeId;
use crate::memory::Checked;
use crate::shortest::Direction;

/// Marks a node that the walk to a cycle has been at.
const VISITED: u32 = u32::MAX;

impl Pass<'_> {
    /// It takes two passes at most, and overwrites `spare`, which has a number for each node.
    pub fn check_network(&mut self, spare: &mut [u32]) -> Result<(), Error> {
        if self.graph.network.has_hyperarcs() {
            return Err(Error::HopByHopOnHyperarcs);
        }
        self.check_media()?;
        self.check_zero_weights(spare)
    }

    /// A medium may lead to another only as the way into a LAN does to its way out.
    fn check_media(&self) -> Result<(), Error> {
        let graph = self.graph;
        for medium in (0..graph.nodes()).filter(|&node| graph.network.is_medium(node)) {
            for (at, (_, head)) in graph.hops(medium, Direction::Forward).enumerate() {
                let is_sound = if at == 0 {
                    graph.crossing(head).is_none()
                } else {
                    !graph.network.is_medium(head) && graph.crossing(medium).is_none()
                };
                if !is_sound {
                    return Err(Error::MisplacedMedium(NodeId(medium.into())));
                }
            }
        }
        Ok(())
    }

    /// Takes away nodes that no free hop enters, until only cycles and what lies behind them are left.
    fn check_zero_weights(&mut self, entering: &mut [u32]) -> Result<(), Error> {
        let graph = self.graph;
        let free_hops =
            |node, direction| graph.hops(node, direction).filter(|it| graph.weight(it.0) == 0);
        let stack = &mut *self.queue.positions;
        let mut height = 0;
        for node in 0..graph.nodes() {
            entering.put(node, free_hops(node, Direction::Backward).count() as u32);
            stack.put(height, node);
            height += usize::from(entering.at(node) == 0);
        }
        while height > 0 {
            height -= 1;
            for (_, head) in free_hops(stack.at(height), Direction::Forward) {
                entering.put(head, entering.at(head) - 1);
                if entering.at(head) == 0 {
                    stack.put(height, head);
                    height += 1;
                }
            }
        }
        let Some(mut node) = (0..graph.nodes()).find(|&it| entering.at(it) != 0) else {
            return Ok(());
        };
        while entering.at(node) != VISITED {
            entering.put(node, VISITED);
            let before = free_hops(node, Direction::Backward).find(|it| entering.at(it.1) != 0);
            node = before.map_or(node, |it| it.1);
        }
        Err(Error::ZeroCycle(NodeId(node.into())))
    }
}

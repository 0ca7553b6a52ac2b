//! What the root should know, and the routes that follow from it.

use std::collections::{BTreeMap, BTreeSet};

use super::super::ROOT;

#[derive(Clone)]
pub struct Router {
    /// The best first, each with the time at which it ends.
    pub parents: Vec<(u8, u32)>,
    pub sequence: u8,
}

#[derive(Default)]
pub struct Mesh {
    pub routers: BTreeMap<u8, Router>,
    /// Each with its router and its end.
    pub leaves: BTreeMap<u8, (u8, u32)>,
    pub failed: BTreeSet<(u8, u8)>,
    /// The links that work again, although their children have not named them since they failed.
    pub retried: BTreeSet<(u8, u8)>,
}

impl Mesh {
    /// Those whose links work, the best first.
    pub fn parents(&self, node: u8) -> Vec<u8> {
        let named = self.routers.get(&node).into_iter().flat_map(|it| &it.parents);
        named.map(|it| it.0).filter(|&parent| !self.failed.contains(&(parent, node))).collect()
    }

    pub fn best_sound_parent(&self, node: u8) -> Option<u8> {
        self.parents(node).into_iter().find(|&parent| !self.retried.contains(&(parent, node)))
    }

    pub fn retry(&mut self, link: (u8, u8)) {
        self.retried.extend(self.failed.take(&link));
    }

    /// The route by each node's best working parent, if that leads to the root.
    pub fn preferred_route(&self, mut node: u8) -> Option<Vec<u8>> {
        let mut hops = vec![];
        while node != ROOT && !hops.contains(&node) {
            hops.insert(0, node);
            node = *self.parents(node).first()?;
        }
        (node == ROOT).then_some(hops)
    }

    /// Whether any route leads to a node without the node `avoided` and the link `cut`.
    pub fn reaches_without(&self, node: u8, avoided: u8, cut: (u8, u8)) -> bool {
        let mut seen = BTreeSet::from([avoided]);
        let mut waiting = vec![node];
        while let Some(child) = waiting.pop() {
            waiting.extend(
                self.parents(child).into_iter().filter(|&it| (it, child) != cut && seen.insert(it)),
            );
        }
        seen.contains(&ROOT)
    }

    pub fn reaches(&self, node: u8) -> bool {
        self.reaches_without(node, 0, (0, 0))
    }

    /// By Menger's theorem, whether it has two disjoint routes.
    pub fn can_protect(&self, node: u8) -> bool {
        let mut relays = self.routers.keys().filter(|&&relay| relay != node);
        self.reaches_without(node, 0, (ROOT, node))
            && relays.all(|&relay| self.reaches_without(node, relay, (0, 0)))
    }

    pub fn is_route(&self, hops: &[u8], node: u8) -> bool {
        let mut links = [ROOT].iter().chain(hops).zip(hops);
        hops.last() == Some(&node)
            && links.all(|(parent, &child)| self.parents(child).contains(parent))
    }

    /// Gives these ends to those of the links that the node has.
    pub fn renew(&mut self, node: u8, links: &[(u8, u32)]) {
        for known in self.routers.get_mut(&node).into_iter().flat_map(|it| &mut it.parents) {
            if let Some(&link) = links.iter().find(|link| link.0 == known.0) {
                *known = link;
                self.retried.extend(self.failed.take(&(link.0, node)));
            }
        }
    }

    pub fn expire(&mut self, now: u32) {
        self.leaves.retain(|_, leaf| leaf.1 > now);
        self.routers.retain(|_, router| {
            router.parents.retain(|parent| parent.1 > now);
            !router.parents.is_empty()
        });
    }
}

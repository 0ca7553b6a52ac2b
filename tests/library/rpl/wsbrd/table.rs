//! The rules by which wsbrd keeps its table.

use std::collections::BTreeMap;

use super::super::ROOT;

/// What a DAO says of one target. Without parents it is a no-path.
#[derive(Clone, Debug)]
pub struct Claim {
    pub target: u8,
    pub is_leaf: bool,
    pub sequence: u8,
    /// The preferred one first.
    pub parents: Vec<u8>,
}

#[derive(Clone)]
struct Entry {
    is_leaf: bool,
    sequence: u8,
    /// For each path control bit, a parent and the time at which it ends.
    slots: [Option<(u8, u32)>; 2],
}

impl Entry {
    fn preferred(&self) -> Option<u8> {
        self.slots.iter().flatten().map(|slot| slot.0).next()
    }
}

#[derive(Default)]
pub struct Table(BTreeMap<u8, Entry>);

impl Table {
    /// It follows preferred parents, and no others. A leaf relays nothing.
    pub fn route(&self, target: u8) -> Option<Vec<u8>> {
        let mut node = target;
        let mut hops = vec![];
        while node != ROOT {
            let entry = self.0.get(&node)?;
            if hops.contains(&node) || entry.is_leaf && node != target {
                return None;
            }
            hops.insert(0, node);
            node = entry.preferred()?;
        }
        Some(hops)
    }

    pub fn parents(&self, target: u8) -> impl Iterator<Item = u8> {
        self.0.get(&target).into_iter().flat_map(|it| it.slots).flatten().map(|slot| slot.0)
    }

    /// Returns whether it took the claim. It passes over a stale one, and keeps a target's old parent
    /// while the new one has no route.
    pub fn take(&mut self, claim: &Claim, end: u32) -> bool {
        let Claim { target, is_leaf, sequence, .. } = *claim;
        let old = self.0.get(&target).cloned();
        // The lives are too short for a sequence to wrap.
        if old.as_ref().is_some_and(|it| sequence < it.sequence) {
            return false;
        }
        let Some(&preferred) = claim.parents.first() else {
            self.0.remove(&target);
            return true;
        };
        let repeated = old.as_ref().filter(|it| it.sequence == sequence);
        let mut slots = repeated.map_or([None; 2], |it| it.slots);
        slots.iter_mut().zip(&claim.parents).for_each(|(slot, &it)| *slot = Some((it, end)));
        self.0.insert(target, Entry { is_leaf, sequence, slots });
        match old {
            Some(old) if old.preferred() != Some(preferred) && self.route(target).is_none() => {
                self.0.insert(target, old);
                false
            }
            _ => true,
        }
    }

    /// It heeds only code 7.
    pub fn take_error(&mut self, code: u8, parent: u8, child: u8) {
        self.drop_links(|target, slot| code == 7 && (slot.0, target) == (parent, child));
    }

    pub fn expire(&mut self, now: u32) {
        self.drop_links(|_, slot| slot.1 <= now);
    }

    /// It forgets a target that is left without parents.
    fn drop_links(&mut self, is_over: impl Fn(u8, (u8, u32)) -> bool) {
        self.0.retain(|&target, entry| {
            entry.slots = entry.slots.map(|slot| slot.filter(|&it| !is_over(target, it)));
            entry.preferred().is_some()
        });
    }
}

//! The table behind both its Rust and its C face: entries and failures, in cells under a lock.

use heapless::Vec;

use super::entry::{self, Stored};
use crate::error::Error;
use crate::ids::{EdgeId, Element, NodeId};
use crate::lock::{Guarded32, Lock};
use crate::solver::Route;

pub(crate) const MAX_FAILURES: usize = 16;

/// Each is a kind of element and its id, or else a kind of 0.
pub(crate) type Failures = [[Guarded32; 2]; MAX_FAILURES];

#[derive(Clone, Copy)]
pub(crate) struct Storage<'a> {
    pub lock: Lock,
    pub failures: &'a Failures,
    pub entries: &'a [Guarded32],
    pub destinations: usize,
    pub words: usize,
}

fn key(element: Element) -> [u32; 2] {
    match element {
        Element::Node(NodeId(id)) => [1, id],
        Element::Edge(EdgeId(id)) => [2, id],
        Element::Risk(id) => [3, id],
    }
}

impl Storage<'_> {
    fn entry(&self, destination: usize) -> Result<&[Guarded32], Error> {
        let start = (destination < self.destinations).then(|| destination * self.words);
        start
            .and_then(|start| self.entries.get(start..start + self.words))
            .ok_or(Error::UnknownDestination)
    }

    /// `WORDS` is the room on the stack, which is at least an entry.
    pub fn publish<'r, const WORDS: usize>(
        &self,
        destination: usize,
        routes: impl Iterator<Item = Route<'r>>,
    ) -> Result<(), Error> {
        let mut words = Vec::<u32, WORDS>::new();
        for route in routes {
            entry::encode(route, &mut words)?;
        }
        if words.len() > self.words {
            return Err(Error::RoutesTooLong);
        }
        self.overwrite(destination, &words)
    }

    pub fn overwrite(&self, destination: usize, words: &[u32]) -> Result<(), Error> {
        let entry = self.entry(destination)?;
        self.lock.hold(|locked| {
            for (at, cell) in entry.iter().enumerate() {
                cell.set(locked, words.get(at).copied().unwrap_or(0));
            }
        });
        Ok(())
    }

    /// The first route that no failure touches. It is judged on a `copy`, outside the lock.
    pub fn route<'c>(
        &self,
        destination: usize,
        copy: &'c mut [u32],
    ) -> Result<Option<Stored<'c>>, Error> {
        let entry = self.entry(destination)?;
        let mut failures = [[0; 2]; MAX_FAILURES];
        self.lock.hold(|_| {
            for (to, from) in
                [(&mut *copy, entry), (failures.as_flattened_mut(), self.failures.as_flattened())]
            {
                to.iter_mut().zip(from).for_each(|(word, cell)| *word = cell.get());
            }
        });
        let mut rest = &*copy;
        let works = |route: &Stored<'_>| !route.any(&|element| failures.contains(&key(element)));
        Ok(core::iter::from_fn(|| Stored::take(&mut rest)).find(works))
    }

    pub fn set_failed(&self, element: Element, has_failed: bool) -> Result<(), Error> {
        let key = key(element);
        self.lock.hold_for(|locked| {
            // A lock that let two in at once may have left it twice.
            for [kind, id] in self.failures {
                if [kind.get(), id.get()] == key {
                    kind.set(locked, 0);
                }
            }
            if has_failed {
                let vacant = self.failures.iter().find(|[kind, _]| kind.get() == 0);
                let [kind, id] = vacant.ok_or(Error::FailuresFull)?;
                kind.set(locked, key[0]);
                id.set(locked, key[1]);
            }
            Ok(())
        })
    }
}

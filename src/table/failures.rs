//! The elements that are known to have failed.

use heapless::Vec;

use super::entry::Stored;
use crate::error::Error;
use crate::ids::Element;

pub(crate) const MAX_FAILURES: usize = 16;

#[derive(Clone, Default)]
pub(crate) struct Failures(Vec<Element, MAX_FAILURES>);

impl Failures {
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    /// In place, where `clone` would put a second copy on the stack.
    #[cfg(feature = "ffi")]
    pub fn copy_from(&mut self, other: &Self) {
        self.0.clear();
        // It cannot fail: both have the same capacity.
        let _ = self.0.extend_from_slice(&other.0);
    }

    pub fn add(&mut self, element: Element) -> Result<(), Error> {
        self.remove(element);
        self.0.push(element).map_err(|_| Error::FailuresFull)
    }

    pub fn remove(&mut self, element: Element) {
        let Some(&last) = self.0.last() else { return };
        if let Some(found) = self.0.iter_mut().find(|failed| **failed == element) {
            *found = last;
            self.0.pop();
        }
    }

    /// The first route of `entry` that no failure touches.
    pub fn survivor<'a>(&self, mut entry: &'a [u32]) -> Option<Stored<'a>> {
        core::iter::from_fn(|| Stored::take(&mut entry))
            .find(|route| !self.0.iter().any(|&failed| route.uses(failed)))
    }
}

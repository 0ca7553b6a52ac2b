//! Takes the place of the label sweeps when the `labels` feature is off.

use super::workspace::Workspace;
use crate::error::Error;
use crate::query::{Method, Objective, Rule};

pub(super) struct Labels;

impl Labels {
    pub const fn new() -> Self {
        Self
    }

    pub fn check(_: Rule, _: Objective) -> Result<(), Error> {
        Err(Error::LabelsNotBuilt)
    }

    pub fn restart(&mut self) {}

    pub fn is_due(&self, _: &Workspace<'_>, _: Method, _: u64) -> bool {
        false
    }

    pub fn advance(&mut self, _: &mut Workspace<'_>, _: usize, _: u64) -> Result<(), Error> {
        Err(Error::LabelsNotBuilt)
    }

    pub fn made(&self) -> u64 {
        0
    }

    pub fn peak_words(&self) -> usize {
        0
    }
}

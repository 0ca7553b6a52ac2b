//! Takes the place of the label sweep when the `labels` feature is off.

use super::workspace::Workspace;
use crate::error::Error;
use crate::query::{Objective, Rule};

#[derive(Default)]
pub(crate) struct Labels {}

impl Labels {
    pub fn check(_: Rule, _: Objective) -> Result<(), Error> {
        Err(Error::LabelsNotBuilt)
    }

    pub fn is_spent(&self) -> bool {
        true
    }

    pub fn is_checked(&self) -> bool {
        true
    }

    pub fn advance(&mut self, _: &mut Workspace<'_>) -> Result<(), Error> {
        Err(Error::LabelsNotBuilt)
    }

    pub fn made(&self) -> u64 {
        0
    }

    pub fn peak_words(&self) -> usize {
        0
    }
}

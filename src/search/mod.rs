//! The searches for a set of routes, and the [`Engine`] that runs them in turn.
//!
//! Each search is a state machine whose `advance` does about one pass over the network, so that a
//! caller can stop between any two. Their state borrows nothing: a [`Workspace`] joins it to the
//! network and the lent memory for the length of one slice.

mod best;
mod conflict;
mod cuts;
mod engine;
mod flow;
pub(crate) mod given;
#[cfg_attr(not(part = "labels"), path = "no_labels.rs")]
mod labels;
pub(crate) mod occupancy;
pub(crate) mod planning;
mod problem;
mod rating;
mod record;
mod stages;
mod suurballe;
mod workspace;

pub(crate) use cuts::CUT;
pub(crate) use engine::Engine;
pub(crate) use rating::Rating;
pub(crate) use record::{OVERFLOW, Record};
pub(crate) use stages::{Stage, Stages};
pub(crate) use workspace::{BEST, Layout, Scratch, Workspace};

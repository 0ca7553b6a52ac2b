//! The Rust interface, tested as a user would call it.

mod budgets;
mod errors;
mod hop_by_hop;
mod labels;
mod limits;
mod on_demand;
mod optimality;
mod planner;
mod read_back;
#[cfg(part = "labels")]
mod repairs;
mod rpl;
#[cfg(part = "sets")]
mod sets;
mod slices;
mod support;
mod table;
mod updates;
mod verify;
mod work;

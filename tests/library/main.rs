//! The Rust interface, tested as a user would call it.

mod budgets;
mod errors;
mod labels;
mod limits;
mod optimality;
mod slices;
mod support;
mod table;
mod updates;
mod verify;
mod work;

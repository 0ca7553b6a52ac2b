//! What routers export. A link counts only if its protocol would use it.

mod isis;
mod mesh;
mod ospf;

use serde_json::Value;

use crate::Desk;

#[track_caller]
fn cost(text: &str, flags: &str) -> Value {
    let mut answer = answer(text, flags);
    if answer["cost"].is_null() { answer["status"].take() } else { answer["cost"].take() }
}

#[track_caller]
fn answer(text: &str, flags: &str) -> Value {
    Desk::with("n.txt", text).json(&format!("route n.txt {flags}"))
}

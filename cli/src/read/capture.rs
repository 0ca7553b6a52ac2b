//! A router's output as a terminal session or a socket leaves it: with colour codes, with prompts
//! around it, or behind an HTTP header.

use std::borrow::Cow;

use serde_json::value::RawValue;

use super::{Format, recognise};

/// Keys that only a router's JSON has.
const ROUTERS_KEYS: [&str; 6] = [
    "\"routerLinkStates\"",
    "\"networkLinkStates\"",
    "\"lastHopIP\"",
    "\"primary\"",
    "\"NetworkGraph\"",
    "\"source_tq\"",
];

/// The text without all that, with its lines where they were. Any other file stays as it is, since
/// its names may hold anything.
pub fn unwrap(text: &str, format: Option<Format>) -> Cow<'_, str> {
    let plain: Cow<'_, str> = if text.contains('\u{1b}') {
        anstream::adapter::strip_str(text).to_string().into()
    } else {
        text.into()
    };
    let is_routers_json = matches!(format, None | Some(Format::Json))
        && ROUTERS_KEYS.iter().any(|key| plain.contains(key))
        && plain.lines().any(|line| line.trim_start().starts_with('{'));
    if is_routers_json {
        return only_objects(&plain).into();
    }
    match format.unwrap_or_else(|| recognise::format(&plain)) {
        Format::Json | Format::Isis => plain,
        _ => text.into(),
    }
}

/// The JSON objects that begin a line. One that is faulty is kept with all that follows it, so that
/// its error is reported.
fn only_objects(mut rest: &str) -> String {
    let mut kept = String::new();
    while !rest.is_empty() {
        let mut values = serde_json::Deserializer::from_str(rest).into_iter::<&RawValue>();
        let length = if rest.trim_start_matches([' ', '\t']).starts_with('{') {
            let length = if matches!(values.next(), Some(Ok(_))) {
                values.byte_offset()
            } else {
                rest.len()
            };
            kept += &rest[..length];
            length
        } else {
            kept.push('\n');
            rest.find('\n').map_or(rest.len(), |end| end + 1)
        };
        rest = &rest[length..];
    }
    kept
}

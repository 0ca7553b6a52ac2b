//! A router's output as a terminal session or a socket leaves it: with colour codes, with prompts
//! around it, or behind an HTTP header.

use std::borrow::Cow;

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
        && plain.lines().any(|line| line.starts_with('{'));
    if is_routers_json {
        let json = plain.split_inclusive('\n').map(|line| if is_prose(line) { "\n" } else { line });
        return json.collect::<String>().into();
    }
    match format.unwrap_or_else(|| recognise::format(&plain)) {
        Format::Json | Format::Isis => plain,
        _ => text.into(),
    }
}

/// Whether no line of JSON starts as this one does.
fn is_prose(line: &str) -> bool {
    let word = line.split(|it: char| !it.is_alphabetic()).next().unwrap_or_default();
    let is_literal = ["true", "false", "null", "NaN", "Infinity"].contains(&word);
    let is_prompt = line.starts_with(['$', '%', '#'])
        || line.starts_with('[') && line.contains('@') && !line.contains('"');
    is_prompt || !word.is_empty() && !is_literal
}

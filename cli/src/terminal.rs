//! Text for people, in which a name from a file can never act as a control sequence.

use std::io::{self, Write};

/// Spells out control characters, and those that reorder or break a line.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        let is_layout = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || is_layout || matches!(character, '\u{fffe}' | '\u{ffff}') {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}

/// A value from a file, quoted and cut to a length that suits a message.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

/// `count` with a noun that takes a plain "s" in the plural.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// As "a, b and c". It names `most` items, and counts the rest.
pub fn enumerate(mut items: impl Iterator<Item = String>, most: usize) -> String {
    let mut named: Vec<_> = items.by_ref().take(most).collect();
    let last = match items.count() {
        0 => named.pop().unwrap_or_default(),
        rest => format!("{rest} more"),
    };
    if named.is_empty() { last } else { format!("{} and {last}", named.join(", ")) }
}

pub fn warn(kind: &str, message: &str) {
    // There is nowhere left to report a failure to write to standard error.
    let _ = writeln!(io::stderr(), "{kind}: {}", printable(message));
}

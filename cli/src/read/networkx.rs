//! NetworkX's edge lists: two nodes and a Python dictionary on each line.

use anyhow::{Context, Result, bail};
use serde_json::Value;
use serde_json::value::RawValue;

use super::document::{Document, Entry};
use super::json::value::{self, Object};
use super::{Line, Notes};

pub fn parse(text: &str, notes: &mut Notes) -> Result<Document> {
    let mut document = Document::default();
    for (index, line) in text.lines().map(str::trim).enumerate() {
        if !line.is_empty() && !line.starts_with('#') {
            let entry = read_entry(line).context(Line(index + 1))?;
            document.add_entry(Entry { line: Some(Line(index + 1)), ..entry })?;
        }
    }
    document.add_nodes_of_entries(notes)?;
    Ok(document)
}

fn read_entry(line: &str) -> Result<Entry> {
    let hint = "expected two nodes without spaces and a dictionary, as in a b {'weight': 1}";
    let (ends, dictionary) = line.split_at(line.find('{').context(hint)?);
    let ends: Vec<_> = if ends.starts_with('(') {
        let tuples = to_json(ends);
        let tuples = serde_json::Deserializer::from_str(&tuples).into_iter::<&RawValue>();
        tuples.map(|tuple| value::id(tuple.ok()?)).collect::<Option<_>>().context(hint)?
    } else {
        ends.split_whitespace().map(str::to_owned).collect()
    };
    let [from, to] = &ends[..] else { bail!(hint) };
    let dictionary = RawValue::from_string(to_json(dictionary)).ok().context(hint)?;
    Ok(Entry::new(from, to, Object::of(&dictionary)?.attributes(&[])))
}

/// Respells a Python literal.
fn to_json(python: &str) -> String {
    let mut json = String::new();
    let mut rest = python;
    let mut closers = Vec::new();
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        match first {
            '\'' | '"' => {
                let mut is_escaped = false;
                let end = rest[1..].find(|it| {
                    let ends = it == first && !is_escaped;
                    is_escaped = it == '\\' && !is_escaped;
                    ends
                });
                let Some(end) = end else { return json + rest };
                json += &Value::from(rest[1..=end].replace("\\'", "'")).to_string();
                length = end + 2;
            }
            '(' => {
                json.push('[');
                closers.push("]");
            }
            ')' => json += closers.pop().unwrap_or(")"),
            ',' if rest.starts_with(",)") => {}
            _ if first.is_alphanumeric() || first == '-' => {
                length = rest
                    .find(|it: char| !it.is_alphanumeric() && !"._+-".contains(it))
                    .unwrap_or(rest.len());
                match &rest[..length] {
                    // A call such as np.float64(2.5) stands for its argument.
                    _ if rest[length..].starts_with('(') => {
                        closers.push("");
                        length += 1;
                    }
                    "None" | "nan" => json += "null",
                    word @ ("True" | "False" | "inf" | "-inf") => json += &format!("\"{word}\""),
                    number => json += number,
                }
            }
            _ => json.push(first),
        }
        rest = &rest[length..];
    }
    json
}

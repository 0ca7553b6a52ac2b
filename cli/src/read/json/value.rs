//! JSON read a level at a time, so that what nobody asks for, such as geometry, is never built.

use std::borrow::Cow;
use std::collections::BTreeMap;

use anyhow::{Context, Result};
use serde_json::Value;
use serde_json::value::RawValue;

use crate::read::attributes::Attributes;

/// Longer names are cut, since a nested attribute's name repeats all those above it.
const MAX_NAME: usize = 200;
/// Objects below this depth, and lists of more bytes, stay as text.
const MAX_DEPTH: usize = 4;
const MAX_LIST: usize = 1 << 20;

#[derive(Clone, Default)]
pub struct Object<'a>(pub BTreeMap<String, &'a RawValue>);

impl<'a> Object<'a> {
    pub fn of(value: &'a RawValue) -> Result<Self> {
        serde_json::from_str(value.get()).map(Self).ok().context("expected an object")
    }

    pub fn get(&self, name: &str) -> Option<&'a RawValue> {
        self.0.get(name).copied().filter(|value| value.get() != "null")
    }

    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    pub fn text(&self, name: &str) -> Option<String> {
        scalar(self.get(name)?)
    }

    pub fn required(&self, name: &str) -> Result<String> {
        self.text(name).with_context(|| format!("expected a number or a string as \"{name}\""))
    }

    /// Empty if it is missing.
    pub fn object(&self, name: &str) -> Result<Self> {
        self.get(name).map_or(Ok(Self::default()), Self::of).with_context(|| format!("\"{name}\""))
    }

    /// Empty if it is missing.
    pub fn list(&self, name: &str) -> Result<Vec<&'a RawValue>> {
        self.get(name)
            .map_or(Some(vec![]), list)
            .with_context(|| format!("\"{name}\" is not a list"))
    }

    pub fn attributes(&self, except: &[&str]) -> Attributes {
        let mut attributes = Attributes::default();
        for (name, value) in self.0.iter().filter(|(name, _)| !except.contains(&name.as_str())) {
            flatten(&mut attributes, name, value, 0);
        }
        // NetJSON's place for everything that it does not define.
        for (name, value) in self.object("properties").unwrap_or_default().0 {
            if !self.0.contains_key(&name) {
                flatten(&mut attributes, &name, value, 1);
            }
        }
        attributes
    }
}

pub fn list(value: &RawValue) -> Option<Vec<&RawValue>> {
    serde_json::from_str(value.get()).ok()
}

pub fn scalar(value: &RawValue) -> Option<String> {
    if value.get().starts_with(['[', '{']) {
        return None;
    }
    match serde_json::from_str(value.get()).ok()? {
        Value::String(text) => Some(text),
        // 3.0 and 3 name the same node.
        Value::Number(number) if number.is_f64() => number.as_f64().map(|it| it.to_string()),
        Value::Null => None,
        other => Some(other.to_string()),
    }
}

/// A node's id. NetworkX writes a tuple as a list, which is named by its compact JSON.
pub fn id(value: &RawValue) -> Option<String> {
    let is_tuple = value.get().starts_with('[') && value.get().len() <= MAX_LIST;
    if is_tuple {
        serde_json::from_str::<Value>(value.get()).ok().map(|it| it.to_string())
    } else {
        scalar(value)
    }
}

/// In a list, an object stands for its id or its name.
fn item(value: &RawValue) -> Option<String> {
    if !value.get().starts_with('{') {
        return scalar(value);
    }
    let object = Object::of(value).ok()?;
    object.text("id").or_else(|| object.text("name"))
}

fn flatten(attributes: &mut Attributes, name: &str, value: &RawValue, depth: usize) {
    let inner = |key: &str| format!("{name}.{key}").chars().take(MAX_NAME).collect::<String>();
    let text = value.get();
    if text.starts_with('{') && depth < MAX_DEPTH {
        for (key, value) in Object::of(value).unwrap_or_default().0 {
            flatten(attributes, &inner(&key), value, depth + 1);
        }
    } else if text.starts_with('[') && text.len() <= MAX_LIST {
        let items = list(value).unwrap_or_default().into_iter();
        let items: Vec<_> = items.map(|it| item(it).map_or(it.get().into(), Cow::Owned)).collect();
        if name == "pos" {
            ["0", "1"]
                .into_iter()
                .zip(&items)
                .for_each(|(axis, it)| attributes.add(&inner(axis), it));
        } else {
            attributes.add(name, &items.join("|"));
        }
    } else if text.starts_with(['{', '[']) {
        attributes.add(name, text);
    } else {
        attributes.add(name, &scalar(value).unwrap_or_default());
    }
}

/// Python writes `NaN` and `Infinity`, which JSON lacks. They become strings of the same length,
/// so that the columns in a message stay true.
pub fn without_python_numbers(text: &str) -> Cow<'_, str> {
    if !text.contains("NaN") && !text.contains("Infinity") {
        return text.into();
    }
    let mut is_quoted = false;
    let mend = |piece: &str| {
        let mended = if is_quoted {
            piece.to_owned()
        } else {
            piece
                .replace("NaN", "\"\" ")
                .replace("-Infinity", "\"-inf\"   ")
                .replace("Infinity", "\"inf\"   ")
        };
        let backslashes = piece.bytes().rev().skip(1).take_while(|&byte| byte == b'\\').count();
        is_quoted ^= backslashes.is_multiple_of(2);
        mended
    };
    text.split_inclusive('"').map(mend).collect::<String>().into()
}

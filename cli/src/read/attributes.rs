//! The named values of a node or an edge.

use anyhow::{Result, bail};

use crate::terminal::quoted;
use crate::topology::Place;

/// The form in which attribute names are compared: lower case, letters and digits only.
pub fn key(name: &str) -> String {
    letters(name).collect()
}

fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|it| it.is_alphanumeric()).flat_map(char::to_lowercase)
}

pub fn truth(what: &str, value: &str) -> Result<bool> {
    match value.to_lowercase().as_str() {
        "1" | "true" | "yes" | "directed" => Ok(true),
        "0" | "false" | "no" | "undirected" => Ok(false),
        _ => bail!("{what} is {}, which is neither true nor false", quoted(value)),
    }
}

/// Names as the file spells them, with their values. A nested value is named `outer.inner`.
///
/// They lie in one string, each ended by a zero, so that they take no more room than in the file.
#[derive(Clone, Default)]
pub struct Attributes(String);

impl Attributes {
    pub fn add(&mut self, name: &str, value: &str) {
        for text in [name, value] {
            self.0.extend(text.trim().split('\0'));
            self.0.push('\0');
        }
    }

    pub fn with(mut self, name: &str, value: &str) -> Self {
        self.add(name, value);
        self
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        itertools::Itertools::tuples(self.0.split('\0'))
    }

    pub fn remove(&mut self, name: &str) {
        let others = self.iter().filter(|(known, _)| !known.eq_ignore_ascii_case(name));
        *self = others.collect();
    }

    /// The values that are not blank, under exactly this name or else under one with the same key.
    pub fn all(&self, name: &str) -> Vec<&str> {
        let wanted = key(name);
        let mut named: Vec<_> =
            self.iter().filter(|(known, _)| letters(known).eq(wanted.chars())).collect();
        if named.iter().any(|&(known, _)| known == name) {
            named.retain(|&(known, _)| known == name);
        }
        named.into_iter().map(|(_, value)| value).filter(|value| !value.is_empty()).collect()
    }

    /// The value of the first of `names` that has one.
    pub fn get(&self, names: &[&str]) -> Option<&str> {
        names.iter().find_map(|name| self.all(name).first().copied())
    }

    pub fn number(&self, names: &[&str]) -> Option<f64> {
        self.get(names)?.replace(',', ".").parse::<f64>().ok().filter(|it| it.is_finite())
    }

    pub fn flag(&self, name: &str) -> Result<Option<bool>> {
        self.get(&[name]).map(|value| truth(name, value)).transpose()
    }

    pub fn place(&self) -> Option<Place> {
        let degrees = |names: &str| self.number(&names.split(' ').collect::<Vec<_>>());
        let latitude = degrees("latitude lat location.lat location.latitude pos.1");
        let longitude =
            degrees("longitude lon lng long location.lng location.lon location.longitude pos.0");
        match latitude.zip(longitude) {
            Some((latitude, longitude)) if latitude.abs() <= 90.0 && longitude.abs() <= 360.0 => {
                Some(Place::Globe { latitude, longitude })
            }
            _ => Some(Place::Page {
                x: self.number(&["x", "graphics.x", "pos.0"])?,
                y: self.number(&["y", "graphics.y", "pos.1"])?,
            }),
        }
    }
}

impl<'a> FromIterator<(&'a str, &'a str)> for Attributes {
    fn from_iter<I: IntoIterator<Item = (&'a str, &'a str)>>(pairs: I) -> Self {
        pairs.into_iter().fold(Self::default(), |all, (name, value)| all.with(name, value))
    }
}

/// The items of a list in one cell, also as Python prints it.
pub fn items(list: &str) -> impl Iterator<Item = &str> {
    let inner = ["[]", "{}", "()"]
        .iter()
        .find_map(|marks| list.strip_prefix(&marks[..1])?.strip_suffix(&marks[1..]));
    let items = inner.unwrap_or(list).split([',', ';', '|']);
    items.map(|item| item.trim().trim_matches(['\'', '"'])).filter(|item| !item.is_empty())
}

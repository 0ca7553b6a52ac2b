//! `--where`: conditions on an edge's attributes.

use std::net::Ipv4Addr;
use std::str::FromStr;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;

use super::attributes::items;
use super::document::{Document, Entry};
use super::{Options, number};
use crate::terminal::quoted;

/// Longer ones come first, so that `>=` is not read as `>`.
const OPERATORS: [&str; 9] = [">=", "<=", "!=", "==", "!&", ">", "<", "=", "&"];

#[derive(Clone, Debug)]
pub struct Condition {
    pub name: String,
    operator: &'static str,
    value: String,
}

impl FromStr for Condition {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let hint = "expected a name, one of = != < <= > >= & !&, and a value, as in bandwidth>=500";
        let (name, rest) = text.split_at(text.find(['<', '>', '=', '!', '&']).context(hint)?);
        let operator = OPERATORS.into_iter().find(|it| rest.starts_with(it)).context(hint)?;
        let name = name.trim();
        let value = rest[operator.len()..].trim().trim_matches(['"', '\'']);
        ensure!(!name.is_empty() && !value.is_empty() && !value.starts_with(['<', '>', '=']), hint);
        if !matches!(operator, "=" | "==" | "!=") {
            numeric(value, &Options::default())?;
        }
        Ok(Self { name: name.to_owned(), operator, value: value.to_owned() })
    }
}

/// An OSPF area is a number that may be written as an address.
fn numeric(text: &str, options: &Options) -> Result<f64> {
    let bits = text.strip_prefix("0x").and_then(|digits| u32::from_str_radix(digits, 16).ok());
    let address = || text.parse::<Ipv4Addr>().map(|it| u32::from(it).into());
    match bits {
        Some(bits) => Ok(bits.into()),
        None if number::is_infinite(text) => Ok(f64::INFINITY),
        None => {
            number::parse(text, options.decimal, false).or_else(|error| address().or(Err(error)))
        }
    }
}

impl Condition {
    /// An edge without the attribute meets only `!=` and `!&`.
    fn holds(&self, entry: &Entry, options: &Options) -> Result<bool> {
        let mut is_met = false;
        for text in entry.attributes.all(&self.name) {
            let wanted = || numeric(&self.value, &Options::default());
            let numbers = |text| anyhow::Ok((numeric(text, options)?, wanted()?));
            let compare = |test: fn(f64, f64) -> bool| numbers(text).map(|(a, b)| test(a, b));
            is_met |= match self.operator {
                ">=" => compare(|a, b| a >= b)?,
                "<=" => compare(|a, b| a <= b)?,
                ">" => compare(|a, b| a > b)?,
                "<" => compare(|a, b| a < b)?,
                "&" | "!&" => compare(|a, b| a as u64 & b as u64 != 0)?,
                _ => items(text).chain([text]).any(|item| {
                    item.eq_ignore_ascii_case(&self.value)
                        || numbers(item).is_ok_and(|(a, b)| a == b)
                }),
            };
        }
        Ok(is_met != self.operator.starts_with('!'))
    }
}

pub fn keeps(conditions: &[Condition], entry: &Entry, options: &Options) -> Result<bool> {
    // The way through a LAN and out of it is for those who may enter.
    conditions.iter().filter(|_| !entry.is_inner).try_fold(true, |is_kept, it| {
        Ok(is_kept && it.holds(entry, options).with_context(|| format!("--where {}", it.name))?)
    })
}

/// A misspelt name would keep every edge, or none.
pub fn check(conditions: &[Condition], document: &Document) -> Result<()> {
    for Condition { name, .. } in conditions {
        ensure!(document.has_attribute(name), "--where: no edge has {}", quoted(name));
    }
    Ok(())
}

/// Some of the values that the conditions were tried on.
pub fn examples(conditions: &[Condition], document: &Document) -> String {
    let of = |name: &String| {
        let values = document.entries.iter().flat_map(|entry| entry.attributes.all(name));
        format!("{name} has values such as {}", values.unique().take(5).map(quoted).join(", "))
    };
    conditions.iter().map(|it| &it.name).unique().map(of).join("; ")
}

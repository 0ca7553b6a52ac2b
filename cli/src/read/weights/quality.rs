//! Figures in which more is better, and how `--weight` turns them into costs.

use crate::read::attributes::key;
use crate::terminal::quoted;

/// Names of such figures: short ones that count as a word, and others that count anywhere in a name.
const WORDS: &str = "lqi lq nlq tq pdr prr psr rssi rsrp rsrq snr sinr rate";
const PARTS: &str = "quality deliver reception signal reliab availab success strength similar score \
    probab uptime goodput throughput bandwidth capacity speed";
/// With one of these in its name, less is better after all.
const LOSSES: &str = "loss error drop fail cost delay latency";

pub fn is_more_better(name: &str) -> bool {
    let whole = key(name);
    let has_part = |parts: &str| parts.split(' ').any(|part| whole.contains(part));
    let is_word = |word: &str| WORDS.split(' ').any(|it| it.eq_ignore_ascii_case(word));
    let mut words = name.split(|it: char| !it.is_alphabetic());
    let ends_in_word = ["lqi", "pdr", "prr", "rssi", "snr"].iter().any(|it| whole.ends_with(it));
    (has_part(PARTS) || words.any(is_word) || ends_in_word) && !has_part(LOSSES)
}

/// The ways to make a cost of such a figure.
pub fn advice(name: &str) -> String {
    format!(
        "in {} more seems to be better, so it is no cost; --weight {} takes one over it, and --weight {} \
         what it lacks of 255 or any other number",
        quoted(name),
        quoted(&format!("1/{name}")),
        quoted(&format!("255-{name}")),
    )
}

#[derive(Clone, Copy, PartialEq)]
pub enum Conversion {
    None,
    /// This number over the figure. A figure of 0 closes the edge.
    Over(f64),
    /// This number less the figure.
    Less(f64),
}

impl Conversion {
    /// Reads `K/NAME` or `K-NAME`, and returns the name too.
    pub fn parse(text: &str) -> Option<(Self, &str)> {
        let (number, rest) = text.split_at(text.find(['/', '-'])?);
        let number = number.trim().parse().ok().filter(|it: &f64| it.is_finite())?;
        let conversion =
            if rest.starts_with('/') { Self::Over(number) } else { Self::Less(number) };
        Some((conversion, rest[1..].trim()))
    }

    pub fn apply(self, figure: f64) -> f64 {
        match self {
            Self::None => figure,
            Self::Over(number) => number / figure,
            Self::Less(number) => number - figure,
        }
    }
}

//! Figures in which more is better, and how `--weight` turns them into costs.

use heck::ToSnakeCase;
use itertools::Itertools;

use crate::read::attributes::key;
use crate::terminal::quoted;

/// Names of such figures: short ones that count as a word, some that count at the end of a name, and
/// others that count anywhere in it.
const WORDS: &str = "lq nlq tq psr rsrp rsrq ccq lqi pdr prr rssi snr sinr rate";
const ENDINGS: &str = "lqi pdr prr rssi snr sinr bitrate txrate rxrate datarate phyrate linkrate";
const PARTS: &str = "quality deliver recept received signal reliab availab success strength similar \
    score probab uptime goodput throughput bandwidth capacity speed rxpower";
/// With one of these words or parts in its name, less is better after all.
const COST_WORDS: &str = "inv inverse time ms us ns km";
const COST_PARTS: &str = "loss error drop fail cost delay latency distance length";

pub fn is_more_better(name: &str) -> bool {
    let whole = key(name);
    let words = name.to_snake_case();
    let has_word = |list: &str| {
        words.split(|it: char| !it.is_alphabetic()).any(|it| list.split(' ').contains(&it))
    };
    let has_part = |list: &str| list.split(' ').any(|part| whole.contains(part));
    let has_ending = ENDINGS.split(' ').any(|ending| whole.ends_with(ending));
    (has_word(WORDS) || has_part(PARTS) || has_ending)
        && !has_word(COST_WORDS)
        && !has_part(COST_PARTS)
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

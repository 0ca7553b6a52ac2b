//! Numbers as spreadsheets write them: with either decimal mark, and perhaps with grouped digits.

use anyhow::{Context, Result, bail};
use clap::ValueEnum;

use crate::terminal::quoted;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Decimal {
    Point,
    Comma,
}

impl Decimal {
    /// The value of `text`, if it is a number with this decimal mark.
    fn read(self, text: &str) -> Option<f64> {
        let (mark, grouper) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let (whole, fraction) = text.split_once(mark).map_or((text, None), |(a, b)| (a, Some(b)));
        let groups: Vec<_> = whole.split([grouper, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
        if let [first, rest @ ..] = &groups[..]
            && !rest.is_empty()
        {
            let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
            let are_digits = |group: &&str| group.bytes().all(|it| it.is_ascii_digit());
            let is_grouped =
                leads && rest.iter().all(|group| group.len() == 3) && groups.iter().all(are_digits);
            is_grouped.then_some(())?;
        }
        let plain =
            groups.concat() + &fraction.map_or(String::new(), |digits| format!(".{digits}"));
        plain.parse::<f64>().ok().filter(|value| value.is_finite())
    }

    /// The mark of the first of `texts` that can be read in only one way.
    pub fn evident_in<'a>(mut texts: impl Iterator<Item = &'a str>) -> Option<Self> {
        texts.find_map(|text| match (Self::Point.read(text), Self::Comma.read(text)) {
            (Some(_), None) => Some(Self::Point),
            (None, Some(_)) => Some(Self::Comma),
            _ => None,
        })
    }
}

pub fn is_number(text: &str) -> bool {
    text.contains(|it: char| it.is_ascii_digit())
        && Decimal::Point.read(text).or(Decimal::Comma.read(text)).is_some()
}

/// With no known `mark`, a number that can be read in two ways is refused. The exception is a
/// point, which is taken as decimal unless the file `may_group_by_points`.
pub fn parse(text: &str, mark: Option<Decimal>, may_group_by_points: bool) -> Result<f64> {
    let by_point = Decimal::Point.read(text);
    let by_comma = Decimal::Comma.read(text);
    let value = match (mark, by_point, by_comma) {
        (_, None, None) => bail!("{} is not a number", quoted(text)),
        (Some(mark), ..) => mark.read(text),
        (None, Some(a), Some(b)) if a != b && (text.contains(',') || may_group_by_points) => {
            bail!(
                "{} could mean {a} or {b}: choose with --decimal point or --decimal comma",
                quoted(text)
            )
        }
        (None, ..) => by_point.or(by_comma),
    };
    value.with_context(|| {
        format!("{} has another decimal mark than the other weights", quoted(text))
    })
}

pub fn is_infinite(text: &str) -> bool {
    text == "∞"
        || text.parse() == Ok(f64::INFINITY) && !text.contains(|it: char| it.is_ascii_digit())
}

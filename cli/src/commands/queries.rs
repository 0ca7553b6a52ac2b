//! Lists of queries: a line each, plain or as CSV.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use twinpath::{Ends, Error};

use super::read_list;
use crate::lookup::Lookup;
use crate::read::{self, Line};
use crate::terminal::quoted;

const MOST_TITLE_LINES: usize = 5;

pub fn ends(lookup: &Lookup<'_>, from: &str, to: &str) -> Result<Ends> {
    let (source, sink) = (lookup.find(from)?, lookup.find(to)?);
    ensure!(source != sink, "{}: {}", Error::SameEnds, quoted(from));
    Ok(Ends { source, sink })
}

/// Each line's ends, or what is wrong with its names. A line that is no query at all is an error
/// for the whole list, which is then most likely the wrong file.
pub fn read(path: &Path, lookup: &Lookup<'_>) -> Result<Vec<Result<Ends>>> {
    let (shown, text) = read_list(path)?;
    let rows = names(&text, lookup);
    let in_list = |error| read::in_file(shown, error);
    let find = |(line, [from, to]): (Line, [String; 2])| {
        ends(lookup, &from, &to).context(line).map_err(in_list)
    };
    Ok(rows.map_err(in_list)?.into_iter().map(find).collect())
}

/// A header, and how the rows under it are to be read.
struct Header {
    delimiter: u8,
    columns: [usize; 2],
    names: [String; 2],
}

impl Header {
    fn of(line: &str, lookup: &Lookup<'_>) -> Option<Self> {
        let header = b"\t,; ".iter().find_map(|&delimiter| {
            let cells = split(line, delimiter);
            let columns = read::end_columns(&cells).or_else(|| read::worded_end_columns(&cells))?;
            Some(Self { delimiter, columns, names: columns.map(|at| cells[at].clone()) })
        });
        // Nodes may be called "from" and "to".
        header.filter(|it| it.names.iter().any(|name| !lookup.knows(name)))
    }

    fn pick(&self, line: &str) -> Option<[String; 2]> {
        let cells = split(line, self.delimiter);
        self.columns.iter().map_while(|&at| cells.get(at).cloned()).collect_array()
    }
}

fn names(text: &str, lookup: &Lookup<'_>) -> Result<Vec<(Line, [String; 2])>> {
    let lines = text.lines().enumerate().map(|(index, line)| (Line(index + 1), line));
    let lines = lines.filter(|(_, line)| says_something(line)).collect_vec();
    // A title may stand above the header, but no query.
    let is_query =
        |line| without_header(line, lookup).is_some_and(|it| it.iter().all(|it| lookup.knows(it)));
    let opening = lines.iter().take(MOST_TITLE_LINES + 1).take_while(|it| !is_query(it.1));
    let header = opening.enumerate().find_map(|(at, it)| Some((at, Header::of(it.1, lookup)?)));

    let mut rows = Vec::new();
    for &(line, text) in &lines[header.as_ref().map_or(0, |(at, _)| at + 1)..] {
        let names = match &header {
            Some((_, header)) => header.pick(text),
            None => without_header(text, lookup),
        };
        let names =
            names.with_context(|| format!("expected \"from to\", found {}", quoted(text.trim())));
        let names = names.context(line)?;
        // Lists that were joined repeat their header.
        if header.as_ref().is_none_or(|(_, header)| header.names != names) {
            rows.push((line, names.map(|name| without_decimals(name, lookup))));
        }
    }
    Ok(rows)
}

/// Spreadsheets save an empty row as its delimiters, and may name the delimiter on a line of its own.
fn says_something(line: &str) -> bool {
    let line = line.trim_matches(|it: char| it.is_whitespace() || matches!(it, ',' | ';' | '"'));
    !line.is_empty() && !line.starts_with('#') && line != "sep="
}

/// A column of numbers with a gap in it is saved as `7.0`.
fn without_decimals(name: String, lookup: &Lookup<'_>) -> String {
    let whole =
        name.strip_suffix(".0").filter(|it| it.parse::<i64>().is_ok() && !lookup.knows(&name));
    whole.filter(|it| lookup.knows(it)).map_or(name.clone(), str::to_owned)
}

/// A tab separates names that hold spaces, and so does a comma if spaces do not give two nodes.
fn without_header(line: &str, lookup: &Lookup<'_>) -> Option<[String; 2]> {
    let line = line.split('#').next().unwrap_or_default().trim();
    let has_tab = line.contains('\t');
    let words = line.split(|it: char| if has_tab { it == '\t' } else { it.is_whitespace() });
    let words = words.map(str::trim).filter(|it| !it.is_empty()).map(str::to_owned).collect_array();
    let is_plain = |words: &[String; 2]| {
        let has_quotes = words.iter().any(|word| word.starts_with('"') && !lookup.knows(word));
        words.iter().any(|word| lookup.knows(word)) && !words[0].ends_with(',') && !has_quotes
    };
    let cells =
        |&delimiter| split(line, delimiter).into_iter().filter(|it| !it.is_empty()).collect_array();
    let quoted_words = || b"\t ".iter().filter(|_| line.contains('"')).find_map(cells);
    let plain = words.clone().filter(is_plain);
    plain.or_else(|| b",;".iter().find_map(cells)).or_else(quoted_words).or(words)
}

fn split(line: &str, delimiter: u8) -> Vec<String> {
    let mut reader = csv::ReaderBuilder::new();
    let reader =
        reader.delimiter(delimiter).has_headers(false).trim(csv::Trim::All).buffer_capacity(256);
    let record = reader.from_reader(line.as_bytes()).into_records().next().and_then(Result::ok);
    let cells = record.iter().flatten().filter(|cell| delimiter != b' ' || !cell.is_empty());
    cells.map(str::to_owned).collect()
}

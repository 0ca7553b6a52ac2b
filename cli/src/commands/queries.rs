//! Lists of queries: a line each, plain or as CSV.

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use itertools::Itertools;
use twinpath::{Ends, Error};

use super::{read_list, show_notes};
use crate::lookup::Lookup;
use crate::read::{self, Line, Row};
use crate::terminal::quoted;

const MOST_TITLE_LINES: usize = 5;

fn ends(lookup: &Lookup<'_>, from: &str, to: &str) -> Result<Ends> {
    let source = lookup.find(from)?;
    let sink = lookup.find(to)?;
    ensure!(source != sink, "{}: {}", Error::SameEnds, quoted(from));
    Ok(Ends { source, sink })
}

/// Each line's ends, or what is wrong with its names. A line that is no query at all is an error
/// for the whole list, which is then most likely the wrong file.
pub fn read(path: &Path, lookup: &Lookup<'_>) -> Result<Vec<Result<Ends>>> {
    let (shown, text) = read_list(path)?;
    let in_list = |error| read::in_file(shown, error);
    let find = |(line, names): Named| {
        let [from, to] = names.map(|name| without_decimals(name, lookup));
        ends(lookup, &from, &to).context(line).map_err(in_list)
    };
    let rows = names(&text, lookup).map_err(in_list)?;
    if rows.is_empty() {
        show_notes(shown, &vec!["the list has no queries".to_owned()]);
    }
    Ok(rows.into_iter().map(find).collect())
}

type Named = (Line, [String; 2]);

fn names(text: &str, lookup: &Lookup<'_>) -> Result<Vec<Named>> {
    let lines =
        (1..).map(Line).zip(text.lines()).filter(|(_, line)| says_something(line)).collect_vec();
    // A title may stand above a header, but no query.
    let is_query =
        |text| without_header(text, lookup).is_some_and(|it| it.iter().any(|it| lookup.knows(it)));
    let first_query = lines.iter().find(|it| is_query(it.1)).map_or(usize::MAX, |it| it.0.0);
    for rows in read::splittings(text).flatten() {
        let opening =
            rows.iter().take(MOST_TITLE_LINES + 1).take_while(|it| it.line.0 <= first_query);
        let header =
            opening.enumerate().find_map(|(at, row)| Some((at, end_columns(row, lookup)?)));
        if let Some((at, columns)) = header {
            return under_header(&rows[at], columns, &rows[at + 1..]);
        }
    }
    let names = |(line, text)| {
        Ok((line, without_header(text, lookup).ok_or_else(|| no_query(text, line))?))
    };
    lines.into_iter().map(names).collect()
}

/// Those of a row that is a header. Nodes may be called "from" and "to".
fn end_columns(row: &Row, lookup: &Lookup<'_>) -> Option<[usize; 2]> {
    let columns = read::end_columns(&row.cells).or_else(|| read::worded_end_columns(&row.cells));
    columns.filter(|columns| columns.iter().any(|&at| !lookup.knows(&row.cells[at])))
}

fn under_header(header: &Row, columns: [usize; 2], rows: &[Row]) -> Result<Vec<Named>> {
    // Lists that were joined repeat their header.
    let queries =
        rows.iter().filter(|row| row.cells != header.cells && !row.cells[0].starts_with('#'));
    let names = |row: &Row| {
        // A row lacks the blank cells at its end. A missing name is that query's error alone.
        let name = |at| row.cells.get(at).cloned().unwrap_or_default();
        ensure!(
            row.cells.len() > columns[0].min(columns[1]) && !row.is_unclosed,
            no_query(&row.cells.join(" "), row.line)
        );
        Ok((row.line, columns.map(name)))
    };
    queries.map(names).collect()
}

fn no_query(text: &str, line: Line) -> anyhow::Error {
    anyhow!("expected \"from to\", found {}", quoted(text.trim())).context(line)
}

/// Spreadsheets save an empty row as its delimiters, and may name the delimiter on a line of its own.
fn says_something(line: &str) -> bool {
    let line =
        line.trim_matches(|it: char| it.is_whitespace() || matches!(it, ',' | ';' | '|' | '"'));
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

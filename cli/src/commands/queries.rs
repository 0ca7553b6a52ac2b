//! Lists of queries: a line each, plain or as CSV.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use twinpath::{Ends, Error};

use super::read_list;
use crate::lookup::Lookup;
use crate::read::{self, Line};
use crate::terminal::quoted;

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

fn names(text: &str, lookup: &Lookup<'_>) -> Result<Vec<(Line, [String; 2])>> {
    let lines = text.lines().enumerate().map(|(index, line)| (Line(index + 1), line.trim()));
    let mut lines = lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#')).peekable();
    let header = lines.peek().and_then(|&(_, first)| {
        let (delimiter, cells, columns) = b"\t,; ".iter().find_map(|&delimiter| {
            let cells = split(first, delimiter);
            read::end_columns(&cells).map(|columns| (delimiter, cells, columns))
        })?;
        // Nodes may be called "from" and "to".
        columns.iter().any(|&at| !lookup.knows(&cells[at])).then_some((delimiter, columns))
    });
    let mut rows = Vec::new();
    for (line, text) in lines.skip(header.iter().len()) {
        let cells = match header {
            Some((delimiter, _)) => split(text, delimiter),
            None => without_header(text, lookup),
        };
        let [from, to] = header.map_or([0, 1], |(_, columns)| columns);
        if cells.len() <= from.max(to) || header.is_none() && cells.len() > 2 {
            bail!(anyhow::anyhow!("expected \"from to\", found {}", quoted(text)).context(line));
        }
        rows.push((line, [cells[from].clone(), cells[to].clone()]));
    }
    Ok(rows)
}

/// A tab separates names that hold spaces, and so does a comma if spaces do not give two nodes.
fn without_header(line: &str, lookup: &Lookup<'_>) -> Vec<String> {
    let line = line.split('#').next().unwrap_or_default();
    let has_tab = line.contains('\t');
    let words = line.split(|it: char| if has_tab { it == '\t' } else { it.is_whitespace() });
    let words: Vec<_> =
        words.map(str::trim).filter(|it| !it.is_empty()).map(str::to_owned).collect();
    if words.len() == 2 && words.iter().any(|word| lookup.knows(word)) && !words[0].ends_with(',') {
        return words;
    }
    b",;"
        .iter()
        .map(|&delimiter| split(line, delimiter))
        .find(|cells| cells.len() == 2)
        .unwrap_or(words)
}

fn split(line: &str, delimiter: u8) -> Vec<String> {
    let mut reader = csv::ReaderBuilder::new();
    let reader =
        reader.delimiter(delimiter).has_headers(false).trim(csv::Trim::All).buffer_capacity(256);
    let record = reader.from_reader(line.as_bytes()).into_records().next().and_then(Result::ok);
    let cells = record.iter().flatten().filter(|cell| delimiter != b' ' || !cell.is_empty());
    cells.map(str::to_owned).collect()
}

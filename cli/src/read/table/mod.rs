//! Edge lists in CSV, TSV and their kin: one edge a row, with or without a header.

mod columns;

use anyhow::{Context, Result, bail, ensure};

use super::attributes::{Attributes, key, truth};
use super::document::{Document, Entry};
use super::number::is_number;
use super::text::Lines;
use super::weights::USUAL_NAMES;
use super::{Line, Notes, Options, risks, totals};
use crate::limits::MOST_LISTED;
use crate::terminal::quoted;
pub use columns::{end_columns, worded_end_columns};

const DELIMITERS: [u8; 5] = [b'\t', b';', b',', b'|', b' '];
/// The delimiter and the header must show within this many rows.
const ROWS_TO_SNIFF: usize = 50;
const MAX_COLUMNS: usize = 1024;
/// Of the columns after these, only those that something asks for are kept.
const COLUMNS_KEPT: usize = 24;

pub struct Row {
    pub cells: Vec<String>,
    pub line: Line,
    /// A cell of several lines does not end in a quotation mark.
    pub is_unclosed: bool,
}

/// What the columns mean.
struct Header {
    names: Vec<String>,
    ends: [usize; 2],
    /// How many rows come before the first edge.
    skip: usize,
}

pub fn parse(text: &str, options: &Options, notes: &mut Notes) -> Result<Document> {
    let lines = Lines::new(text);
    let (delimiter, header) = sniff(text, &lines, options, notes)?;
    let asked =
        USUAL_NAMES.into_iter().chain(["back", "reverse_cost", "directed", "type", "distance"]);
    let asked: Vec<_> = asked
        .chain(options.attributes())
        .flat_map(|it| [key(it), key(&format!("reverse{it}"))])
        .collect();
    let others = (0..header.names.len()).filter(|column| !header.ends.contains(column));
    let mut kept: Vec<_> = others
        .clone()
        .filter(|&at| {
            at < COLUMNS_KEPT
                || risks::is_usual(&header.names[at])
                || asked.contains(&key(&header.names[at]))
        })
        .collect();
    let is_risk = |name| options.risk.iter().any(|it| key(it) == key(name));
    let mut not_numeric: Vec<_> = others
        .filter(|&at| columns::may_be_weight(&header.names[at]) && !is_risk(&header.names[at]))
        .collect();

    let mut document = Document::default();
    document.end_columns = Some(header.ends.map(|column| header.names[column].clone()));
    document.may_group_by_points = delimiter == b';';
    let mut numeric = Vec::new();
    let mut long_cells = Vec::new();
    let body = || rows(text, &lines, delimiter).skip(header.skip);
    let readable =
        || body().map_while(Result::ok).take(MOST_LISTED as usize).map(|row| (row.line, row.cells));
    let totals = totals::find(readable, header.ends, notes);
    for row in body() {
        let row = row?;
        // Joining two files repeats the header.
        if row.cells == header.names || totals.contains(&row.line.0) {
            continue;
        }
        if numeric.len() < 2 {
            numeric.extend(
                not_numeric.extract_if(.., |at| row.cells.get(*at).is_some_and(|it| is_number(it))),
            );
            kept.extend(numeric.first().filter(|at| !kept.contains(at)));
        }
        document.add_entry(read_entry(&header, &kept, &row).context(row.line)?)?;
        long_cells
            .extend(row.cells.into_iter().filter(|it| it.contains('\n')).map(|it| (row.line, it)));
    }
    // A table with just one column of free numbers leaves no doubt about its weights.
    if let [only] = numeric[..] {
        document.default_weight = Some(header.names[only].clone());
    }
    notes.extend(totals::suspect(&document));
    document.add_nodes_of_entries(notes)?;
    for (line, cell) in long_cells {
        let is_row = |text: &str| {
            let cells: Vec<_> = text.split(char::from(delimiter)).map(str::trim).collect();
            header.ends.iter().all(|&at| cells.get(at).is_some_and(|name| document.knows(name)))
        };
        if cell.lines().skip(1).any(is_row) {
            return Err(swallows_rows(&cell).context(line));
        }
    }
    refuse_tail_lists(&header, &document)?;
    Ok(document)
}

fn swallows_rows(cell: &str) -> anyhow::Error {
    anyhow::anyhow!("the cell {} swallows other rows: is a quotation mark missing?", quoted(cell))
}

/// Read as names, the tails of hyperarcs would be nodes that nothing reaches.
fn refuse_tail_lists(header: &Header, document: &Document) -> Result<()> {
    let is_list = |name: &str| {
        let tails: Vec<_> = name
            .split([',', ';', '|', '+', ' '])
            .map(|it| it.trim_matches(['[', ']', '{', '}']))
            .filter(|it| !it.is_empty())
            .collect();
        tails.len() > 1 && tails.iter().all(|tail| document.knows(tail))
    };
    let title = key(&header.names[header.ends[0]]);
    let has_lists = title == "tails"
        || title == "tail" && document.entries.iter().any(|it| is_list(&it.ends[0]));
    ensure!(
        !has_lists,
        "this is a table of tail lists, which is read only in halp's form: use --format halp"
    );
    Ok(())
}

/// Finds the delimiter and the header.
fn sniff(text: &str, lines: &Lines, options: &Options, notes: &mut Notes) -> Result<(u8, Header)> {
    let sample = |delimiter| {
        rows(text, lines, delimiter).take(ROWS_TO_SNIFF).map_while(Result::ok).collect::<Vec<_>>()
    };
    let samples = DELIMITERS.map(|delimiter| (delimiter, sample(delimiter)));
    let named = samples
        .iter()
        .find_map(|(delimiter, rows)| Some((*delimiter, rows, named_header(rows, options)?)));
    let (delimiter, sample, header) = match named {
        Some(found) => found,
        None => {
            // A row that is too wide ends its sample early. Spaces come last, since prose has many.
            let is_spaced = samples
                .iter()
                .all(|(it, rows)| *it == b' ' || rows.iter().all(|row| row.cells.len() == 1));
            for &delimiter in DELIMITERS.iter().filter(|&&it| it != b' ' || is_spaced) {
                rows(text, lines, delimiter)
                    .take(ROWS_TO_SNIFF)
                    .try_for_each(|row| row.map(drop))?;
            }
            let most = |rows: &[Row], test: fn(&Row) -> bool| {
                rows.iter().filter(|row| test(row)).count() * 2 > rows.len()
            };
            // Names may hold commas where spaces separate them, which a weight at the end shows.
            let is_weighted = |row: &Row| row.cells.len() == 3 && is_number(&row.cells[2]);
            let found = samples.iter().find(|(_, rows)| most(rows, |row| row.cells.len() > 1));
            let has_numbers = found.is_some_and(|(_, rows)| {
                rows.iter().any(|row| row.cells.iter().any(|it| is_number(it)))
            });
            let spaced = samples.last().filter(|(_, rows)| {
                most(rows, is_weighted) && !has_numbers && found.is_some_and(|it| it.0 == b',')
            });
            let (delimiter, rows) = spaced
                .or(found)
                .context("found no edge list: expected rows such as \"from,to,weight\"")?;
            (*delimiter, rows, positional_header(rows, options, notes)?)
        }
    };
    if let Some(title) = sample[..header.skip].split_last().and_then(|(_, above)| above.first()) {
        notes.push(format!("skipped the text above the header, from {}", title.line));
    }
    Ok((delimiter, header))
}

/// The rows of `text`, as each delimiter in turn splits it.
pub fn splittings(text: &str) -> impl Iterator<Item = Result<Vec<Row>>> {
    let lines = Lines::new(text);
    DELIMITERS.into_iter().map(move |it| rows(text, &lines, it).collect())
}

/// The rows that hold something, without blank cells at their ends.
fn rows<'a>(
    text: &'a str,
    lines: &'a Lines,
    delimiter: u8,
) -> impl Iterator<Item = Result<Row>> + 'a {
    let mut builder = csv::ReaderBuilder::new();
    let records =
        builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    records.into_records().filter_map(move |record| {
        let Ok(record) = record else { return record.err().map(|error| Err(error.into())) };
        let from = &text[record.position().map_or(0, |at| at.byte() as usize)..];
        let source = from.trim_start_matches('\n');
        let line = lines.at(text.len() - source.len());
        if record.len() > MAX_COLUMNS {
            return Some(Err(
                anyhow::anyhow!("a row may have at most {MAX_COLUMNS} columns").context(line)
            ));
        }
        let cells = record.iter().map(unquote).filter(|cell| delimiter != b' ' || !cell.is_empty());
        let mut cells: Vec<_> = cells.map(str::to_owned).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        // A node may be called #1, so a comment needs a space after its mark, or to be alone.
        let is_comment = source
            .strip_prefix(['#', '%'])
            .is_some_and(|rest| rest.starts_with(' ') || cells.len() == 1);
        let is_hint = source.starts_with("sep=") && line.0 == 1;
        let is_closed = |cell: &str| source.contains(&format!("{}\"", cell.replace('"', "\"\"")));
        let is_unclosed = record.iter().any(|cell| cell.trim().contains('\n') && !is_closed(cell));
        (!cells.is_empty() && !is_comment && !is_hint).then_some(Ok(Row {
            cells,
            line,
            is_unclosed,
        }))
    })
}

/// After a space, a quotation mark is no longer special to a CSV parser.
fn unquote(cell: &str) -> &str {
    let trimmed = cell.trim();
    let inner = trimmed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|_| cell.starts_with(' ')).unwrap_or(trimmed).trim()
}

/// The first row that has known names for both ends, and no number.
fn named_header(rows: &[Row], options: &Options) -> Option<Header> {
    let has_number = |row: &Row| row.cells.iter().any(|cell| is_number(cell));
    rows.iter().enumerate().filter(|(_, row)| !has_number(row)).find_map(|(index, row)| {
        let ends = if options.ends.is_empty() {
            end_columns(&row.cells)
        } else {
            columns::requested(&row.cells, &options.ends)
        }?;
        // Where most rows are wider or narrower, this is a title that was split at its spaces.
        let below = &rows[index + 1..];
        let fitting = below.iter().filter(|it| it.cells.len() > ends[0].max(ends[1])).count();
        (fitting * 2 >= below.len()).then(|| Header {
            names: row.cells.clone(),
            ends,
            skip: index + 1,
        })
    })
}

/// Without known names, the first two columns are the ends. A row of text above the first row
/// with a weight, or with numbered nodes, is a header in other words.
fn positional_header(rows: &[Row], options: &Options, notes: &mut Notes) -> Result<Header> {
    let has_weight = |row: &Row| row.cells.iter().skip(2).any(|cell| is_number(cell));
    let has_numbered_end = |row: &Row| row.cells.iter().take(2).any(|cell| is_number(cell));
    let titles = rows.iter().take_while(|row| row.cells.len() == 1).count();
    let first = rows
        .iter()
        .position(has_weight)
        .or(rows.iter().position(has_numbered_end).filter(|&at| at == titles + 1))
        .unwrap_or(titles);
    let mut header = Header {
        names: ["from", "to", "weight"].map(String::from).into(),
        ends: [0, 1],
        skip: first,
    };
    let width = rows.iter().skip(first).map(|row| row.cells.len()).max().unwrap_or(0);
    if !options.ends.is_empty() {
        header.ends = columns::numbered(&options.ends, width)?;
    }
    match rows[..first].last() {
        Some(row) if row.cells.len() >= width.max(2) => {
            // It might as well be an edge with a bad weight, if its cells recur as nodes.
            let is_node = |name: &String| {
                rows[first..].iter().any(|it| it.cells.iter().take(2).any(|cell| cell == name))
            };
            let names_weight = row.cells[2..].iter().any(|cell| USUAL_NAMES.contains(&&*key(cell)));
            if names_weight || !row.cells[..2].iter().any(is_node) {
                if options.ends.is_empty() {
                    header.ends = columns::guess_ends(&row.cells, &rows[first..])?;
                }
                let [from, to] = header.ends.map(|column| quoted(&row.cells[column]));
                notes.push(format!("took the columns {from} and {to} as the ends"));
                return Ok(Header { names: row.cells.clone(), ..header });
            }
            header.skip = 0;
        }
        Some(row) if row.cells.len() == 1 => notes.push(format!("skipped {} as a title", row.line)),
        _ => header.skip = 0,
    }
    if !options.ends.is_empty() {
        header.names = (1..=width).map(|column| column.to_string()).collect();
        return Ok(header);
    }
    ensure!(
        width <= 3,
        "the rows have {width} columns: add a header such as \"from,to,weight\" that names them"
    );
    notes.push("no header, so the columns were taken as from, to and weight".to_owned());
    Ok(header)
}

fn read_entry(header: &Header, kept: &[usize], row: &Row) -> Result<Entry> {
    let cells = row.cells.len();
    let columns = header.names.len();
    ensure!(
        cells <= columns,
        "the row has {cells} cells for {columns} columns: quote a cell that holds the delimiter"
    );
    let end = |column: usize| match row.cells.get(column) {
        Some(name) if name.contains('\n') => {
            bail!("the name {} spans lines: is a quotation mark missing?", quoted(name))
        }
        Some(name) if !name.is_empty() => Ok(name.clone()),
        _ => bail!("the row has no {}", quoted(&header.names[column])),
    };
    let from = end(header.ends[0])?;
    let to = end(header.ends[1])?;
    if let Some(cell) = row.cells.iter().find(|cell| row.is_unclosed && cell.contains('\n')) {
        return Err(swallows_rows(cell));
    }
    let mut attributes = Attributes::default();
    for &column in kept {
        attributes.add(&header.names[column], row.cells.get(column).map_or("", |it| it));
    }
    // Gephi writes Directed or Undirected in a column called Type.
    let by_type = attributes.get(&["type"]).filter(|kind| key(kind).ends_with("directed"));
    let directed = by_type.map(|value| truth("directed", value)).transpose()?;
    Ok(Entry { directed, line: Some(row.line), ..Entry::new(&from, &to, attributes) })
}

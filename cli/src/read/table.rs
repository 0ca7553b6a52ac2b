//! Edge lists in CSV, TSV and their kin: one edge a row, with or without a header.

use anyhow::{Context, Result, bail, ensure};

use super::document::{Attributes, Document, DocumentEdge, key, truth};
use super::number::is_number;
use super::text::Lines;
use super::weights::USUAL_NAMES;
use super::{Line, Notes};
use crate::terminal::quoted;

/// Names for the two ends of an edge, as [`key`] spells them. None is likely to name a node.
const END_COLUMNS: [[&str; 2]; 14] = [
    ["source", "target"],
    ["source", "destination"],
    ["source", "dest"],
    ["source", "sink"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["tail", "head"],
    ["node1", "node2"],
    ["nodea", "nodeb"],
    ["fromnode", "tonode"],
    ["sourceid", "targetid"],
    ["origin", "destination"],
    ["aend", "zend"],
];
const DELIMITERS: [u8; 5] = [b'\t', b';', b',', b'|', b' '];
/// The delimiter and the header must show within this many rows.
const ROWS_TO_SNIFF: usize = 50;
const MAX_COLUMNS: usize = 1024;

struct Row {
    cells: Vec<String>,
    line: Line,
}

/// What the columns mean.
struct Header {
    names: Vec<String>,
    ends: [usize; 2],
    /// How many rows come before the first edge.
    skip: usize,
}

pub fn parse(text: &str, notes: &mut Notes) -> Result<Document> {
    let lines = Lines::new(text);
    let sample = |delimiter| {
        rows(text, &lines, delimiter).take(ROWS_TO_SNIFF).map_while(Result::ok).collect::<Vec<_>>()
    };
    let samples = DELIMITERS.map(|delimiter| (delimiter, sample(delimiter)));
    let named =
        samples.iter().find_map(|(delimiter, rows)| Some((*delimiter, rows, named_header(rows)?)));
    let (delimiter, sample, header) = match named {
        Some(found) => found,
        None => {
            let is_split = |rows: &[Row]| {
                rows.iter().filter(|row| row.cells.len() > 1).count() * 2 > rows.len()
            };
            let found = samples.iter().find(|(_, rows)| is_split(rows));
            let (delimiter, rows) =
                found.context("found no edge list: expected rows such as \"from,to,weight\"")?;
            (*delimiter, rows, positional_header(rows, notes)?)
        }
    };
    if let Some(title) = sample[..header.skip].split_last().and_then(|(_, above)| above.first()) {
        notes.push(format!("skipped the text above the header, from {}", title.line));
    }

    let mut document = Document::default();
    document.may_group_by_points = delimiter == b';';
    for row in rows(text, &lines, delimiter).skip(header.skip) {
        let row = row?;
        // Joining two files repeats the header.
        if row.cells != header.names {
            let edge = read_edge(&header, &row).context(row.line)?;
            document.add_edge(edge)?;
        }
    }
    document.default_weight = only_numeric_column(&header, &document);
    document.add_nodes_of_edges(notes)?;
    Ok(document)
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
        (!cells.is_empty() && !is_comment && !is_hint).then_some(Ok(Row { cells, line }))
    })
}

/// After a space, a quotation mark is no longer special to a CSV parser.
fn unquote(cell: &str) -> &str {
    let trimmed = cell.trim();
    let inner = trimmed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|_| cell.starts_with(' ')).unwrap_or(trimmed).trim()
}

/// The first row that has known names for both ends, and no number.
fn named_header(rows: &[Row]) -> Option<Header> {
    let has_number = |row: &Row| row.cells.iter().any(|cell| is_number(cell));
    rows.iter().enumerate().filter(|(_, row)| !has_number(row)).find_map(|(index, row)| {
        let column = |name| row.cells.iter().position(|cell| key(cell) == name);
        let ends = END_COLUMNS.iter().find_map(|&[from, to]| Some([column(from)?, column(to)?]))?;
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
fn positional_header(rows: &[Row], notes: &mut Notes) -> Result<Header> {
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
    match rows[..first].last() {
        Some(row) if row.cells.len() >= width.max(2) => {
            // It might as well be an edge with a bad weight, if its cells recur as nodes.
            let is_node = |name: &String| {
                rows[first..].iter().any(|it| it.cells.iter().take(2).any(|cell| cell == name))
            };
            let names_weight = row.cells[2..].iter().any(|cell| USUAL_NAMES.contains(&&*key(cell)));
            if names_weight || !row.cells[..2].iter().any(is_node) {
                notes.push(format!(
                    "took the columns {} and {} as the ends",
                    quoted(&row.cells[0]),
                    quoted(&row.cells[1])
                ));
                return Ok(Header { names: row.cells.clone(), ..header });
            }
            header.skip = 0;
        }
        Some(row) if row.cells.len() == 1 => notes.push(format!("skipped {} as a title", row.line)),
        _ => header.skip = 0,
    }
    ensure!(
        width <= 3,
        "the rows have {width} columns: add a header such as \"from,to,weight\" that names them"
    );
    notes.push("no header, so the columns were taken as from, to and weight".to_owned());
    Ok(header)
}

fn read_edge(header: &Header, row: &Row) -> Result<DocumentEdge> {
    let (cells, columns) = (row.cells.len(), header.names.len());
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
    let mut attributes = Attributes::default();
    for (column, (name, cell)) in header.names.iter().zip(&row.cells).enumerate() {
        let is_rows = cell
            .lines()
            .skip(1)
            .any(|line| line.matches(['\t', ';', ',', '|']).count() + 1 >= columns);
        ensure!(
            !is_rows,
            "the cell {} swallows other rows: is a quotation mark missing?",
            quoted(cell)
        );
        if !header.ends.contains(&column) {
            attributes.add(name, cell);
        }
    }
    // Gephi writes Directed or Undirected in a column called Type.
    let by_type = attributes.get(&["type"]).filter(|kind| key(kind).ends_with("directed"));
    let directed = attributes
        .get(&["directed"])
        .or(by_type)
        .map(|value| truth("directed", value))
        .transpose()?;
    Ok(DocumentEdge {
        ends: [end(header.ends[0])?, end(header.ends[1])?],
        directed,
        attributes,
        line: Some(row.line),
    })
}

/// A table with just one column of free numbers leaves no doubt about its weights.
fn only_numeric_column(header: &Header, document: &Document) -> Option<String> {
    let is_reserved = |name: &str| {
        ["", "id", "unnamed0", "back", "risk", "risks", "srlg", "srlgs", "directed"]
            .contains(&&*key(name))
    };
    let is_numeric = |name: &str| {
        document.edges.iter().any(|edge| edge.attributes.get(&[name]).is_some_and(is_number))
    };
    let mut numeric = header.names.iter().filter(|name| !is_reserved(name) && is_numeric(name));
    numeric.next().filter(|_| numeric.next().is_none()).cloned()
}

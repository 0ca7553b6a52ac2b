//! halp's tables: a header, and then a row for each hyperarc with its tails, its heads and a weight.

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result, bail, ensure};
use itertools::Itertools;
use twinpath::NodeId;

use super::{Hyperarc, Hypergraph, check_incidences};
use crate::read::attributes::{Attributes, key};
use crate::read::{Line, Notes, names, number};
use crate::terminal::{counted, quoted};

/// halp's own come first, but its callers may choose others.
const BETWEEN_COLUMNS: [char; 5] = ['\t', ';', ',', '|', ' '];
const BETWEEN_NAMES: [char; 4] = [',', ';', '|', '+'];
const MOST_TITLE_LINES: usize = 10;
/// Lists must show within this many rows. A longer table has too many edges anyway.
const ROWS_TO_SNIFF: usize = 1 << 16;

pub struct Table<'a> {
    text: &'a str,
    header: Line,
    between_columns: char,
}

impl<'a> Table<'a> {
    /// A table under the header that halp writes.
    pub fn find(text: &'a str) -> Option<Self> {
        let mut headers = lines(text).take(MOST_TITLE_LINES).cartesian_product(BETWEEN_COLUMNS);
        let is_header = |keys: &[String]| match keys {
            [tail, head, rest @ ..] => {
                matches!([&**tail, &**head], ["tail", "head"] | ["tails", "heads"])
                    && (rest.is_empty() || rest == ["weight"])
            }
            _ => false,
        };
        let found = headers.find(|&((_, line), mark)| is_header(&keys(line, mark)));
        found.map(|((header, _), between_columns)| Self { text, header, between_columns })
    }

    /// halp ignores its first line, whatever that says.
    pub fn assume(text: &'a str, notes: &mut Notes) -> Result<Self> {
        if let Some(table) = Self::find(text) {
            return Ok(table);
        }
        let (header, line) = lines(text).next().context("the file has no rows")?;
        let between_columns = BETWEEN_COLUMNS.into_iter().find(|&it| line.contains(it));
        notes.push(format!("took {} as the header, as halp does", quoted(line)));
        Ok(Self { text, header, between_columns: between_columns.unwrap_or('\t') })
    }

    /// Whether it cannot be a table of links between nodes whose names have commas.
    pub fn has_hyperarcs(&self) -> bool {
        let lacks_tails = |cells: &[String]| cells.len() > 1 && cells[0].is_empty();
        self.evident_mark().is_some()
            || self.rows().take(ROWS_TO_SNIFF).any(|it| lacks_tails(&it.1))
    }

    fn marks(&self) -> impl Iterator<Item = char> {
        BETWEEN_NAMES.into_iter().filter(|&mark| mark != self.between_columns)
    }

    /// The mark of a list that has a name which also stands alone. "Paris, Texas" is no list beside
    /// "Paris", so after a space, or with a mark that is not halp's own, all its names must.
    fn evident_mark(&self) -> Option<char> {
        let sides = self.rows().take(ROWS_TO_SNIFF).flat_map(|it| it.1.into_iter().take(2));
        let sides: HashSet<_> = sides.filter(|it| !it.is_empty()).collect();
        let is_list = |side: &str, mark: char| {
            let mut alone = side.split(mark).map(|name| sides.contains(name.trim()));
            let is_usual = mark != '+' && !side.contains(&format!("{mark} "));
            if is_usual { alone.any(|it| it) } else { alone.all(|it| it) }
        };
        self.marks().find(|&mark| sides.iter().any(|it| it.contains(mark) && is_list(it, mark)))
    }

    /// Joining two files repeats the header.
    fn rows(&self) -> impl Iterator<Item = (Line, Vec<String>)> {
        let rows = lines(self.text).skip_while(|it| it.0.0 < self.header.0);
        let mut rows = rows.map(|(line, text)| (line, cells(text, self.between_columns)));
        let header = rows.next().unwrap_or((self.header, Vec::new())).1;
        rows.filter(move |(_, cells)| !cells.is_empty() && *cells != header)
    }

    pub fn parse(&self, notes: &mut Notes) -> Result<Hypergraph> {
        let mark = self.evident_mark().or(self.marks().next()).unwrap_or(BETWEEN_NAMES[0]);
        let mut reader = Reader { mark, ..Reader::default() };
        for (line, cells) in self.rows() {
            reader.row(line, &cells).context(line)?;
        }
        if let Some(first) = reader.repeats.first() {
            notes.push(format!(
                "{}, such as {first}, repeated an earlier edge; as in halp, that is one edge, \
                 with one number and the last weight",
                counted(reader.repeats.len(), "row")
            ));
        }
        let document = &mut reader.graph.document;
        document.may_group_by_points = self.between_columns == ';';
        notes.extend(names::look_alikes(document.nodes.iter().map(|(node, _)| &node.name)));
        Ok(reader.graph)
    }
}

/// Refuses the tables of halp and its users that could pass for an edge list, but are none.
pub fn refuse_relatives(text: &str) -> Result<()> {
    let header = lines(text).next().map(|(_, line)| keys(line, '\t')).unwrap_or_default();
    match header.iter().map(String::as_str).filter(|it| !it.is_empty()).collect_vec()[..] {
        ["nodeset" | "nodes", "weight"] | ["nodeset"] => {
            bail!("this is halp's undirected hypergraph; routes need edges with tails and heads")
        }
        ["tail", "head", "posreg", "negreg", ..] => bail!(
            "this is a pathway table with regulators, which is not read: write it in halp's form, \
             with any positive regulators among the tails"
        ),
        _ => Ok(()),
    }
}

fn lines(text: &str) -> impl Iterator<Item = (Line, &str)> {
    (1..).map(Line).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty())
}

fn keys(line: &str, mark: char) -> Vec<String> {
    cells(line, mark).iter().map(|cell| key(cell)).collect()
}

/// Without the blank ones at the end. halp has no quoting, but a spreadsheet adds that to lists.
fn cells(line: &str, mark: char) -> Vec<String> {
    let is_quoted = line.contains('"') && line.matches('"').count().is_multiple_of(2);
    let mut cells = if is_quoted {
        let mut reader = csv::ReaderBuilder::new();
        reader.delimiter(mark as u8).has_headers(false).buffer_capacity(256);
        let record = reader.from_reader(line.as_bytes()).into_records().flatten().next();
        record.iter().flatten().map(|cell| cell.trim().to_owned()).collect_vec()
    } else {
        line.split(mark).map(|cell| cell.trim().to_owned()).collect_vec()
    };
    cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
    cells
}

#[derive(Default)]
struct Reader {
    graph: Hypergraph,
    /// What stands between names.
    mark: char,
    /// By sorted tails and heads.
    positions: HashMap<[Vec<NodeId>; 2], usize>,
    repeats: Vec<Line>,
    incidences: usize,
}

impl Reader {
    fn row(&mut self, line: Line, cells: &[String]) -> Result<()> {
        let (tails, heads, weight) = match cells {
            [tails, heads] => (tails, heads, "1"),
            [tails, heads, weight] => (tails, heads, &**weight),
            _ => bail!(
                "expected tails, heads and a weight, found {}",
                counted(cells.len(), "column")
            ),
        };
        ensure!(
            number::is_number(weight) || number::is_infinite(weight),
            "the weight {} is not a number",
            quoted(weight)
        );
        let attributes = Attributes::default().with("weight", weight);
        let hyperarc = Hyperarc { tails: self.side(tails)?, heads: self.side(heads)?, label: None };
        let sets = [&hyperarc.tails, &hyperarc.heads]
            .map(|side| side.iter().copied().sorted().dedup().collect());
        let next = self.positions.len();
        let position = *self.positions.entry(sets).or_insert(next);
        if position == next {
            self.graph.add(hyperarc, attributes)?.line = Some(line);
        } else {
            let entry = &mut self.graph.document.entries[position];
            entry.attributes = attributes;
            entry.line = Some(line);
            self.repeats.push(line);
        }
        Ok(())
    }

    fn side(&mut self, list: &str) -> Result<Vec<NodeId>> {
        let names = list.split(self.mark).map(str::trim).filter(|name| !name.is_empty());
        let node = |name| {
            self.incidences += 1;
            check_incidences(self.incidences)?;
            self.graph.node(name)
        };
        names.map(node).collect()
    }
}

//! halp's tables: a header, and then a row for each hyperarc with its tails, its heads and a weight.

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result, bail, ensure};
use itertools::Itertools;
use twinpath::NodeId;

use super::{Hyperarc, Hypergraph, check_incidences};
use crate::read::attributes::{Attributes, key};
use crate::read::{Line, Notes, names, totals};
use crate::terminal::{counted, quoted};

/// halp's own come first, but its callers may choose others.
const BETWEEN_COLUMNS: [char; 5] = ['\t', ';', ',', '|', ' '];
const BETWEEN_NAMES: [char; 3] = [',', ';', '|'];
const MOST_COLUMNS: usize = 64;
const MOST_TITLE_LINES: usize = 10;
/// Lists must show within this many rows.
const ROWS_TO_SNIFF: usize = 1 << 16;

pub struct Table<'a> {
    text: &'a str,
    header: Line,
    between_columns: char,
    /// A spreadsheet may have moved halp's columns, or added others.
    columns: Vec<String>,
    /// Those of the tails and of the heads.
    sides: [usize; 2],
}

impl<'a> Table<'a> {
    /// A table whose header names tails and heads.
    pub fn find(text: &'a str) -> Option<Self> {
        let mut headers = lines(text).take(MOST_TITLE_LINES).cartesian_product(BETWEEN_COLUMNS);
        headers.find_map(|((header, line), between_columns)| {
            let mut columns = cells(line, between_columns);
            columns.extend((columns.len() == 2).then(|| "weight".to_owned()));
            let column = |name| columns.iter().position(|it| key(it).trim_end_matches('s') == name);
            let sides = [column("tail")?, column("head")?];
            let is_header = !line.starts_with('#') && columns.len() <= MOST_COLUMNS;
            is_header.then_some(Self { text, header, between_columns, columns, sides })
        })
    }

    /// halp ignores its first line, whatever that says.
    pub fn assume(text: &'a str, notes: &mut Notes) -> Result<Self> {
        if let Some(table) = Self::find(text) {
            return Ok(table);
        }
        let (header, line) = lines(text).next().context("the file has no rows")?;
        let between_columns =
            BETWEEN_COLUMNS.into_iter().find(|&it| line.contains(it)).unwrap_or('\t');
        notes.push(format!("took {} as the header, as halp does", quoted(line)));
        let columns = ["tail", "head", "weight"].map(str::to_owned).into();
        Ok(Self { text, header, between_columns, columns, sides: [0, 1] })
    }

    pub fn has_halps_columns(&self) -> bool {
        self.sides == [0, 1] && self.columns[2..].iter().all(|name| key(name) == "weight")
    }

    /// Whether it cannot be a table of links between nodes whose names have commas. "Paris, Texas" is
    /// no list beside "Paris", so after a space, in quotes or with another mark, all its names must stand
    /// alone. Only with halp's own tabs is a blank first cell more than a slip.
    pub fn has_hyperarcs(&self) -> bool {
        let sides = self.sample();
        let in_quotes: HashSet<_> = lines(self.text)
            .flat_map(|it| it.1.split('"').skip(1).step_by(2))
            .map(str::trim)
            .collect();
        let is_list = |(side, mark): (&String, char)| {
            let mut alone = side.split(mark).map(|name| sides.contains(name.trim()));
            let is_usual = mark == ',' && !side.contains(", ") && !in_quotes.contains(&**side);
            side.contains(mark) && if is_usual { alone.any(|it| it) } else { alone.all(|it| it) }
        };
        let lacks_tails = |(_, cells): (_, Vec<String>)| matches!(&cells[..], [tails, heads, ..] if tails.is_empty() && !heads.is_empty());
        let is_halps = self.has_halps_columns() && self.between_columns == '\t';
        sides.iter().cartesian_product(BETWEEN_NAMES).any(is_list)
            || is_halps && self.rows().take(ROWS_TO_SNIFF).any(lacks_tails)
    }

    /// The cells with tails or heads.
    fn sample(&self) -> HashSet<String> {
        let sides = |(_, cells): (_, Vec<String>)| self.sides.map(|at| cells.get(at).cloned());
        let sides = self.rows().take(ROWS_TO_SNIFF).flat_map(sides).flatten();
        sides.filter(|it| !it.is_empty()).collect()
    }

    /// What stands between names: the mark beside which most of them also stand alone, or else a comma.
    fn mark(&self) -> char {
        let sides = self.sample();
        let alone = |&mark: &char| {
            let names = sides.iter().filter(|it| it.contains(mark)).flat_map(|it| it.split(mark));
            names.filter(|name| sides.contains(name.trim())).count()
        };
        // Of equals, the last is taken.
        BETWEEN_NAMES.into_iter().rev().max_by_key(alone).unwrap_or(',')
    }

    /// Joining two files repeats the header.
    fn rows(&self) -> impl Iterator<Item = (Line, Vec<String>)> {
        let rows = lines(self.text).skip_while(|it| it.0.0 < self.header.0);
        let mut rows = rows.map(|(line, text)| (line, cells(text, self.between_columns)));
        let header = rows.next().unwrap_or((self.header, Vec::new())).1;
        rows.filter(move |(_, cells)| !cells.is_empty() && *cells != header)
    }

    /// A weight is 1 if it is missing, unless the table has other columns that could hold it.
    fn attributes(&self, cells: &[String]) -> Attributes {
        let named = self.columns.iter().zip(cells).enumerate();
        let others = named.filter(|(at, _)| !self.sides.contains(at));
        let attributes: Attributes = others.map(|(_, (name, cell))| (&**name, &**cell)).collect();
        let is_missing = self.has_halps_columns() && attributes.get(&["weight"]).is_none();
        if is_missing { attributes.with("weight", "1") } else { attributes }
    }

    pub fn parse(&self, notes: &mut Notes) -> Result<Hypergraph> {
        let mark = self.mark();
        notes.extend((mark != ',').then(|| format!("took \"{mark}\" to separate names")));
        let mut reader = Reader { mark, ..Reader::default() };
        // Here a row without tails is an edge like any other.
        let has_tails =
            |cells: &[String]| cells.get(self.sides[0]).is_some_and(|it| !it.is_empty());
        let totals = totals::find(|| self.rows().filter(|it| has_tails(&it.1)), self.sides, notes);
        for (line, cells) in self.rows().filter(|(line, _)| !totals.contains(&line.0)) {
            reader.row(self, line, &cells).context(line)?;
        }
        if let Some(first) = reader.repeats.first() {
            notes.push(format!(
                "{}, such as {first}, repeated an earlier edge; as in halp, that is one edge, \
                 with one number and the last weight",
                counted(reader.repeats.len(), "row")
            ));
        }
        let document = &mut reader.graph.document;
        let mut names = document.nodes.iter().map(|(node, _)| &node.name);
        notes.extend(names.find(|name| name.contains([';', '|'])).map(|name| {
            format!("took {} as one name; separate several by \"{mark}\"", quoted(name))
        }));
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
    fn row(&mut self, table: &Table<'_>, line: Line, cells: &[String]) -> Result<()> {
        let most = table.columns.len();
        ensure!(
            (2..=most).contains(&cells.len()),
            "expected from 2 to {most} columns, found {}",
            cells.len()
        );
        let attributes = table.attributes(cells);
        let [tails, heads] = table.sides.map(|at| cells.get(at).map_or("", String::as_str));
        let hyperarc = Hyperarc { tails: self.side(tails)?, heads: self.side(heads)?, label: None };
        let sets = [&hyperarc.tails, &hyperarc.heads]
            .map(|side| side.iter().copied().sorted().dedup().collect());
        let next = self.positions.len();
        let position = *self.positions.entry(sets).or_insert(next);
        if position == next {
            self.graph.add(hyperarc, attributes)?.line = Some(line);
        } else {
            let entry = &mut self.graph.document.entries[position];
            entry.attributes.remove("weight");
            attributes.iter().for_each(|(name, value)| entry.attributes.add(name, value));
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

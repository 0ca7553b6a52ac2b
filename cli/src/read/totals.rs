//! Rows of totals, which a spreadsheet puts among a table's edges.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::document::{Document, Entry};
use super::number::{self, is_number};
use super::{Line, Notes};
use crate::terminal::{counted, quoted};

/// What spreadsheets and their users call such a row, in lower case.
const LABELS: &str = "total totals subtotal subtotals sum sums average mean count summe gesamt \
    gesamtsumme zwischensumme ergebnis gesamtergebnis mittelwert somme totaux moyenne totale totaal \
    totales totalt suma soma summa razem celkem toplam итого итог всего сумма 合計 合计 总计 総計 합계";

fn labels_in(cell: &str) -> impl Iterator<Item = String> {
    let words = cell.split(|it: char| !it.is_alphanumeric() && !matches!(it, '_' | '-'));
    let words =
        words.filter(|word| !word.is_empty() && !word.contains(|it: char| it.is_ascii_digit()));
    words.map(str::to_lowercase).filter(|word| LABELS.split(' ').any(|label| label == word))
}

/// A row with such a label that lacks an end, or that begins with the label and has only figures after it.
struct Candidate {
    line: Line,
    cells: Vec<String>,
    /// That of the label.
    column: usize,
}

impl Candidate {
    fn label(&self) -> &str {
        &self.cells[self.column]
    }
}

fn lacks_end(cells: &[String], ends: [usize; 2]) -> bool {
    ends.iter().any(|&at| cells.get(at).is_none_or(String::is_empty))
}

fn label_column(cells: &[String], ends: [usize; 2]) -> Option<usize> {
    let is_label = |cell: &String| labels_in(cell).next().is_some();
    if lacks_end(cells, ends) {
        return cells.iter().position(is_label);
    }
    let mut filled = cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty());
    let (column, label) = filled.next().filter(|(_, cell)| is_label(cell))?;
    filled.all(|(_, cell)| is_figure(cell) || cell == label).then_some(column)
}

/// The lines of the rows of totals. A node or a carrier may be called "Total" as well. So a row with two
/// ends counts only if it adds up and does not join two known nodes, and no row counts whose label is
/// an end of an edge.
pub fn find<R: Iterator<Item = (Line, Vec<String>)>>(
    rows: impl Fn() -> R,
    ends: [usize; 2],
    notes: &mut Notes,
) -> BTreeSet<usize> {
    let candidate = |(line, cells): (_, Vec<_>)| {
        label_column(&cells, ends).map(|column| Candidate { line, cells, column })
    };
    let mut candidates: Vec<_> = rows().filter_map(candidate).collect();
    if candidates.is_empty() {
        return BTreeSet::new();
    }
    let ordinary = rows().filter(|(_, cells)| label_column(cells, ends).is_none());
    let nodes: HashSet<_> =
        ordinary.flat_map(|(_, cells)| ends.map(|at| cells.get(at).cloned())).flatten().collect();
    let of_nodes: HashSet<_> = nodes.iter().flat_map(|it| labels_in(it)).collect();
    candidates.retain(|it| {
        !ends.contains(&it.column) || !labels_in(it.label()).any(|it| of_nodes.contains(&it))
    });
    let sums = adding_up(rows(), ends);
    let could_be_edge = |it: &Candidate| {
        let joins_nodes = || ends.iter().all(|&at| nodes.contains(&it.cells[at]));
        !lacks_end(&it.cells, ends) && (!sums.contains(&it.line.0) || joins_nodes())
    };
    let named = candidates.iter().filter(|it| ends.contains(&it.column) && could_be_edge(it));
    let named: HashSet<_> = named.map(Candidate::label).collect();
    let (edges, totals): (Vec<_>, Vec<_>) = candidates.iter().partition(|it| {
        could_be_edge(it) || named.contains(it.label()) && !lacks_end(&it.cells, ends)
    });
    notes.extend(totals.first().map(|first| {
        let rows = counted(totals.len(), "row");
        format!("skipped {rows} of totals, from {} on {}", quoted(first.label()), first.line)
    }));
    notes.extend(edges.first().map(|it| {
        format!(
            "took {} with {} as an edge: remove it if it is a total",
            it.line,
            quoted(it.label())
        )
    }));
    totals.iter().map(|it| it.line.0).collect()
}

/// The labelled rows with a figure that is the sum of its column: of all above, or since the last such row.
fn adding_up(rows: impl Iterator<Item = (Line, Vec<String>)>, ends: [usize; 2]) -> HashSet<usize> {
    let mut lines = HashSet::new();
    let mut sums = HashMap::<_, [f64; 2]>::new();
    for (line, cells) in rows {
        let others = cells.iter().enumerate().filter(|(column, _)| !ends.contains(column));
        let mut figures = others.filter_map(|(column, cell)| Some((column, figure(cell)?)));
        if label_column(&cells, ends).is_none() {
            for (column, value) in figures {
                sums.entry(column).or_default().iter_mut().for_each(|sum| *sum += value);
            }
            continue;
        }
        let adds_up = |(column, value)| {
            sums.get(&column).is_some_and(|it| it.iter().any(|&sum| is_near(value, sum)))
        };
        lines.extend(figures.any(adds_up).then_some(line.0));
        sums.values_mut().for_each(|[_, since]| *since = 0.0);
    }
    lines
}

fn figure(text: &str) -> Option<f64> {
    number::parse(text, None, false).ok()
}

/// A spreadsheet adds its figures before it rounds them.
fn is_near(value: f64, sum: f64) -> bool {
    value > 0.0 && (value - sum).abs() <= value * 1e-3
}

/// A number, perhaps with what it counts, or a mark for none.
fn is_figure(cell: &str) -> bool {
    cell.split_whitespace().next().is_some_and(is_number) || !cell.contains(char::is_alphanumeric)
}

/// A last row under another label or none, or a labelled row with words in it, may be a true edge. So it
/// is kept, but not in silence.
pub fn suspect(document: &Document) -> Option<String> {
    let entries = &document.entries[..];
    let is_labelled = |it: &Entry| it.ends.iter().any(|end| labels_in(end).next().is_some());
    let labelled = entries.iter().position(is_labelled).map(|at| &entries[..=at]);
    labelled.into_iter().chain([entries]).find_map(suspect_last)
}

fn suspect_last(entries: &[Entry]) -> Option<String> {
    let (last, others) = entries.split_last().filter(|(_, others)| others.len() > 2)?;
    let is_new = |end: &String| !others.iter().any(|entry| entry.ends.contains(end));
    let is_sum = |(name, text): &(&str, &str)| {
        let column = others.iter().filter_map(|it| figure(it.attributes.get(&[name])?));
        let (count, sum) = column.fold((0, 0.0), |(count, sum), it| (count + 1, sum + it));
        count > 2 && figure(text).is_some_and(|it| is_near(it, sum))
    };
    let line = last.line.filter(|_| last.ends.iter().any(is_new))?;
    let (name, _) = last.attributes.iter().find(is_sum)?;
    Some(format!(
        "took {line} as an edge, but its {} is the sum of the rows above: remove it if it is a total",
        quoted(name)
    ))
}

//! Rows of totals, which a spreadsheet puts among a table's edges.

use std::collections::{BTreeSet, HashSet};

use super::document::Document;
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

/// The lines of the rows that begin with such a label and have only figures after it. A node may be
/// called "sum" as well, which shows where it is an end in another kind of row.
pub fn find(
    rows: impl Iterator<Item = (Line, Vec<String>)>,
    ends: [usize; 2],
    notes: &mut Notes,
) -> BTreeSet<usize> {
    let mut candidates = Vec::new();
    let mut of_nodes = HashSet::new();
    for (line, cells) in rows {
        let is_label = |cell: &String| labels_in(cell).next().is_some();
        let mut filled = cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty());
        let first = filled.next().filter(|(_, cell)| is_label(cell));
        let is_rest = |label: &String, cell: &String| is_figure(cell) || cell == label;
        match first.filter(|(_, label)| filled.all(|(_, cell)| is_rest(label, cell))) {
            Some((column, label)) => candidates.push((line, ends.contains(&column), label.clone())),
            None => of_nodes
                .extend(ends.iter().flat_map(|&at| cells.get(at)).flat_map(|it| labels_in(it))),
        }
    }
    candidates
        .retain(|(_, is_end, label)| !is_end || !labels_in(label).any(|it| of_nodes.contains(&it)));
    if let Some((line, _, label)) = candidates.first() {
        let rows = counted(candidates.len(), "row");
        notes.push(format!("skipped {rows} of totals, from {} on {line}", quoted(label)));
    }
    candidates.iter().map(|(line, ..)| line.0).collect()
}

/// A number, perhaps with what it counts, or a mark for none.
fn is_figure(cell: &str) -> bool {
    cell.split_whitespace().next().is_some_and(is_number) || !cell.contains(char::is_alphanumeric)
}

/// A last row under another label, or none, may be a true edge. So it is kept, but not in silence.
pub fn suspect(document: &Document) -> Option<String> {
    let (last, others) = document.entries.split_last().filter(|(_, others)| others.len() > 2)?;
    let is_new = |end: &String| !others.iter().any(|entry| entry.ends.contains(end));
    let figure = |text: &str| number::parse(text, None, false).ok();
    let is_sum = |(name, text): &(&str, &str)| {
        let column = others.iter().filter_map(|it| figure(it.attributes.get(&[name])?));
        let (count, sum) = column.fold((0, 0.0), |(count, sum), it| (count + 1, sum + it));
        count > 2 && figure(text).is_some_and(|it| it > 0.0 && (it - sum).abs() <= it * 1e-6)
    };
    let line = last.line.filter(|_| last.ends.iter().any(is_new))?;
    let (name, _) = last.attributes.iter().find(is_sum)?;
    Some(format!(
        "took {line} as an edge, but its {} is the sum of the rows above: remove it if it is a total",
        quoted(name)
    ))
}

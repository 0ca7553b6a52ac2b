//! REPETITA: a table of nodes, known by their positions, and a table of directions.

use anyhow::{Context, Result, anyhow, ensure};

use crate::read::Line;
use crate::read::attributes::Attributes;
use crate::read::document::{Document, Entry, Listing};

pub fn parse(text: &str) -> Result<Document> {
    let lines = text.lines().enumerate().map(|(index, line)| (Line(index + 1), line.trim()));
    let mut lines = lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
    let mut document = Document::listing(Listing::Directions);
    read_table(&mut lines, "NODES", |_, mut attributes| {
        // Files without coordinates put every node at the origin.
        if attributes.number(&["x"]) == Some(0.0) && attributes.number(&["y"]) == Some(0.0) {
            attributes.remove("x");
        }
        document.add_node(&document.nodes.len().to_string(), attributes).map(drop)
    })?;
    read_table(&mut lines, "EDGES", |line, attributes| {
        let ends = attributes.get(&["src"]).zip(attributes.get(&["dest"]));
        let (from, to) = ends.context("expected the columns src and dest")?;
        document.add_entry(Entry { line: Some(line), ..Entry::arc(from, to, attributes.clone()) })
    })?;
    let surplus = |(line, _)| Err(anyhow!("there are more edges than EDGES says").context(line));
    lines.next().map_or(Ok(document), surplus)
}

fn read_table<'a>(
    lines: &mut impl Iterator<Item = (Line, &'a str)>,
    title: &str,
    mut add: impl FnMut(Line, Attributes) -> Result<()>,
) -> Result<()> {
    let mut next = || lines.next().with_context(|| format!("the file ends before all its {title}"));
    let (line, text) = next()?;
    let count = text.strip_prefix(title).and_then(|count| count.trim().parse::<u32>().ok());
    let count =
        count.with_context(|| format!("expected {title} and their number")).context(line)?;
    let names: Vec<_> = next()?.1.split_whitespace().collect();
    ensure!(
        names.len() <= 64 && names.iter().all(|it| it.len() <= 200),
        "the header of {title} is too long"
    );
    for _ in 0..count {
        let (line, text) = next()?;
        let cells: Vec<_> = text.split_whitespace().collect();
        if cells.len() != names.len() {
            return Err(anyhow!("expected {}", names.join(" ")).context(line));
        }
        add(line, names.iter().copied().zip(cells).collect()).context(line)?;
    }
    Ok(())
}

//! Tells a file's format from its contents.

use super::Format;

/// The words of the first lines that say something.
fn opening(text: &str) -> Vec<Vec<&str>> {
    let lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.take(1000).map(|line| line.split_whitespace().take(1000).collect()).collect()
}

pub fn format(text: &str) -> Format {
    let lines = opening(text);
    let words = lines.concat();
    let is_graph = |pair: &[&str]| {
        pair[0].starts_with("graph[") || pair[0] == "graph" && pair[1].starts_with('[')
    };
    let has_attributes = |line: &Vec<&str>| {
        line.iter().skip(2).any(|it| it.starts_with('{'))
            && line.last().is_some_and(|it| it.ends_with('}'))
    };
    match words[..] {
        [word, ..] if word.starts_with('<') => Format::Graphml,
        [word, ..] if word.starts_with(['{', '[']) => Format::Json,
        _ if words.windows(3).any(|it| it == ["LSP", "ID", "PduLen"]) => Format::Isis,
        ["NODES", count, ..] if count.parse::<u32>().is_ok() && lines[0].len() == 2 => {
            Format::Repetita
        }
        _ if words.windows(2).any(is_graph) => Format::Gml,
        _ if words.iter().any(|&word| word == "--" || word == "->") => Format::Topo,
        ["node", ..] => Format::Topo,
        [_, ..] if lines.iter().all(has_attributes) => Format::Networkx,
        _ => Format::Csv,
    }
}

/// The name of a known format that is not read, and that could pass for an edge list.
pub fn unread(text: &str) -> Option<&'static str> {
    let lines = opening(text);
    let is_remark = |line: &&Vec<&str>| {
        line[0] == "c" || line[0].starts_with(['%', '/']) || line[0] == "*" || line[0] == "*/"
    };
    let first =
        lines.iter().find(|line| !is_remark(line)).map(|line| line.join(" ").to_lowercase())?;
    let words: Vec<_> = first.split(' ').collect();
    let is_count = |word: &str| word.parse::<u64>().is_ok();
    let keyword = first.trim_start_matches("strict ").split([' ', '{']).next().unwrap_or_default();
    let opens_block = first.contains('{') && !first.contains("{'")
        || lines.get(1).is_some_and(|it| it[0].starts_with('{'));
    match words[..] {
        _ if text.starts_with("%%MatrixMarket") => Some("Matrix Market"),
        ["p", kind, nodes, edges] if !is_count(kind) && is_count(nodes) && is_count(edges) => {
            Some("DIMACS")
        }
        ["*vertices" | "*network", ..] => Some("Pajek"),
        ["?sndlib", ..] | ["nodes" | "meta", "("] => Some("SNDlib"),
        _ if first.starts_with('<')
            && lines.iter().take(3).flatten().any(|it| it.contains("sndlib.zib.de/network")) =>
        {
            Some("SNDlib")
        }
        _ if matches!(keyword, "graph" | "digraph")
            && opens_block
            && !first.contains("graph [") =>
        {
            Some("Graphviz DOT")
        }
        _ => None,
    }
}

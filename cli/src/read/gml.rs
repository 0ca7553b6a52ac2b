//! GML: nested lists of keys and values.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};

use super::attributes::{Attributes, truth};
use super::document::{Document, Entry};
use super::text::Lines;
use super::{Line, MAX_DEPTH};
use crate::terminal::quoted;

/// Longer keys are cut, since a nested attribute's name repeats all those above it.
const MAX_NAME: usize = 200;

pub fn parse(text: &str) -> Result<Document> {
    let mut parser = Parser { rest: text, ..Parser::default() };
    let lines = Lines::new(text);
    loop {
        parser.skip_blanks();
        let line = lines.at(text.len() - parser.rest.len());
        if !parser.step(line).context(line)? {
            break;
        }
    }
    ensure!(parser.graphs > 0, "found no \"graph [\" in the file");
    let Parser { mut document, directed, .. } = parser;
    // Ids are numbers, so `+1` and `01` are the node `1`, unless another is spelt just so.
    let names = document.nodes.iter().map(|(node, _)| node.name.clone());
    let numbered: HashMap<i64, _> = names.filter_map(|it| Some((it.parse().ok()?, it))).collect();
    let mut entries = std::mem::take(&mut document.entries);
    for entry in &mut entries {
        entry.directed = entry.directed.or(directed);
        for end in entry.ends.iter_mut().filter(|end| !document.knows(end)) {
            if let Some(name) = end.parse().ok().and_then(|number| numbered.get(&number)) {
                end.clone_from(name);
            }
        }
    }
    document.entries = entries;
    Ok(document)
}

#[derive(Default)]
struct Parser<'a> {
    rest: &'a str,
    /// The keys of the lists that are open.
    path: Vec<String>,
    /// The node or edge that is open, and where it began.
    item: Option<(Attributes, Line)>,
    graphs: usize,
    directed: Option<bool>,
    document: Document,
}

enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Text(&'a str),
}

impl<'a> Parser<'a> {
    /// Reads a key with its value, or the end of a list. Returns false at the end of the file.
    fn step(&mut self, line: Line) -> Result<bool> {
        let key = match self.token()? {
            None if self.path.is_empty() => return Ok(false),
            None => bail!("the file ends inside {}: a ] is missing", quoted(&self.path.join(" "))),
            Some(Token::Close) => return self.close().map(|()| true),
            Some(Token::Word(key))
                if key.starts_with(|it: char| it.is_alphabetic() || it == '_') =>
            {
                key
            }
            Some(Token::Word(other) | Token::Text(other)) => {
                bail!("expected a key, found {}", quoted(other))
            }
            Some(Token::Open) => bail!("expected a key, found ["),
        };
        match self.token()? {
            Some(Token::Open) => self.open(key, line)?,
            Some(Token::Word(value)) => self.value(key, value)?,
            Some(Token::Text(value)) => {
                self.value(key, &html_escape::decode_html_entities(value))?
            }
            Some(Token::Close) | None => bail!("{} has no value", quoted(key)),
        }
        Ok(true)
    }

    fn open(&mut self, key: &str, line: Line) -> Result<()> {
        ensure!(self.path.len() < MAX_DEPTH, "lists are nested more than {MAX_DEPTH} deep");
        self.path.push(key.to_lowercase().chars().take(MAX_NAME).collect());
        match &self.path[..] {
            [graph] if graph == "graph" => self.graphs += 1,
            [graph, kind] if graph == "graph" && (kind == "node" || kind == "edge") => {
                self.item = Some((Attributes::default(), line));
            }
            _ => {}
        }
        ensure!(
            self.graphs <= 1,
            "the file has more than one graph: save each in a file of its own"
        );
        Ok(())
    }

    fn value(&mut self, key: &str, value: &str) -> Result<()> {
        if value == "_networkx_list_start" {
            // It only marks a list of one.
        } else if let Some((attributes, _)) = &mut self.item {
            let outer =
                self.path[2..].iter().flat_map(|name| name.chars().chain(['.'])).take(MAX_NAME);
            attributes.add(&(outer.collect::<String>() + key), value);
        } else if self.path == ["graph"] && key.eq_ignore_ascii_case("directed") {
            self.directed = Some(truth("directed", value)?);
        }
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        let kind = self.path.pop().context("this ] closes nothing")?;
        let Some((mut attributes, line)) = self.item.take_if(|_| self.path.len() == 1) else {
            return Ok(());
        };
        let mut take = |name: &str| match attributes.all(name)[..] {
            [value] => {
                let value = value.to_owned();
                attributes.remove(name);
                Ok(value)
            }
            _ => Err(anyhow::anyhow!("the {kind} that starts on {line} needs exactly one {name}")),
        };
        if kind == "node" {
            let id = take("id")?;
            return self.document.add_node(&id, attributes).map(drop);
        }
        let ends = [take("source")?, take("target")?];
        self.document.add_entry(Entry { ends, attributes, line: Some(line), ..Entry::default() })
    }

    fn skip_blanks(&mut self) {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest.split_once('\n').map_or("", |(_, after)| after).trim_start();
        }
    }

    fn token(&mut self) -> Result<Option<Token<'a>>> {
        self.skip_blanks();
        let (token, rest) = match self.rest.chars().next() {
            None => return Ok(None),
            Some('[') => (Token::Open, &self.rest[1..]),
            Some(']') => (Token::Close, &self.rest[1..]),
            Some('"') => {
                let (text, rest) = self.rest[1..]
                    .split_once('"')
                    .context("a string has no closing quotation mark")?;
                (Token::Text(text), rest)
            }
            Some(_) => {
                let end =
                    self.rest.find(|it: char| it.is_whitespace() || matches!(it, '[' | ']' | '"'));
                let (word, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
                (Token::Word(word), rest)
            }
        };
        self.rest = rest;
        Ok(Some(token))
    }
}

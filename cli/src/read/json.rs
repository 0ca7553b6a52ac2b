//! Node-link JSON, as NetworkX, D3 and NetJSON write it.

use anyhow::{Context, Result, bail};
use serde_json::{Map, Value};

use super::Notes;
use super::document::{Attributes, Document, DocumentEdge, truth};

/// Longer names are cut, since a nested attribute's name repeats all those above it.
const MAX_NAME: usize = 200;

pub fn parse(text: &str, notes: &mut Notes) -> Result<Document> {
    let root: Value = serde_json::from_str(&without_nan(text)).context("not valid JSON")?;
    let root = graph_in(&root)?;
    let list = |key| {
        root.get(key)
            .map(|it| it.as_array().with_context(|| format!("\"{key}\" is not a list")))
            .transpose()
    };
    let edges = match (list("links")?, list("edges")?) {
        (Some(links), Some(edges)) if !links.is_empty() && !edges.is_empty() => {
            bail!("the file has both \"links\" and \"edges\": keep one")
        }
        (links, edges) => [links, edges].into_iter().flatten().max_by_key(|list| list.len()),
    };
    let edges = edges.context("expected an object with a list called \"links\" or \"edges\"")?;
    let directed =
        root.get("directed").and_then(scalar).map(|value| truth("directed", &value)).transpose()?;

    let mut document = Document::default();
    let nodes = list("nodes")?;
    for (index, node) in nodes.into_iter().flatten().enumerate() {
        read_node(&mut document, index, node).with_context(|| format!("node {index}"))?;
    }
    for (index, edge) in edges.iter().enumerate() {
        document.add_edge(read_edge(edge, directed).with_context(|| format!("edge {index}"))?)?;
    }
    if nodes.is_none() {
        document.add_nodes_of_edges(notes)?;
    }
    Ok(document)
}

/// A node without an id is known by its position, as in D3.
fn read_node(document: &mut Document, index: usize, node: &Value) -> Result<()> {
    let Some(fields) = node.as_object() else {
        return document.add_node(
            &scalar(node).context("expected an object or an id")?,
            &Attributes::default(),
        );
    };
    let id = fields
        .get("id")
        .map_or(Some(index.to_string()), scalar)
        .context("an id is a number or a string")?;
    document.add_node(&id, &attributes(fields, &["id"]))
}

fn read_edge(edge: &Value, directed: Option<bool>) -> Result<DocumentEdge> {
    let fields = edge.as_object().context("expected an object")?;
    let end = |keys: [&str; 2]| {
        let id = keys.iter().find_map(|&key| fields.get(key)).and_then(scalar);
        id.with_context(|| format!("expected a number or a string as \"{}\"", keys[0]))
    };
    let ends = [end(["source", "from"])?, end(["target", "to"])?];
    Ok(DocumentEdge {
        ends,
        directed,
        attributes: attributes(fields, &["source", "target", "from", "to"]),
        line: None,
    })
}

/// Python writes `NaN` for a missing number, which JSON lacks. It becomes an empty string of the
/// same length, so that the columns in a message stay true.
fn without_nan(text: &str) -> String {
    let mut is_quoted = false;
    let mend = |piece: &str| {
        let mended = if is_quoted { piece.to_owned() } else { piece.replace("NaN", "\"\" ") };
        let backslashes = piece.bytes().rev().skip(1).take_while(|&byte| byte == b'\\').count();
        is_quoted ^= backslashes.is_multiple_of(2);
        mended
    };
    text.split_inclusive('"').map(mend).collect()
}

/// Routing daemons wrap their graph in a NetJSON collection, beside objects of other types.
fn graph_in(root: &Value) -> Result<&Value> {
    let Some(members) = root["collection"].as_array() else { return Ok(root) };
    match members.iter().filter(|it| it["type"] == "NetworkGraph").collect::<Vec<_>>()[..] {
        [graph] => Ok(graph),
        ref graphs => bail!("the collection has {} graphs: it must have just one", graphs.len()),
    }
}

fn scalar(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        // 3.0 and 3 name the same node.
        Value::Number(number) if number.is_f64() => number.as_f64().map(|it| it.to_string()),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string()),
        _ => None,
    }
}

fn attributes(fields: &Map<String, Value>, except: &[&str]) -> Attributes {
    let mut attributes = Attributes::default();
    for (name, value) in fields.iter().filter(|(name, _)| !except.contains(&name.as_str())) {
        match value {
            // NetJSON's place for everything that it does not define.
            Value::Object(properties) if name == "properties" => {
                let own = properties.iter().filter(|(name, _)| !fields.contains_key(*name));
                own.for_each(|(name, value)| flatten(&mut attributes, name, value));
                flatten(&mut attributes, name, value);
            }
            _ => flatten(&mut attributes, name, value),
        }
    }
    attributes
}

fn flatten(attributes: &mut Attributes, name: &str, value: &Value) {
    let inner = |key: &str| format!("{name}.{key}").chars().take(MAX_NAME).collect::<String>();
    match value {
        Value::Object(fields) => {
            fields.iter().for_each(|(key, value)| flatten(attributes, &inner(key), value))
        }
        Value::Array(pair) if name == "pos" => {
            (0..2)
                .zip(pair)
                .for_each(|(axis, value)| flatten(attributes, &inner(&axis.to_string()), value));
        }
        Value::Array(items) => {
            attributes.add(
                name,
                &items
                    .iter()
                    .map(|it| scalar(it).unwrap_or_else(|| it.to_string()))
                    .collect::<Vec<_>>()
                    .join("|"),
            );
        }
        _ => attributes.add(name, &scalar(value).unwrap_or_default()),
    }
}

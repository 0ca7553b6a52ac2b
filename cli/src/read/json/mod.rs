//! JSON: node-link as NetworkX, D3 and NetJSON write it, or else what a router exports.

pub mod value;

use anyhow::{Context, Result, bail, ensure};
use serde_json::value::RawValue;

use super::attributes::{Attributes, key, truth};
use super::document::{Document, Entry, Listing};
use super::routers::{mesh, ospf};
use super::{Notes, Options, choose_graph};
use value::Object;

const END_KEYS: [[&str; 2]; 2] = [["source", "from"], ["target", "to"]];

pub fn parse(text: &str, options: &Options, notes: &mut Notes) -> Result<Document> {
    let text = value::without_python_numbers(text);
    let values = serde_json::Deserializer::from_str(&text).into_iter::<&RawValue>();
    // OSPF takes two commands, and so gives two values. The third is there to be refused.
    let values: Vec<_> = values.take(3).collect::<Result<_, _>>().context("not valid JSON")?;
    let roots: Vec<_> = values.into_iter().map(|it| Object::of(it).unwrap_or_default()).collect();
    if roots.iter().any(|root| root.has("routerLinkStates")) {
        return ospf::parse(&roots, notes);
    }
    let [root] = &roots[..] else { bail!("not valid JSON: the file must hold one value") };
    let has_edges = root.has("links") || root.has("edges");
    if root.has("topology") && root.list("topology").is_ok() && !root.has("nodes") {
        mesh::olsr(root, notes)
    } else if has_edges {
        node_link(root, notes)
    } else if root.has("collection") {
        node_link(&graph_in_collection(root, options)?, notes)
    } else if root.has("vis") {
        mesh::batman(root, notes)
    } else if root.has("areas") && text.contains("\"levels\"") {
        bail!(
            "FRR's JSON for IS-IS can lose neighbours: save the text of \"show isis database detail\""
        )
    } else if root.has("areas") || root.has("networkLinkStates") {
        bail!(
            "this has no router links: save \"show ip ospf database router json\", then \"... network json\""
        )
    } else {
        bail!("expected an object with a list called \"links\" or \"edges\"")
    }
}

fn node_link(root: &Object<'_>, notes: &mut Notes) -> Result<Document> {
    let (links, edges) = (root.list("links")?, root.list("edges")?);
    ensure!(
        links.is_empty() || edges.is_empty(),
        "the file has both \"links\" and \"edges\": keep one"
    );
    let directed = root.text("directed").map(|value| truth("directed", &value)).transpose()?;
    let is_netjson = root.text("type").as_deref() == Some("NetworkGraph") && directed != Some(true);

    let mut document =
        Document::listing(if is_netjson { Listing::Directions } else { Listing::Edges });
    for (index, node) in root.list("nodes")?.into_iter().enumerate() {
        read_node(&mut document, index, node).with_context(|| format!("node {index}"))?;
    }
    for (index, edge) in links.into_iter().chain(edges).enumerate() {
        document.add_entry(read_edge(edge, directed).with_context(|| format!("edge {index}"))?)?;
    }
    if !root.has("nodes") {
        document.add_nodes_of_entries(notes)?;
    }
    mesh::apply_meshviewer(&mut document)?;
    Ok(document)
}

/// A node without an id is known by its position, as in D3.
fn read_node(document: &mut Document, index: usize, node: &RawValue) -> Result<()> {
    let Ok(fields) = Object::of(node) else {
        return document.add_node(
            &value::id(node).context("expected an object or an id")?,
            Attributes::default(),
        );
    };
    let named = |wanted| fields.0.iter().find(|(name, _)| key(name) == wanted);
    let (name, id) = match fields.0.get_key_value("id").or(named("nodeid")).or(named("id")) {
        Some((name, id)) => {
            (name.as_str(), value::id(id).context("an id is a number, a string or a list")?)
        }
        None => ("id", index.to_string()),
    };
    document.add_node(&id, fields.attributes(&[name]))?;
    let addresses = fields.list("local_addresses").unwrap_or_default();
    addresses.into_iter().filter_map(value::scalar).for_each(|it| document.add_alias(&it));
    Ok(())
}

fn read_edge(edge: &RawValue, directed: Option<bool>) -> Result<Entry> {
    let fields = Object::of(edge)?;
    let [from, to] = END_KEYS.map(|keys| {
        let id = keys.iter().find_map(|&key| fields.get(key)).and_then(value::id);
        id.with_context(|| format!("expected a number or a string as \"{}\"", keys[0]))
    });
    Ok(Entry { directed, ..Entry::new(&from?, &to?, fields.attributes(END_KEYS.as_flattened())) })
}

/// Routing daemons wrap their graphs in a NetJSON collection, beside objects of other types.
fn graph_in_collection<'a>(root: &Object<'a>, options: &Options) -> Result<Object<'a>> {
    let members = root.list("collection")?.into_iter().filter_map(|it| Object::of(it).ok());
    let graphs = members.filter(|it| it.text("type").as_deref() == Some("NetworkGraph"));
    let named = graphs.map(|graph| {
        let names = ["label", "topology_id", "router_id", "protocol"]
            .iter()
            .filter_map(|it| graph.text(it));
        (names.collect(), graph)
    });
    choose_graph(named.collect(), options)
}

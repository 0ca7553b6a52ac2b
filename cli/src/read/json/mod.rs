//! JSON: node-link as NetworkX, D3 and NetJSON write it, or else what a router exports.

pub mod value;

use anyhow::{Context, Result, bail, ensure};
use serde_json::value::RawValue;

use super::attributes::{Attributes, key, truth};
use super::document::{Document, Entry, Listing};
use super::routers::{batman, commands, meshviewer, olsr, ospf};
use super::{Notes, Options, choose_graph};
use value::Object;

/// OSPF takes two commands, and so gives two values for each router that is asked.
const MOST_VALUES: usize = 256;
const END_KEYS: [[&str; 2]; 2] = [["source", "from"], ["target", "to"]];

/// The values at the top of the file.
pub fn roots(text: &str) -> Result<Vec<Object<'_>>> {
    let values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    let values: Vec<_> =
        values.take(MOST_VALUES).collect::<Result<_, _>>().context("not valid JSON")?;
    ensure!(values.len() < MOST_VALUES, "not valid JSON: the file must hold one value");
    Ok(values.into_iter().map(|it| Object::of(it).unwrap_or_default()).collect())
}

pub fn parse(
    text: &str,
    mut roots: Vec<Object<'_>>,
    options: &Options,
    notes: &mut Notes,
) -> Result<Document> {
    let databases = ospf::databases(&roots);
    if !databases.is_empty() {
        return ospf::parse(databases, options, notes);
    }
    ensure!(
        !roots
            .iter()
            .all(|root| root.has("primary") || root.has("secondary") || root.has("router")),
        "this is batadv-vis's list of lines: save \"batadv-vis -f jsondoc\""
    );
    // jsoninfo's sections may have been asked for one at a time.
    if roots.iter().filter(|root| root.has("topology")).count() == 1 {
        roots = vec![Object(roots.into_iter().flat_map(|root| root.0).collect())];
    }
    let [root] = &roots[..] else { bail!("not valid JSON: the file must hold one value") };
    let has_edges = root.has("links") || root.has("edges");
    if root.has("topology") && root.list("topology").is_ok() && !root.has("nodes") {
        olsr::jsoninfo(root, notes)
    } else if has_edges {
        node_link(root, notes)
    } else if root.has("collection") {
        node_link(&graph_in_collection(root, options)?, notes)
    } else if root.has("vis") {
        batman::parse(root, notes)
    } else if root.has("areas") && text.contains("\"circuits\"") {
        bail!("this lists only one router's neighbours or interfaces: {}", commands::ISIS)
    } else if root.has("areas") && text.contains("\"levels\"") {
        bail!(
            "FRR's JSON for IS-IS can lose neighbours: save the text of \"show isis database detail\""
        )
    } else if ["areas", "networkLinkStates", "Router Link States"].iter().any(|key| root.has(key))
        || text.contains("\"vrfName\"")
    {
        bail!(
            "this has no router links: save \"show ip ospf database router json\", then \"... network json\""
        )
    } else {
        bail!(
            "expected an object with a list called \"links\" or \"edges\", or HIF's \"incidences\"; {}",
            commands::for_any_router()
        )
    }
}

fn node_link(root: &Object<'_>, notes: &mut Notes) -> Result<Document> {
    let links = root.list("links")?;
    let edges = root.list("edges")?;
    ensure!(
        links.is_empty() || edges.is_empty(),
        "the file has both \"links\" and \"edges\": keep one"
    );
    let directed = root.text("directed").map(|value| truth("directed", &value)).transpose()?;
    let is_netjson = root.text("type").as_deref() == Some("NetworkGraph") && directed != Some(true);

    let is_from_routers =
        is_netjson || links.first().is_some_and(|it| it.get().contains("\"source_tq\""));
    let mut document =
        Document::listing(if is_netjson { Listing::Directions } else { Listing::Edges });
    for (index, node) in root.list("nodes")?.into_iter().enumerate() {
        read_node(&mut document, index, node, is_from_routers)
            .with_context(|| format!("node {index}"))?;
    }
    for (index, edge) in links.into_iter().chain(edges).enumerate() {
        document.add_entry(read_edge(edge, directed).with_context(|| format!("edge {index}"))?)?;
    }
    if !root.has("nodes") {
        document.add_nodes_of_entries(notes)?;
    }
    meshviewer::apply(&mut document)?;
    olsr::apply_to_netjson(root, &mut document);
    Ok(document)
}

/// A node without an id is known by its position, as in D3. Routers' exports may list one twice.
fn read_node(
    document: &mut Document,
    index: usize,
    node: &RawValue,
    may_repeat: bool,
) -> Result<()> {
    let Ok(fields) = Object::of(node) else {
        let id = value::id(node).context("expected an object or an id")?;
        return document.add_node(&id, Attributes::default()).map(drop);
    };
    let named = |wanted| fields.0.iter().find(|(name, _)| key(name) == wanted);
    let (name, id) = match fields.0.get_key_value("id").or(named("nodeid")).or(named("id")) {
        Some((name, id)) => {
            (name.as_str(), value::id(id).context("an id is a number, a string or a list")?)
        }
        None => ("id", index.to_string()),
    };
    let addresses = fields.list("local_addresses").unwrap_or_default();
    let addresses: Vec<_> = addresses.into_iter().filter_map(value::scalar).collect();
    if may_repeat && document.is_main_name(&id) {
        return document.add_router(&id, &addresses, fields.attributes(&[name]));
    }
    let id = document.add_node(&id, fields.attributes(&[name]))?;
    addresses.iter().for_each(|address| document.add_alias(id, address));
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
    choose_graph(named.collect(), options.graph.as_deref())
}

//! olsrd, as its jsoninfo and netjson plugins print it. The cost is olsrd's own: the expected
//! transmissions, which versions before 0.9.5 multiply by 1,024.

use std::collections::HashMap;

use anyhow::{Context, Result};
use itertools::Itertools;

use crate::read::Notes;
use crate::read::attributes::Attributes;
use crate::read::document::{Document, Entry, Listing, Pairing, Port};
use crate::read::json::value::Object;
use crate::ties::Kind;

/// The cost of a broken link. Newer plugins divide it as they do any other: by 1,024, or by 65,535 for
/// the fixed-point metric.
const BROKEN: f64 = (1 << 22) as f64;
const BROKEN_WHEN_DIVIDED: [f64; 2] = [BROKEN / 1024.0, BROKEN / 65535.0];
/// No cost that is multiplied by 1,024 is below this.
const LEAST_UNDIVIDED: f64 = 100.0;
/// A link breaks if either quality is below 25 parts in 255. They are printed with three decimals.
const LEAST_QUALITY: f64 = 0.0975;

/// It lists only edges that have an inverse, so an entry from one end is enough.
pub fn jsoninfo(root: &Object<'_>, notes: &mut Notes) -> Result<Document> {
    let mut document = Document::listing(Listing::Directions);
    for router in root.list("mid")? {
        let router = Object::of(router)?;
        let address = |it: &Object<'_>| it.required("ipAddress");
        let main = address(&router).or_else(|_| address(&router.object("main")?))?;
        let aliases = router.list("aliases")?.into_iter().map(|it| address(&Object::of(it)?));
        document.add_router(&main, &aliases.collect::<Result<Vec<_>>>()?, Attributes::default())?;
    }
    let mut has_fractions = false;
    for (index, link) in root.list("topology")?.into_iter().enumerate() {
        let link = Object::of(link).with_context(|| format!("edge {index}"))?;
        has_fractions |= link.get("tcEdgeCost").is_some_and(|it| it.get().contains('.'));
        document.add_entry(read_edge(&link).with_context(|| format!("edge {index}"))?)?;
    }
    let is_divided = has_fractions || has_divided_costs(&document);
    let costs = || costs(&document);
    // Without link qualities, olsrd prints no costs and counts hops.
    let counts_hops = costs().next().is_some() && costs().all(|cost| cost == 0.0);
    for entry in &mut document.entries {
        if counts_hops {
            entry.attributes.remove("cost");
            entry.attributes.add("cost", "1");
        } else {
            entry.is_closed = is_broken(&entry.attributes, is_divided);
        }
    }
    document.drop_repeats();
    document.add_nodes_of_entries(notes)?;
    if root.has("mid") {
        name_interfaces(&mut document, None);
    } else {
        notes.push(
            "the file has no \"mid\", so links that share an interface cannot be found".to_owned(),
        );
    }
    name_own_interfaces(root, &mut document)?;
    Ok(document)
}

fn costs(document: &Document) -> impl Iterator<Item = f64> {
    document.entries.iter().filter_map(|it| it.attributes.number(&["cost"]))
}

fn has_divided_costs(document: &Document) -> bool {
    costs(document).any(|cost| cost < LEAST_UNDIVIDED || cost.fract() != 0.0)
}

/// `links` has the addresses at both ends of the router's own links. One edge stands for all its links
/// to a neighbour, and so depends on an interface only if they all use it.
fn name_own_interfaces(root: &Object<'_>, document: &mut Document) -> Result<()> {
    let mut addresses = HashMap::<_, Vec<_>>::new();
    for link in root.list("links")? {
        let link = Object::of(link)?;
        let Some((own, far)) = link.text("localIP").zip(link.text("remoteIP")) else { continue };
        if let (Ok(here), Ok(there)) = (document.id(&own), document.id(&far)) {
            addresses.entry([here, there]).or_default().push(own);
            addresses.entry([there, here]).or_default().push(far);
        }
    }
    for (index, end) in (0..document.entries.len()).cartesian_product([0, 1]) {
        let [here, there] =
            [end, 1 - end].map(|end| document.id(&document.entries[index].ends[end]));
        let used = addresses.get(&[here?, there?]).into_iter().flatten();
        if let Ok(address) = used.cloned().all_equal_value() {
            document.entries[index].ports[end] = Some(Port { kind: Kind::Bridge, address });
        }
    }
    Ok(())
}

fn read_edge(link: &Object<'_>) -> Result<Entry> {
    let mut attributes = link.attributes(&["lastHopIP", "destinationIP"]);
    let cost = match qualities(&attributes) {
        _ if link.has("tcEdgeCost") => attributes.number(&["tcEdgeCost"]).unwrap_or(f64::INFINITY),
        [Some(forth), Some(back)] => 1.0 / (forth * back),
        _ => anyhow::bail!("it has no \"tcEdgeCost\""),
    };
    attributes.add("cost", &cost.to_string());
    Ok(Entry::new(&link.required("lastHopIP")?, &link.required("destinationIP")?, attributes))
}

fn qualities(attributes: &Attributes) -> [Option<f64>; 2] {
    ["linkQuality", "neighborLinkQuality"].map(|it| attributes.number(&[it]))
}

fn is_broken(attributes: &Attributes, is_divided: bool) -> bool {
    let is_mark = |cost: f64| BROKEN_WHEN_DIVIDED.iter().any(|mark| (cost - mark).abs() < 1e-4);
    attributes.number(&["cost"]).is_some_and(|cost| cost >= BROKEN || is_divided && is_mark(cost))
        || qualities(attributes).into_iter().flatten().any(|quality| quality < LEAST_QUALITY)
        || attributes.get(&["cost_text"]) == Some("INFINITE")
}

/// Mends a NetJSON graph, if it is about olsrd. Other tools list each link once, and only olsrd's own
/// plugin calls the protocol `olsrv1`.
pub fn apply_to_netjson(root: &Object<'_>, document: &mut Document) {
    let protocol = root.text("protocol").unwrap_or_default().to_lowercase();
    if !matches!(&*protocol, "olsr" | "olsrd" | "olsrv1") {
        return;
    }
    let is_divided = has_divided_costs(document);
    for entry in &mut document.entries {
        entry.is_closed |= is_broken(&entry.attributes, is_divided);
    }
    if protocol == "olsrv1" {
        let own = root.text("router_id");
        document.drop_repeats();
        pair_inverses(document, own.as_deref());
        name_interfaces(document, own.as_deref());
    }
}

/// The plugin lists the router's own links by their interfaces, and then every other router's edges by
/// main addresses, those to this router too. olsrd uses an edge only if it has an inverse, and a link of
/// its own only if that works both ways.
fn pair_inverses(document: &mut Document, own: Option<&str>) {
    let listed = document.entries.iter().enumerate().filter(|(_, it)| it.pairing == Pairing::Free);
    let by_ends: HashMap<_, _> = listed.map(|(index, entry)| (entry.ends.clone(), index)).collect();
    for ([from, to], &index) in &by_ends {
        let is_edge = document.is_main_name(from) && document.is_main_name(to);
        match by_ends.get(&[to.clone(), from.clone()]) {
            Some(&inverse) if inverse != index => document.pair(index, inverse),
            _ if is_edge || own.is_some_and(|own| document.are_one_node(to, own)) => {
                document.entries[index].pairing = Pairing::Dropped;
            }
            _ => {}
        }
    }
}

/// An entry shows an interface if its router has only one, or is the one that wrote the file.
fn name_interfaces(document: &mut Document, own: Option<&str>) {
    for index in 0..document.entries.len() {
        let port = |address: &String| {
            let node = &document.nodes[document.id(address).ok()?.0 as usize].0;
            let is_shown = node.aliases.iter().all(|alias| *alias == node.name)
                || own.is_some_and(|own| document.are_one_node(address, own));
            is_shown.then(|| Port { kind: Kind::Bridge, address: address.clone() })
        };
        document.entries[index].ports = document.entries[index].ends.each_ref().map(port);
    }
}

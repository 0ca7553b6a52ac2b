//! Mesh protocols: OLSR's jsoninfo, batman-adv's jsondoc, and Freifunk's meshviewer.

use anyhow::{Context, Result};

use crate::read::Notes;
use crate::read::attributes::Attributes;
use crate::read::document::{Document, Entry, Listing};
use crate::read::json::value::{self, Object};

/// What olsrd reports as the cost of a broken link.
const OLSR_BROKEN: f64 = (1 << 22) as f64;

/// The cost is olsrd's own: the expected transmissions, which older versions multiply by 1,024.
pub fn olsr(root: &Object<'_>, notes: &mut Notes) -> Result<Document> {
    let mut document = Document::listing(Listing::Directions);
    for router in root.list("mid")? {
        let router = Object::of(router)?;
        let main = router
            .required("ipAddress")
            .or_else(|_| router.object("main")?.required("ipAddress"))?;
        document.add_node(&main, Attributes::default())?;
        for alias in router.list("aliases")? {
            document.add_alias(&Object::of(alias)?.required("ipAddress")?);
        }
    }
    let read = |link| {
        let link = Object::of(link)?;
        let mut attributes = link.attributes(&["lastHopIP", "destinationIP"]);
        let quality = attributes
            .number(&["linkQuality"])
            .zip(attributes.number(&["neighborLinkQuality"]))
            .map(|(a, b)| a * b);
        let cost = if link.has("tcEdgeCost") {
            attributes.number(&["tcEdgeCost"])
        } else {
            Some(1.0 / quality.context("it has no \"tcEdgeCost\"")?)
        };
        let cost = cost.filter(|&cost| cost < OLSR_BROKEN && quality != Some(0.0));
        attributes.add("cost", &cost.unwrap_or(f64::INFINITY).to_string());
        anyhow::Ok(Entry::new(
            &link.required("lastHopIP")?,
            &link.required("destinationIP")?,
            attributes,
        ))
    };
    for (index, link) in root.list("topology")?.into_iter().enumerate() {
        document.add_entry(read(link).with_context(|| format!("edge {index}"))?)?;
    }
    document.add_nodes_of_entries(notes)?;
    Ok(document)
}

/// The metric is batadv-vis's own: one over the transmit quality. Clients are not routers.
pub fn batman(root: &Object<'_>, notes: &mut Notes) -> Result<Document> {
    let mut document = Document::listing(Listing::Directions);
    for router in root.list("vis")? {
        let router = Object::of(router)?;
        document.add_node(&router.required("primary")?, Attributes::default())?;
        router
            .list("secondary")?
            .into_iter()
            .filter_map(value::scalar)
            .for_each(|it| document.add_alias(&it));
        for link in router.list("neighbors")? {
            let link = Object::of(link)?;
            let interface = link.required("router")?;
            if !document.knows(&interface) {
                document.add_alias(&interface);
            }
            let entry = Entry::new(
                &interface,
                &link.required("neighbor")?,
                link.attributes(&["router", "neighbor"]),
            );
            let is_closed = entry.attributes.number(&["metric"]).is_none_or(|metric| metric <= 0.0);
            document.add_entry(Entry { is_closed, ..entry })?;
        }
    }
    document.add_nodes_of_entries(notes)?;
    Ok(document)
}

/// Meshviewer is node-link JSON with a transmit quality each way. One over it is the cost, as in
/// batadv-vis. A quality of zero closes its direction, and an offline node has no links.
pub fn apply_meshviewer(document: &mut Document) -> Result<()> {
    for index in 0..document.entries.len() {
        let entry = &document.entries[index];
        let [Some(forth), Some(back)] =
            ["source_tq", "target_tq"].map(|it| entry.attributes.number(&[it]))
        else {
            continue;
        };
        for end in entry.ends.clone() {
            // An export may keep the links of a node that it has dropped.
            if !document.knows(&end) {
                document.add_node(&end, Attributes::default().with("is_online", "false"))?;
            }
            let is_online = document.nodes[document.id(&end)?.0 as usize].1.flag("is_online")?;
            document.entries[index].is_closed |= is_online == Some(false);
        }
        let entry = &mut document.entries[index];
        if entry.attributes.get(&crate::read::weights::USUAL_NAMES).is_none() {
            for (name, quality) in [("cost", forth), ("reverse_cost", back)] {
                let cost = if quality > 0.0 { 1.0 / quality } else { -1.0 };
                entry.attributes.add(name, &format!("{cost:.3}"));
            }
        }
    }
    Ok(())
}

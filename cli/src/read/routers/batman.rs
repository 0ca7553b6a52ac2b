//! batman-adv, as `batadv-vis -f jsondoc` prints it.
//!
//! A router lists only the neighbours that it reaches best directly, so an entry from one end is
//! enough. The metric is one over the transmit quality. Clients are not routers.

use anyhow::Result;
use twinpath::NodeId;

use crate::read::Notes;
use crate::read::attributes::Attributes;
use crate::read::document::{Document, Entry, Listing, Port};
use crate::read::json::value::{self, Object};
use crate::terminal::counted;
use crate::ties::Kind;

pub fn parse(root: &Object<'_>, notes: &mut Notes) -> Result<Document> {
    let mut document = Document::listing(Listing::Directions);
    for router in root.list("vis")? {
        let router = Object::of(router)?;
        let links: Vec<_> =
            router.list("neighbors")?.into_iter().map(Object::of).collect::<Result<_>>()?;
        let secondary = router.list("secondary")?.into_iter().filter_map(value::scalar);
        let addresses: Vec<_> =
            secondary.chain(links.iter().filter_map(|it| it.text("router"))).collect();
        document.add_router(&router.required("primary")?, &addresses, Attributes::default())?;
        for link in &links {
            document.add_entry(read_link(link)?)?;
        }
    }
    document.drop_repeats();

    let reporting = document.nodes.len() as u32;
    document.add_nodes_of_entries(notes)?;
    document.hearsay = (reporting..document.nodes.len() as u32).map(NodeId).collect();
    if document.hearsay.len() > 1 {
        let count = counted(document.hearsay.len(), "neighbour");
        notes.push(format!("{count} have no entry of their own, so several may be one router"));
    }
    Ok(document)
}

fn read_link(link: &Object<'_>) -> Result<Entry> {
    let ends = [link.required("router")?, link.required("neighbor")?];
    let attributes = link.attributes(&["router", "neighbor"]);
    Ok(Entry {
        is_closed: attributes.number(&["metric"]).is_none_or(|metric| metric <= 0.0),
        // The file does not say which interfaces are radios.
        ports: ends.clone().map(|address| Some(Port { kind: Kind::Bridge, address })),
        ends,
        attributes,
        ..Entry::default()
    })
}

//! Which edges use one interface, in whatever way a file shows it.

use std::collections::{BTreeMap, BTreeSet};

use twinpath::{EdgeId, Element};

use super::attributes::key;
use super::document::{Document, Entry, Port};
use crate::ties::{Gathering, Kind};

/// An attribute that names an interface has one of these before or after the name of its side.
const PORT_WORDS: [&str; 8] =
    ["port", "interface", "iface", "intf", "if", "ifname", "portid", "addr"];
const USUAL_SIDES: [[&str; 3]; 2] = [["source", "src", "from"], ["target", "dst", "to"]];
/// The name of an end's column may have one of these beside its side, as `local_device` has.
const NODE_WORDS: [&str; 9] =
    ["node", "device", "router", "switch", "hostname", "host", "system", "name", "id"];

pub struct Ports<'a> {
    document: &'a Document,
    /// For each end, the attribute that names its interface.
    attributes: [Option<&'a str>; 2],
    /// By node and address. Links without an address have the empty one.
    users: BTreeMap<(&'a str, String), Vec<(EdgeId, Kind)>>,
}

impl<'a> Ports<'a> {
    pub fn new(document: &'a Document) -> Self {
        let names = document.entries.iter().flat_map(|it| it.attributes.iter().map(|it| it.0));
        let names: BTreeSet<_> = names.collect();
        let attributes = [0, 1].map(|end| {
            let of_column = document.end_columns.as_ref().map(|columns| side_of(&columns[end]));
            let sides = of_column.map_or(USUAL_SIDES[end].map(str::to_owned).into(), |it| vec![it]);
            names.iter().copied().find(|name| sides.iter().any(|side| names_port(&key(name), side)))
        });
        Self { document, attributes, users: BTreeMap::new() }
    }

    /// Notes that `edge` uses the interface at one end of `entry`, which is at `node`, and returns that.
    pub fn add(&mut self, edge: EdgeId, entry: &Entry, end: usize, node: &'a str) -> Option<Port> {
        let port = entry.ports[end].clone().or_else(|| self.infer(entry, end))?;
        self.users.entry((node, port.address.clone())).or_default().push((edge, port.kind));
        Some(port)
    }

    /// For readers that know nothing of interfaces. The `type` is that of Freifunk's maps.
    fn infer(&self, entry: &Entry, end: usize) -> Option<Port> {
        let by_attribute = self.attributes[end].and_then(|name| entry.attributes.get(&[name]));
        let by_alias = Some(&*entry.ends[end]).filter(|it| !self.document.is_main_name(it));
        let address = by_attribute.or(by_alias);
        let kind = match (entry.attributes.get(&["type"]), address) {
            (Some("vpn" | "tunnel"), _) => Kind::Uplink,
            (Some("wifi" | "wireless"), Some(_)) => Kind::Radio,
            (Some("wifi" | "wireless"), None) => Kind::Wireless,
            (_, Some(_)) => Kind::Bridge,
            (_, None) => return None,
        };
        Some(Port { kind, address: address.unwrap_or_default().to_owned() })
    }

    pub fn gather(self, ties: &mut Gathering) {
        for ((node, address), users) in self.users {
            let interface =
                if address == node { address.clone() } else { format!("{address}@{node}") };
            // Links that disagree on what one interface is may share it all the same.
            let is_mixed = !address.is_empty() && users.iter().any(|it| it.1 != users[0].1);
            for (edge, kind) in users {
                let is_of_node = matches!(kind, Kind::Uplink | Kind::Wireless);
                ties.add(
                    kind,
                    if is_of_node { node.to_owned() } else { interface.clone() },
                    Element::Edge(edge),
                );
                if is_mixed {
                    ties.add(Kind::Bridge, interface.clone(), Element::Edge(edge));
                }
            }
        }
    }
}

fn side_of(column: &str) -> String {
    let name = key(column);
    let side =
        NODE_WORDS.iter().find_map(|word| name.strip_suffix(word).or(name.strip_prefix(word)));
    side.unwrap_or(&name).to_owned()
}

fn names_port(name: &str, side: &str) -> bool {
    [name.strip_prefix(side), name.strip_suffix(side)]
        .iter()
        .flatten()
        .any(|it| PORT_WORDS.contains(it))
}

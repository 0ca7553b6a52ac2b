//! FRR's `show ip ospf database router json`, followed by `... network json`.

mod end;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use anyhow::{Context, Result};
use itertools::Itertools;

use super::attach;
use super::halves::{self, Half};
use crate::read::attributes::Attributes;
use crate::read::document::{Document, Entry, Port};
use crate::read::json::value::{self, Object};
use crate::read::{Notes, Options, choose_graph};
use crate::ties::Kind;
use end::{End, stub};

const ROUTERS: &str = "routerLinkStates";
const NETWORKS: &str = "networkLinkStates";
/// An advertisement of this age has been withdrawn.
const MAX_AGE: u32 = 3600;
const DO_NOT_AGE: u32 = 0x8000;

/// An advertisement's area, id and advertising router.
type Key = (String, String, String);

/// The databases among `values`, each with the name of the VRF that wraps it, if one does.
pub fn databases<'a>(values: &[Object<'a>]) -> Vec<(String, Object<'a>)> {
    let is_database = |it: &Object<'_>| it.has(ROUTERS) || it.has(NETWORKS);
    let mut found = Vec::new();
    for value in values {
        let wrapped =
            value.0.iter().filter_map(|(name, it)| Some((name.clone(), Object::of(it).ok()?)));
        if is_database(value) {
            found.push(("default".to_owned(), value.clone()));
        } else if !value.has("links") && !value.has("edges") {
            found.extend(wrapped.filter(|(_, it)| is_database(it)));
        }
    }
    if found.iter().any(|(_, it)| it.has(ROUTERS)) { found } else { vec![] }
}

pub fn parse(
    databases: Vec<(String, Object<'_>)>,
    options: &Options,
    notes: &mut Notes,
) -> Result<Document> {
    // VRFs may use the same cables, so joining them would show spares that are not there.
    let mut vrfs = BTreeMap::<_, Vec<_>>::new();
    databases.into_iter().for_each(|(vrf, it)| vrfs.entry(vec![vrf]).or_default().push(it));
    if vrfs.len() > 1 {
        vrfs.retain(|_, parts| advertisements(parts, ROUTERS).is_ok_and(|it| !it.is_empty()));
    }
    let parts = choose_graph(vrfs.into_iter().collect(), options.graph.as_deref())?;
    let routers = advertisements(&parts, ROUTERS)?;
    let has_lans = parts.iter().any(|part| part.has(NETWORKS));
    let members = has_lans.then(|| lan_members(&parts)).transpose()?;

    let mut reader = Reader { members, ..Reader::default() };
    for router in routers.keys().map(|key| &key.1).unique() {
        reader.document.add_node(router, Attributes::default())?;
    }
    for ((area, router, _), advertisement) in &routers {
        reader
            .read_router(area, router, advertisement)
            .with_context(|| format!("router {router}"))?;
    }
    if !routers.keys().map(|key| &key.0).all_equal() {
        reader.said.insert("joined several areas into one network; --where area=ID keeps one");
    }
    let Reader { mut document, halves, said, .. } = reader;
    halves::pair(&mut document, &halves, End::compare);
    notes.extend(said.into_iter().map(str::to_owned));
    document.add_nodes_of_entries(notes)?;
    Ok(document)
}

/// Those in force. Of one that is listed twice, the higher sequence number counts.
fn advertisements<'a>(parts: &[Object<'a>], kind: &str) -> Result<BTreeMap<Key, Object<'a>>> {
    let mut latest = BTreeMap::new();
    for part in parts {
        for (area, list) in part.object(kind)?.object("areas")?.0 {
            for advertisement in value::list(list).context("an area is not a list")? {
                let it = Object::of(advertisement)?;
                let key =
                    (area.clone(), it.required("linkStateId")?, it.required("advertisingRouter")?);
                let age = it.required("lsaAge")?.parse::<u32>().context("lsaAge")?;
                let sequence =
                    it.text("lsaSeqNumber").and_then(|it| u32::from_str_radix(&it, 16).ok());
                let version = (sequence.map(u32::cast_signed), age % DO_NOT_AGE >= MAX_AGE);
                if latest.get(&key).is_none_or(|(known, _)| version >= *known) {
                    latest.insert(key, (version, it));
                }
            }
        }
    }
    let in_force = latest.into_iter().filter(|(_, ((_, is_withdrawn), _))| !is_withdrawn);
    Ok(in_force.map(|(key, (_, it))| (key, it)).collect())
}

/// Each router that a LAN lists, with the area and the LAN's id before it.
fn lan_members(parts: &[Object<'_>]) -> Result<HashSet<Key>> {
    let mut members = HashSet::new();
    for ((area, id, _), lan) in advertisements(parts, NETWORKS)? {
        // FRR misspells the key.
        for key in ["attchedRouters", "attachedRouters"] {
            members.extend(lan.object(key)?.0.into_keys().map(|it| (area.clone(), id.clone(), it)));
        }
    }
    Ok(members)
}

#[derive(Default)]
struct Reader {
    document: Document,
    halves: Vec<Half<End>>,
    /// `None` if the file has no network advertisements.
    members: Option<HashSet<Key>>,
    /// The first area with a LAN of each id. Another may use the same address.
    areas_of_lans: HashMap<String, String>,
    said: BTreeSet<&'static str>,
}

impl Reader {
    fn read_router(&mut self, area: &str, router: &str, advertisement: &Object<'_>) -> Result<()> {
        // In the file's order, in which `link10` comes after `link9`.
        let links =
            advertisement.object("routerLinks")?.0.into_iter().sorted_by_key(|it| it.0.len());
        let links: Vec<_> = links.map(|(_, link)| Object::of(link)).try_collect()?;
        let stubs = Rc::new(links.iter().filter_map(stub).collect());
        for (at, link) in links.iter().enumerate() {
            let end = End::new(link, links.get(at + 1), &stubs);
            // Links with peers of their own may each borrow an address from elsewhere.
            let kind = if end.peer.is_some() { Kind::Bridge } else { Kind::Interface };
            let arc_to = |key| {
                let metric = link.required("tos0Metric")?;
                let attributes = Attributes::default().with("metric", &metric).with("area", area);
                let interface = link.text("routerInterfaceAddress").filter(|it| it != "0.0.0.0");
                let port = interface.map(|address| Port { kind, address });
                anyhow::Ok(Entry {
                    ports: [port, None],
                    ..Entry::arc(router, &link.required(key)?, attributes)
                })
            };
            let kind = link.required("linkType")?.to_lowercase();
            if kind.contains("point-to-point") {
                let entry = self.document.entries.len();
                self.halves.push(Half { entry, area: area.to_owned(), evidence: end });
                self.document.add_entry(arc_to("neighborRouterId")?)?;
            } else if kind.contains("transit") {
                self.join_lan(area, arc_to("designatedRouterAddress")?)?;
            } else if kind.contains("virtual") {
                self.said.insert("left out virtual links, which run over the others");
            }
        }
        Ok(())
    }

    fn join_lan(&mut self, area: &str, mut way_in: Entry) -> Result<()> {
        let [router, lan] = way_in.ends.clone();
        match &self.members {
            Some(members) if !members.contains(&(area.to_owned(), lan.clone(), router)) => {
                return Ok(());
            }
            Some(_) => {}
            None => _ = self.said.insert(UNCONFIRMED),
        }
        if *self.areas_of_lans.entry(lan).or_insert(area.to_owned()) != area {
            way_in.ends[1] += &format!("@{area}");
        }
        attach(&mut self.document, way_in)
    }
}

const UNCONFIRMED: &str = "took each LAN's members from the routers' word; \
    append \"show ip ospf database network json\" to confirm them";

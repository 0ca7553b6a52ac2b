//! FRR's `show ip ospf database router json`, followed by `... network json`.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::net::Ipv4Addr;

use anyhow::{Context, Result, ensure};

use super::attach;
use crate::read::Notes;
use crate::read::attributes::Attributes;
use crate::read::document::{Document, Entry};
use crate::read::json::value::{self, Object};

/// An advertisement of this age has been withdrawn.
const MAX_AGE: u32 = 3600;

pub fn parse(roots: &[Object<'_>], notes: &mut Notes) -> Result<Document> {
    ensure!(roots.len() <= 2, "expected the router and the network advertisements of one router");
    let (routers, lans) =
        (advertisements(roots, "routerLinkStates")?, advertisements(roots, "networkLinkStates")?);
    let mut members = HashMap::<_, HashSet<_>>::new();
    for ((area, id, _), lan) in &lans {
        // FRR 8 misspells the key.
        let attached = lan
            .object("attchedRouters")?
            .0
            .into_keys()
            .chain(lan.object("attachedRouters")?.0.into_keys());
        members.entry((area, id.clone())).or_default().extend(attached);
    }
    let has_lans = roots.iter().any(|root| root.has("networkLinkStates"));

    let mut document = Document::default();
    for (_, router, _) in routers.keys() {
        if !document.knows(router) {
            document.add_node(router, Attributes::default())?;
        }
    }
    let mut said = HashSet::new();
    for ((area, router, _), advertisement) in &routers {
        let links = links(advertisement).with_context(|| format!("router {router}"))?;
        let subnets: HashSet<_> = links.iter().filter_map(subnet).collect();
        for link in &links {
            let kind = link.required("linkType")?.to_lowercase();
            let attributes = || {
                Ok::<_, anyhow::Error>(
                    Attributes::default()
                        .with("metric", &link.required("tos0Metric")?)
                        .with("area", area),
                )
            };
            if kind.contains("point-to-point") {
                let neighbour = link.required("neighborRouterId")?;
                let entry = Entry::arc(router, &neighbour, attributes()?);
                let cable = Some(format!("{area} {:?}", subnet_of(link, &subnets)));
                document.add_entry(Entry { cable, needs_confirming: true, ..entry })?;
            } else if kind.contains("transit") {
                let lan = link.required("designatedRouterAddress")?;
                if !has_lans
                    || members.get(&(area, lan.clone())).is_some_and(|it| it.contains(router))
                {
                    attach(&mut document, router, &lan, attributes()?)?;
                }
                said.extend((!has_lans).then_some("took each LAN's members from the routers' word; append \"show ip ospf database network json\" to confirm them"));
            } else if kind.contains("virtual") {
                said.insert("left out virtual links, which run over the others");
            }
        }
    }
    if routers.keys().any(|(area, ..)| routers.keys().next().is_some_and(|first| first.0 != *area))
    {
        said.insert("joined several areas into one network; --where area=ID keeps one");
    }
    notes.extend(itertools::sorted(said).map(str::to_owned));
    document.add_nodes_of_entries(notes)?;
    Ok(document)
}

/// Those in force, by area, id and advertising router. One that is listed twice counts once.
fn advertisements<'a>(
    roots: &[Object<'a>],
    kind: &str,
) -> Result<BTreeMap<(String, String, String), Object<'a>>> {
    let mut found = BTreeMap::new();
    for root in roots {
        for (area, list) in root.object(kind)?.object("areas")?.0 {
            for advertisement in value::list(list).context("an area is not a list")? {
                let it = Object::of(advertisement)?;
                if it.required("lsaAge")?.parse::<u32>().context("lsaAge")? % 0x8000 < MAX_AGE {
                    found.insert(
                        (
                            area.clone(),
                            it.required("linkStateId")?,
                            it.required("advertisingRouter")?,
                        ),
                        it,
                    );
                }
            }
        }
    }
    Ok(found)
}

/// In the file's order, in which `link10` comes after `link9`.
fn links<'a>(router: &Object<'a>) -> Result<Vec<Object<'a>>> {
    let mut links: Vec<_> = router.object("routerLinks")?.0.into_iter().collect();
    links.sort_by_key(|(name, _)| name.len());
    links.into_iter().map(|(_, link)| Object::of(link)).collect()
}

fn address(link: &Object<'_>, name: &str) -> Option<u32> {
    link.text(name)?.parse::<Ipv4Addr>().ok().map(u32::from)
}

fn subnet(stub: &Object<'_>) -> Option<(u32, u32)> {
    address(stub, "networkAddress").zip(address(stub, "networkMask"))
}

/// Both ends of a numbered link advertise its subnet, which tells parallel links apart.
fn subnet_of(link: &Object<'_>, subnets: &HashSet<(u32, u32)>) -> Option<(u32, u32)> {
    let own = address(link, "routerInterfaceAddress")?;
    (1..32).map(|bits| (own >> bits << bits, u32::MAX << bits)).find(|it| subnets.contains(it))
}

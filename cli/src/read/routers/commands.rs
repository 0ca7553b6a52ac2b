//! The output of a router's other commands, and the command to save instead.

use itertools::Itertools;

pub const OSPF: &str =
    "save \"show ip ospf database router json\", then \"show ip ospf database network json\"";
pub const ISIS: &str = "save the text of \"show isis database detail\"";
const OLSR: &str = "save the jsoninfo plugin's \"topology\", \"mid\" and \"links\"";
const BATMAN: &str = "save \"batadv-vis -f jsondoc\"";
/// A command shows within this many lines.
const LINES_TO_SNIFF: usize = 40;

/// For each protocol, how lines of its commands' output begin, with single spaces.
const SIGNS: [(&str, &[&str]); 4] = [
    (
        OSPF,
        &[
            "OSPF Router with ID",
            "OSPF Routing Process",
            "OSPF Instance:",
            "OSPF database, Area",
            "Neighbor ID Pri",
            "============ OSPF",
            "Router Link States (Area",
            "Net Link States (Area",
            "MTU mismatch detection:",
            "Link connected to:",
        ],
    ),
    (
        ISIS,
        &[
            "System Id Interface L",
            "System Id Type Interface",
            "Level System ID Dynamic Hostname",
            "IS-IS paths to level-",
            "IS-IS L1 IPv",
            "IS-IS L2 IPv",
            "IS-IS Level-1",
            "IS-IS Level-2",
            "IS-IS level 1 link-state",
            "IS-IS level 2 link-state",
            "Interface CircId State",
            "LSPID LSP Seq Num",
        ],
    ),
    (OLSR, &["Table: Topology", "Table: Links", "Table: Neighbors", "Table: Routes"]),
    (BATMAN, &["[B.A.T.M.A.N. adv"]),
];
/// The same for output that does not show which protocol the router runs.
const OTHER_SIGNS: [&str; 5] = [
    "Codes: K - kernel route",
    "Codes: L - local",
    "% Unknown command",
    "Building configuration...",
    "Interface Status VRF Addresses",
];
const OSPF6_SIGNS: [&str; 2] = ["Area Scoped Link State Database", "OSPFv3 Rout"];

/// The error for a text that is such output, which could pass for a table.
pub fn advice(text: &str) -> Option<String> {
    let lines = text.lines().take(LINES_TO_SNIFF);
    let lines = lines.map(|line| line.split_whitespace().take(12).join(" ")).collect_vec();
    let shows =
        |signs: &[&str]| lines.iter().any(|it| signs.iter().any(|sign| it.starts_with(sign)));
    // A prompt ends its host's name, unlike the mark of a comment.
    let asked = lines.iter().find_map(|line| {
        let (host, command) = line.split_once("# show ").or(line.split_once("> show "))?;
        (!host.is_empty() && !host.contains([' ', '#'])).then_some(command)
    });
    let asks = |word| asked.is_some_and(|command| command.split(' ').contains(&word));
    if shows(&OSPF6_SIGNS) || asks("ospf6") {
        return Some(format!("OSPFv3 is not read; {}", for_any_router()));
    }
    let by_prompt = [(OSPF, "ospf"), (ISIS, "isis")].into_iter().find(|it| asks(it.1));
    let by_sign = SIGNS.iter().find(|(_, signs)| shows(signs));
    let advice = match by_sign.map(|it| it.0).or(by_prompt.map(|it| it.0)) {
        Some(advice) => advice.to_owned(),
        None if shows(&OTHER_SIGNS) || asked.is_some() => for_any_router(),
        None => return None,
    };
    Some(format!("this output of a router is not read: {advice}"))
}

pub fn for_any_router() -> String {
    format!("for FRR's OSPF, {OSPF}; for its IS-IS, {ISIS}")
}

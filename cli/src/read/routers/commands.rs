//! The output of a router's other commands, and the command to save instead.

use anyhow::{Error, Result, anyhow, bail, ensure};
use itertools::Itertools;

use crate::read::table::end_columns;

pub const OSPF: &str =
    "save \"show ip ospf database router json\", then \"show ip ospf database network json\"";
pub const ISIS: &str = "save the text of \"show isis database detail\"";
const OLSR: &str = "save the jsoninfo plugin's \"topology\", \"mid\" and \"links\"";
const BATMAN: &str = "save \"batadv-vis -f jsondoc\"";
const UNREAD: &str = "this output of a router is not read";
/// A command shows within this many lines.
const LINES_TO_SNIFF: usize = 40;
/// A table's header comes first, or after a prompt. Its cells may then say anything.
const LINES_TO_HEADER: usize = 2;

/// For each protocol, how lines of its commands' output begin, with single spaces.
const SIGNS: [(&str, &[&str]); 3] = [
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
            "Process Id :",
            "Adjacency flaps:",
            "LSPID LSP Seq Num",
        ],
    ),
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
const OLSR_SIGNS: [&str; 4] =
    ["Table: Topology", "Table: Links", "Table: Neighbors", "Table: Routes"];
const OSPF6_SIGNS: [&str; 2] = ["Area Scoped Link State Database", "OSPFv3 Rout"];

/// The first lines of a text, with single spaces.
pub struct Opening(Vec<String>);

impl Opening {
    pub fn of(text: &str) -> Self {
        let lines = text.lines().take(LINES_TO_SNIFF);
        Self(lines.map(|line| line.split_whitespace().take(12).join(" ")).collect())
    }

    fn shows(&self, signs: &[&str]) -> bool {
        self.0.iter().any(|line| signs.iter().any(|sign| line.starts_with(sign)))
    }

    /// What follows `show` at a prompt. That ends its host's name, unlike the mark of a comment.
    fn command(&self) -> Option<&str> {
        self.0.iter().find_map(|line| {
            let (host, command) = line.split_once("# show ").or(line.split_once("> show "))?;
            (!host.is_empty() && !host.contains([' ', '#'])).then_some(command)
        })
    }

    /// Refuses output that holds no edge list, though it could pass for one.
    pub fn check(&self) -> Result<()> {
        let is_header = |line: &String| {
            end_columns(&line.split([',', ';', ' ']).map(str::to_owned).collect_vec()).is_some()
        };
        if self.0.iter().take(LINES_TO_HEADER).any(is_header) {
            return Ok(());
        }
        let asks = |word| self.command().is_some_and(|it| it.split(' ').contains(&word));
        ensure!(
            !self.shows(&OSPF6_SIGNS) && !asks("ospf6"),
            "OSPFv3 is not read; {}",
            for_any_router()
        );
        let by_sign = SIGNS.iter().find(|(_, signs)| self.shows(signs)).map(|it| it.0);
        let by_prompt = [(OSPF, "ospf"), (ISIS, "isis")].into_iter().find(|it| asks(it.1));
        match by_sign.or(by_prompt.map(|it| it.0)) {
            Some(advice) => bail!("{UNREAD}: {advice}"),
            None if self.shows(&OTHER_SIGNS) => bail!("{UNREAD}: {}", for_any_router()),
            None => Ok(()),
        }
    }

    /// Other output may be a table of links. If it was none, advice about its columns would not help.
    pub fn explain(&self, error: Error) -> Error {
        if self.shows(&OLSR_SIGNS) {
            anyhow!("{UNREAD}: {OLSR}")
        } else if self.command().is_some() {
            anyhow!("{UNREAD}: {}; for a table of links, use --ends", for_any_router())
        } else {
            error
        }
    }
}

pub fn for_any_router() -> String {
    format!("for FRR's OSPF, {OSPF}; for its IS-IS, {ISIS}")
}

//! The text of FRR's `show isis database detail`, line by line.

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result};
use itertools::Itertools;

use crate::read::Line;
use crate::read::attributes::Attributes;

/// The topology of the links that name none.
pub const STANDARD: &str = "ipv4-unicast";
/// The circuit of a router itself. Any other is one of the LANs for which it speaks.
pub const OWN: &str = "00";

const EXTENDED_COLOURS: &str = "Ext Admin Group";
const SHORT_NAMES: [(&str, &str); 7] = [
    ("Administrative Group", "color"),
    ("Admin Group", "color"),
    ("Maximum Bandwidth", "bandwidth"),
    ("Traffic Engineering Metric", "te-metric"),
    ("Normal Average Link Delay", "delay"),
    ("Anomalous Average Link Delay", "delay"),
    ("Shared Risk Link Group", "srlg"),
];

/// One level of one area.
pub struct Database<'a> {
    /// What `--graph` knows it by.
    pub names: Vec<String>,
    pub systems: Vec<System<'a>>,
}

/// A router with all its fragments, and the LANs for which it speaks.
#[derive(Default)]
pub struct System<'a> {
    /// As the list of packets has it: a system id, or the start of the host name.
    pub listed_as: &'a str,
    pub name: &'a str,
    /// Without its first fragment, the others do not count.
    pub is_alive: bool,
    /// The topologies in which it carries no transit.
    pub overloads: Vec<&'a str>,
    pub neighbours: Vec<Neighbour<'a>>,
    pub risks: Vec<Risks<'a>>,
    /// The circuit and fragment of each.
    packets: HashSet<&'a str>,
}

pub struct Neighbour<'a> {
    pub circuit: &'a str,
    /// The neighbour's system id and circuit.
    pub to: (&'a str, &'a str),
    pub topology: &'a str,
    pub is_wide: bool,
    pub attributes: Attributes,
}

/// A block of risk groups. It names its link by the neighbour and the addresses of both ends.
pub struct Risks<'a> {
    pub to: (&'a str, &'a str),
    pub fields: Attributes,
}

/// The field that further, indented lines belong to.
#[derive(Clone, Copy)]
enum Block {
    Neighbour,
    Risks,
}

#[derive(Default)]
struct Reader<'a> {
    databases: Vec<Database<'a>>,
    area: &'a str,
    /// The position of the latest packet's system, and of the latest system of each name.
    system: usize,
    latest: HashMap<&'a str, usize>,
    /// The circuit and fragment of the latest packet, and whether it is in force.
    packet: (&'a str, bool),
    /// With the indentation of its own line, and of its fields once one has come.
    block: Option<(Block, usize, Option<usize>)>,
    /// The latest field was a link's extended colours, which go on below after every four words.
    may_wrap: bool,
}

pub fn read(text: &str) -> Result<Vec<Database<'_>>> {
    let mut reader = Reader::default();
    for (index, line) in text.lines().enumerate() {
        reader.read_line(line).context(Line(index + 1))?;
    }
    reader.databases.retain(|database| !database.systems.is_empty());
    // Of a database that was captured twice, the later counts.
    let identity = |it: &Database<'_>| {
        (it.names.clone(), it.systems.iter().map(|it| it.listed_as).sorted().join(" "))
    };
    Ok(reader
        .databases
        .into_iter()
        .rev()
        .unique_by(identity)
        .collect_vec()
        .into_iter()
        .rev()
        .collect())
}

impl<'a> Reader<'a> {
    fn read_line(&mut self, line: &'a str) -> Result<()> {
        match line.split_whitespace().collect_vec()[..] {
            ["Area", name] if !name.ends_with("Address:") => self.area = name.trim_end_matches(':'),
            ["IS-IS", level, "link-state", ..] => {
                let names = vec![level.to_lowercase(), self.area.to_owned()];
                self.databases.push(Database { names, systems: vec![] });
                self.latest.clear();
            }
            [id, _, .., holdtime, bits]
                if is_packet(id) && (bits == "none" || bits.matches('/').count() == 2) =>
            {
                self.begin_packet(
                    id,
                    holdtime.parse().is_ok_and(|it: u32| it > 0),
                    bits.ends_with('1'),
                );
            }
            [first, ref rest @ ..] if self.may_wrap && is_colour_word(first) => {
                let links =
                    self.databases.last_mut().and_then(|it| it.systems.get_mut(self.system));
                if let Some(link) = links.and_then(|it| it.neighbours.last_mut()) {
                    set_colour(&mut link.attributes, rest.last().unwrap_or(&first));
                }
            }
            _ if self.packet.1 => {
                self.may_wrap = false;
                if let Some((name, value)) = line.trim().split_once(": ") {
                    self.read_field(line.len() - line.trim_start().len(), name, value)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Packets may come in any order. Host names need not be unique, so a packet that a name has had
    /// already begins another system.
    fn begin_packet(&mut self, id: &'a str, is_in_force: bool, is_overloaded: bool) {
        let Some((database, (listed_as, number))) =
            self.databases.last_mut().zip(id.rsplit_once('.'))
        else {
            return;
        };
        let systems = &mut database.systems;
        let known = self.latest.get(listed_as).copied();
        self.system =
            known.filter(|&at| !systems[at].packets.contains(number)).unwrap_or(systems.len());
        if self.system == systems.len() {
            systems.push(System { listed_as, name: listed_as, ..System::default() });
            self.latest.insert(listed_as, self.system);
        }
        let system = &mut systems[self.system];
        system.packets.insert(number);
        if number == "00-00" {
            system.is_alive = is_in_force;
            system.overloads.extend(is_overloaded.then_some(STANDARD));
        }
        self.packet = (number, is_in_force);
        self.block = None;
    }

    fn read_field(&mut self, indent: usize, name: &str, value: &'a str) -> Result<()> {
        let Some(system) = self.databases.last_mut().and_then(|it| it.systems.get_mut(self.system))
        else {
            return Ok(());
        };
        if let Some((block, _, of_fields)) = self.block.as_mut().filter(|it| indent > it.1) {
            // What lies deeper is for one application, and repeats the names of the link's own fields.
            if indent == *of_fields.get_or_insert(indent) {
                system.add_to(*block, name, value);
                self.may_wrap = name == EXTENDED_COLOURS;
            }
            return Ok(());
        }
        self.block = system.begin(&self.packet.0[..2], name, value)?.map(|it| (it, indent, None));
        Ok(())
    }
}

impl<'a> System<'a> {
    /// Takes a field of a packet, and returns the block that it begins.
    fn begin(&mut self, circuit: &'a str, name: &str, value: &'a str) -> Result<Option<Block>> {
        let words = value.split_whitespace().collect_vec();
        let system_id = |word: &'a str| word.rsplit_once('.').context("expected a neighbour's id");
        match (name, &words[..]) {
            ("Hostname", [name, ..]) => self.name = name,
            ("MT Router Info", [topology, flags @ ..]) if flags.contains(&"Overload") => {
                self.overloads.push(topology);
            }
            ("IS Reachability" | "Extended Reachability" | "MT Reachability", words) => {
                let [to, "(Metric:", metric, rest @ ..] = words else {
                    anyhow::bail!("expected a neighbour and its metric")
                };
                self.neighbours.push(Neighbour {
                    circuit,
                    to: system_id(to)?,
                    topology: rest.first().filter(|_| name.starts_with("MT")).unwrap_or(&STANDARD),
                    is_wide: !name.starts_with("IS"),
                    attributes: Attributes::default().with("metric", metric.trim_end_matches(')')),
                });
                return Ok(Some(Block::Neighbour));
            }
            (_, ["Neighbor", to]) if name.ends_with("Shared Risk Link Group") => {
                self.risks.push(Risks { to: system_id(to)?, fields: Attributes::default() });
                return Ok(Some(Block::Risks));
            }
            _ => {}
        }
        Ok(None)
    }

    fn add_to(&mut self, block: Block, name: &str, value: &str) {
        match (block, self.neighbours.last_mut(), self.risks.last_mut()) {
            (Block::Neighbour, Some(neighbour), _) => {
                add_attribute(&mut neighbour.attributes, name, value)
            }
            (Block::Risks, _, Some(risks)) => risks.fields.add(name, value),
            _ => {}
        }
    }
}

fn add_attribute(attributes: &mut Attributes, name: &str, value: &str) {
    let short = SHORT_NAMES.iter().find(|it| it.0 == name).map_or(name, |it| it.1);
    match (short, &value.split_whitespace().collect_vec()[..]) {
        ("srlg", _) => attributes.add(short, value),
        // Older versions print the flag of an anomalous delay as a part of it.
        ("delay", [delay, ..]) => {
            let masked = delay.parse::<u32>().map(|it| (it & 0xff_ffff).to_string());
            attributes.add(short, masked.as_deref().unwrap_or(delay));
        }
        (EXTENDED_COLOURS, [.., low]) if is_colour_word(low) => set_colour(attributes, low),
        (_, [first, ..]) => attributes.add(short, first),
        (_, []) => {}
    }
}

fn is_colour_word(word: &str) -> bool {
    let digits = word.trim_start_matches("0x");
    digits.len() == 8 && u32::from_str_radix(digits, 16).is_ok()
}

/// The last word of the extended colours has the first 32, which are those of the plain field.
fn set_colour(attributes: &mut Attributes, word: &str) {
    attributes.remove("color");
    attributes.add("color", &format!("0x{}", word.trim_start_matches("0x")));
}

/// Whether a word is the id of a packet: a name, a point, and the circuit and fragment in hex.
fn is_packet(word: &str) -> bool {
    let number = word.rsplit_once('.').and_then(|(_, number)| number.split_once('-'));
    number.is_some_and(|(circuit, fragment)| {
        [circuit, fragment].iter().all(|it| it.len() == 2 && u8::from_str_radix(it, 16).is_ok())
    })
}

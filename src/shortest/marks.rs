//! One word of marks for each element, so that a pass learns in one load whether it may go on.
//!
//! | Bits | Hold | Last |
//! |---|---|---|
//! | 0 to 2 | The network's flags, and exclusions | For the query |
//! | 3 to 7 | What the routes have in common | For one sink |
//! | 8 to 15 | What the running search likes; see [`lent`] | For that search |

use crate::memory::Checked;
use crate::network::{ElementIndex, Network, Numbering, flag};

pub(crate) const NO_TRANSIT: u16 = flag::NO_TRANSIT as u16;
pub(crate) const ONE_WAY: u16 = flag::ONE_WAY as u16;
/// Down in the network, or excluded by the query.
pub(crate) const DOWN: u16 = flag::DOWN as u16;
pub(crate) const SPECIAL: u16 = flag::SPECIAL as u16;
pub(crate) const LASTING: u16 = NO_TRANSIT | DOWN | SPECIAL;

/// A mark that the running search names and uses as its own. Bit `r` bans an element for route `r`
/// while conflict search runs, so a search that runs beside it, on a pair, takes bits from 2 up.
pub(crate) const fn lent(bit: usize) -> u16 {
    1 << (8 + bit % 8)
}

pub(crate) const ALL_LENT: u16 = 0xff00;

pub(crate) struct Marks<'a> {
    pub words: &'a mut [u16],
    pub numbering: Numbering,
}

impl Marks<'_> {
    /// Starts from the network's flags.
    pub fn load(&mut self, network: &Network<'_>) {
        let nodes = load(self.words, network.edge_flags());
        let groups = load(nodes, network.node_flags());
        if crate::parts::RISKS {
            groups.fill(0);
        }
    }

    /// Takes `marks` off every element.
    pub fn clear_all(&mut self, marks: u16) {
        for word in &mut *self.words {
            *word &= !marks;
        }
    }

    #[cfg_attr(not(for_size), inline(always))] // On the path of every node of a pass.
    pub fn of(&self, element: ElementIndex) -> u16 {
        self.words.at(element)
    }

    pub fn node(&self, node: u16) -> ElementIndex {
        self.numbering.node(node)
    }

    pub fn has(&self, element: ElementIndex, any_of: u16) -> bool {
        self.of(element) & any_of != 0
    }

    pub fn node_has(&self, node: u16, any_of: u16) -> bool {
        self.words.at(self.node(node)) & any_of != 0
    }

    #[cfg_attr(for_size, inline(never))] // Saves 1% of the core image.
    pub fn set(&mut self, element: ElementIndex, marks: u16) {
        self.words.put(element, self.words.at(element) | marks);
    }

    pub fn set_node(&mut self, node: u16, marks: u16) {
        self.set(self.node(node), marks);
    }

    /// For marks that count. It wraps, so it can also take them off.
    pub fn add(&mut self, element: ElementIndex, amount: u16) {
        self.words.put(element, self.words.at(element).wrapping_add(amount));
    }

    pub fn clear(&mut self, element: ElementIndex, marks: u16) {
        self.words.put(element, self.words.at(element) & !marks);
    }
}

/// Returns the words that are left.
fn load<'a>(words: &'a mut [u16], flags: &[u8]) -> &'a mut [u16] {
    let Some((words, rest)) = words.split_at_mut_checked(flags.len()) else { return &mut [] };
    for (word, &flags) in words.iter_mut().zip(flags) {
        *word = u16::from(flags) & LASTING;
    }
    rest
}

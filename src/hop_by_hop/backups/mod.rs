//! A backup for every destination and each first hop of a shortest route to it.

mod failure;
mod plain;
mod repair;
mod request;
mod run;
mod tables;

pub use request::Request;
pub(crate) use run::Run;

use super::graph::Graph;
use super::steering::{Adjacency, Steering};
use crate::error::Error;
use crate::ids::NodeId;
use crate::network::{Capacity, Network};
use crate::query::Rule;
use run::Work;
use tables::Tables;

/// Finds the backups of one router, in slices, and hands them over one at a time. The
/// [module](super) has an example. How it is sliced changes neither the entries nor the step count.
///
/// All entries together take at most 8 passes for each of the router's [adjacencies](Adjacency). A *pass* is
/// as many steps as the network has nodes and edges. Risk groups add to that, and so can plain backups for
/// destinations with several primaries: `docs/hop-by-hop.md` has those bounds.
pub struct Backups<'a> {
    network: &'a Network<'a>,
    memory: &'a mut [u8],
    pub(crate) run: Run,
}

/// What a call of [`Backups::next`] has come to.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Next<'a> {
    /// It has found this entry. Call again for more.
    Entry(Entry<'a>),
    /// The slice is used up. Call again for more.
    Paused,
    /// All entries have been handed over.
    Done,
}

/// A destination, one first hop of a shortest route to it, and what to do when that fails.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Entry<'a> {
    /// A router that the source can reach.
    pub destination: NodeId,
    /// The first hop. A destination with several of equal cost has an entry for each.
    pub primary: Adjacency,
    /// `None` if this primary is not protected.
    pub backup: Option<Backup<'a>>,
    /// Whether a backup has given way, since it had more than [`Request::max_segments`].
    pub is_limited: bool,
}

/// A way to a destination on which no packet meets the failure, although no other router knows of it.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Backup<'a> {
    /// The failure that it avoids, which may be less than [`Request::protect`] asked for.
    pub protects: Rule,
    /// The cost of every way that the packet can take.
    pub cost: u32,
    /// Where the packet goes first, and its segments.
    pub steering: Steering<'a>,
}

impl<'a> Backups<'a> {
    /// Gives the bytes that [`Backups::start`] needs, or 0 if `capacity` is above [`Capacity::MAX`].
    pub const fn memory_size(capacity: Capacity) -> usize {
        if !capacity.is_allowed() {
            return 0;
        }
        tables::bytes_for(crate::network::Numbering::new(
            capacity.edges,
            capacity.nodes,
            capacity.memberships() as u32,
        ))
    }

    /// Checks the network, which takes two passes, and starts. `memory` may have any alignment and contents.
    ///
    /// # Errors
    /// [`Error::UnknownNode`], [`Error::HopByHopOnHyperarcs`], [`Error::ZeroCycle`],
    /// [`Error::MisplacedMedium`], [`Error::NotBuilt`] or [`Error::MemoryTooSmall`].
    pub fn start(
        network: &'a Network<'a>,
        request: &Request,
        memory: &'a mut [u8],
    ) -> Result<Self, Error> {
        let run = Run::new(network, request)?;
        if memory.len() < tables::bytes_for(network.numbering()) {
            return Err(Error::MemoryTooSmall);
        }
        let mut backups = Self::resume(network, run, memory);
        backups.work().prepare()?;
        Ok(backups)
    }

    /// `run` was started on this network and memory.
    pub(crate) fn resume(network: &'a Network<'a>, run: Run, memory: &'a mut [u8]) -> Self {
        Self { network, memory, run }
    }

    /// Works until it has an entry, or for `steps` steps and at most two passes more. The entries of one
    /// primary mostly come together, in no other set order.
    ///
    /// # Errors
    /// [`Error::Overflow`] if a route that it must look at costs more than
    /// [`Route::MAX_COST`](crate::Route::MAX_COST). Further calls then fail too.
    pub fn next(&mut self, steps: u64) -> Result<Next<'_>, Error> {
        self.work().advance(steps)
    }

    /// Gives the work done so far. It is the same on every target.
    pub fn steps(&self) -> u64 {
        self.run.steps
    }

    fn work(&mut self) -> Work<'_> {
        let graph = Graph { network: self.network, weights: &[] };
        let (pass, tables) = Tables::carve(graph, self.memory);
        Work { run: &mut self.run, graph, pass, tables }
    }
}

impl core::fmt::Debug for Backups<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Backups").field("steps", &self.steps()).finish_non_exhaustive()
    }
}

//! Hands routes from the control task to the forwarding path.

pub(crate) mod entry;
pub(crate) mod storage;

pub use entry::TableRoute;

use crate::error::Error;
use crate::ids::Element;
use crate::lock::{Guarded32, Lock};
use crate::solver::Route;
use storage::{Failures, MAX_FAILURES, Storage};

/// A table of each destination's routes, and of the failures that decide between them. It is safe to
/// share between tasks and interrupt handlers, and the lock is held only to copy one entry and the list
/// of failures.
///
/// A [`Planner`](crate::Planner) does all of this by itself. The table is for routes of your own
/// choosing.
///
/// Destinations are numbered by the caller, usually as their nodes are. An entry has `WORDS`
/// words: each route takes 2, plus one for each edge and one for each risk group that it or its nodes
/// are in.
/// The program must provide a [`critical_section`] implementation.
///
/// ```
/// use twinpath::{Element, Query, RouteTable};
/// # use twinpath::{Capacity, Edge, Network, Solver};
/// # const CAPACITY: Capacity = Capacity::new(3, 3);
/// # let mut memory = [0; Network::memory_size(CAPACITY)];
/// # let mut network = Network::new(&mut memory, CAPACITY)?;
/// # let (a, b, c) = (network.add_node()?, network.add_node()?, network.add_node()?);
/// # for (one, other, weight) in [(a, b, 4), (b, c, 3), (a, c, 5)] {
/// #     network.add_edge(Edge::link(one, other, weight))?;
/// # }
/// # let mut workspace = [0; Solver::memory_size(CAPACITY)];
/// # let mut solver = Solver::new(&mut workspace);
///
/// // The network has the links a-b, b-c and a-c, which weigh 4, 3 and 5.
/// static TABLE: RouteTable<3, 16> = RouteTable::new();
/// TABLE.publish(2, solver.solve(&network, &Query::new(a, c))?.routes())?;
///
/// let next_hop = || TABLE.route(2)?.hops().next();
/// let (direct, _) = next_hop().unwrap();
/// TABLE.fail(Element::Edge(direct))?;
/// assert_eq!(next_hop().unwrap().1, b);
/// # Ok::<(), twinpath::Error>(())
/// ```
pub struct RouteTable<const DESTINATIONS: usize, const WORDS: usize> {
    failures: Failures,
    entries: [[Guarded32; WORDS]; DESTINATIONS],
}

impl<const DESTINATIONS: usize, const WORDS: usize> RouteTable<DESTINATIONS, WORDS> {
    /// How many failures the table remembers at once.
    pub const MAX_FAILURES: usize = MAX_FAILURES;

    /// Makes a table with no routes and no failures.
    pub const fn new() -> Self {
        let failures = [const { [const { Guarded32::new(0) }; 2] }; MAX_FAILURES];
        Self { failures, entries: [const { [const { Guarded32::new(0) }; WORDS] }; DESTINATIONS] }
    }

    /// Replaces a destination's routes, usually by [`Answer::routes`](crate::Answer::routes).
    /// Earlier routes are preferred. No routes at all withdraws the destination, so that it keeps its
    /// last route only if the query [allowed sharing](crate::Query::allow_sharing) and you publish
    /// no answer whose status is [`Unknown`](crate::Status::Unknown).
    ///
    /// # Errors
    /// [`Error::UnknownDestination`] or [`Error::RoutesTooLong`]. The old routes then stay.
    pub fn publish<'a>(
        &self,
        destination: usize,
        routes: impl IntoIterator<Item = Route<'a>>,
    ) -> Result<(), Error> {
        self.storage().publish::<WORDS>(destination, routes.into_iter())
    }

    /// Copies the first of a destination's routes that no failure touches, in the order in which they
    /// were published. It gives `None` if there is no such route or destination, and it does not
    /// search.
    pub fn route(&self, destination: usize) -> Option<TableRoute<WORDS>> {
        TableRoute::new(self.storage().route(destination, &mut [0; WORDS]).ok()??)
    }

    /// Records a failure. Until [`RouteTable::restore`] it holds for every destination, and also
    /// for routes that are published later but were computed before it.
    ///
    /// # Errors
    /// [`Error::FailuresFull`].
    pub fn fail(&self, element: Element) -> Result<(), Error> {
        self.storage().set_failed(element, true)
    }

    /// Forgets a failure: the element works again, or no published route uses it any more.
    pub fn restore(&self, element: Element) {
        // Only adding a failure can be refused.
        let _ = self.storage().set_failed(element, false);
    }

    fn storage(&self) -> Storage<'_> {
        let failures = &self.failures;
        let entries = self.entries.as_flattened();
        Storage {
            lock: Lock::CRITICAL_SECTION,
            failures,
            entries,
            destinations: DESTINATIONS,
            words: WORDS,
        }
    }
}

impl<const DESTINATIONS: usize, const WORDS: usize> Default for RouteTable<DESTINATIONS, WORDS> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const DESTINATIONS: usize, const WORDS: usize> core::fmt::Debug
    for RouteTable<DESTINATIONS, WORDS>
{
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "RouteTable<{DESTINATIONS}, {WORDS}>")
    }
}

//! Hands routes from the control task to the forwarding path.

pub(crate) mod entry;
pub(crate) mod failures;

use core::cell::RefCell;

use critical_section::Mutex;
use heapless::Vec;

pub use entry::TableRoute;

use crate::error::Error;
use crate::ids::Element;
use crate::solver::Route;
use failures::{Failures, MAX_FAILURES};

/// Each destination's routes, and the failures that decide between them. It is safe to share
/// between tasks and interrupt handlers, and the lock is held only to copy one entry and the list
/// of failures.
///
/// Destinations are numbered by the caller, usually as their nodes are. An entry has `WORDS`
/// words: each route takes 2, plus one for each edge and one for each risk group that it is in.
/// The program must provide a [`critical_section`] implementation.
///
/// ```
/// use twinpath::{EdgeId, Element, NodeId, RouteTable};
///
/// static TABLE: RouteTable<50, 32> = RouteTable::new();
///
/// fn on_loss_of_signal(link: EdgeId, destination: usize) -> Option<NodeId> {
///     TABLE.fail(Element::Edge(link)).ok()?;
///     let (_edge, next_hop) = TABLE.route(destination)?.hops().next()?;
///     Some(next_hop)
/// }
/// # assert_eq!(on_loss_of_signal(EdgeId(3), 7), None);
/// ```
pub struct RouteTable<const DESTINATIONS: usize, const WORDS: usize> {
    state: Mutex<RefCell<State<DESTINATIONS, WORDS>>>,
}

struct State<const DESTINATIONS: usize, const WORDS: usize> {
    failures: Failures,
    entries: [[u32; WORDS]; DESTINATIONS],
}

impl<const DESTINATIONS: usize, const WORDS: usize> RouteTable<DESTINATIONS, WORDS> {
    /// How many failures the table remembers at once.
    pub const MAX_FAILURES: usize = MAX_FAILURES;

    /// A table with no routes and no failures.
    pub const fn new() -> Self {
        let state = State { failures: Failures::new(), entries: [[0; WORDS]; DESTINATIONS] };
        Self { state: Mutex::new(RefCell::new(state)) }
    }

    /// Replaces a destination's routes, usually by [`Answer::routes`](crate::Answer::routes).
    /// Earlier routes are preferred. No routes at all withdraws the destination.
    ///
    /// # Errors
    /// [`Error::UnknownDestination`] or [`Error::RoutesTooLong`]. The old routes then stay.
    pub fn publish<'a>(
        &self,
        destination: usize,
        routes: impl IntoIterator<Item = Route<'a>>,
    ) -> Result<(), Error> {
        let mut words = Vec::<u32, WORDS>::new();
        for route in routes {
            entry::encode(route, &mut words)?;
        }
        self.locked(|state| {
            state.entries.get_mut(destination).map(|it| entry::overwrite(it, &words))
        })
        .flatten()
        .ok_or(Error::UnknownDestination)
    }

    /// The cheapest published route that no failure touches. It does not search.
    pub fn route(&self, destination: usize) -> Option<TableRoute<WORDS>> {
        let (failures, entry) =
            self.locked(|state| Some((state.failures.clone(), *state.entries.get(destination)?)))??;
        TableRoute::new(failures.survivor(&entry)?)
    }

    /// Records a failure. Until [`RouteTable::restore`] it holds for every destination, and also
    /// for routes that are published later but were computed before it.
    ///
    /// # Errors
    /// [`Error::FailuresFull`].
    pub fn fail(&self, element: Element) -> Result<(), Error> {
        self.locked(|state| state.failures.add(element)).unwrap_or(Err(Error::FailuresFull))
    }

    /// Forgets a failure: the element works again, or no published route uses it any more.
    pub fn restore(&self, element: Element) {
        self.locked(|state| state.failures.remove(element));
    }

    /// Never `None`, since nothing that runs under the lock takes it again.
    fn locked<R>(&self, action: impl FnOnce(&mut State<DESTINATIONS, WORDS>) -> R) -> Option<R> {
        critical_section::with(|token| {
            Some(action(&mut *self.state.borrow(token).try_borrow_mut().ok()?))
        })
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

//! A backup on demand, for a stack that keeps its own table.
//!
//! [`find_pair`] walks back from a destination through the stack's table, loads only what it meets,
//! and gives the two routes that share the least, in the stack's own ids. It keeps nothing, so there
//! is nothing to initialise or to keep in step.
//!
//! ```
//! use twinpath::on_demand::{Request, find_pair, scratch_size};
//!
//! // Each node's parents, with the cost of the hop from each. Node 1 is the root.
//! let parents = |node| match node {
//!     20 | 30 => vec![(1, 128)],
//!     40 => vec![(20, 128), (30, 200)],
//!     _ => vec![],
//! };
//! let mut scratch = [0; scratch_size(4, 4)];
//! let mut request = Request::new(1, 40);
//! request.failed = &[20, 40];
//! let pair = find_pair(&request, &mut scratch, parents)?;
//! assert!(pair.routes().next().unwrap().nodes().eq([30, 40]));
//! # Ok::<(), twinpath::Error>(())
//! ```

mod directory;
mod failed;
mod loaded;
mod pair;
mod request;
mod scratch;
mod walk;

pub(crate) use loaded::Loaded;
pub use pair::{Pair, Route, Shared};
pub use request::Request;
pub use scratch::scratch_size;

use crate::error::Error;
use crate::search::Engine;

/// Finds the two routes to a destination that share the fewest nodes and edges, and of those the two
/// whose dearer route is cheapest. `scratch` may have any alignment and contents.
///
/// `edges_into` lists the edges into a node, each as its tail and its weight: for RPL, the node's
/// parents. It is asked once about each node that the walk meets, and never about the source. A node
/// that it does not know has an empty list. A tail that comes twice is one edge with the lesser
/// weight. An edge from the node itself, or of weight `u32::MAX`, is passed over.
///
/// The answer depends on the order of the lists, but not on the values of the ids.
///
/// # Errors
/// [`Error::MemoryTooSmall`] if `scratch` is below [`scratch_size`] for what the walk meets, or
/// [`Error::CapacityTooLarge`] if that is more than a network holds. Otherwise [`Error::SameEnds`],
/// [`Error::Overflow`], or [`Error::NotBuilt`] without `sharing` or for a hop limit without `sets`.
pub fn find_pair<'s, List: IntoIterator<Item = (u64, u32)>>(
    request: &Request<'_>,
    scratch: &'s mut [u8],
    mut edges_into: impl FnMut(u64) -> List,
) -> Result<Pair<'s>, Error> {
    let mut engine = Engine::NEW;
    let mut list = None;
    let mut loaded = Loaded::new(request, &mut engine, scratch, &mut |node, index| {
        if index == 0 {
            // The old list may hold something that the new one needs, such as a lock.
            list = None;
            list = Some(edges_into(node).into_iter());
        }
        list.as_mut()?.next()
    })?;
    loaded.search(request, &mut engine);
    loaded.take_pair(request, &mut engine)
}

//! Segment lists and loop-free backups, for routers that forward hop by hop.
//!
//! Such routers send a packet along *any* shortest route to its target, by their own weights, and round
//! nodes that allow no transit. The source picks only the first edge. [`find_segments`] gives the fewest
//! segments that hold a packet to a route. [`Backups`] gives each destination a backup that is safe before
//! any other router knows of the failure. Neither needs the solver or the planner.
//!
//! ```
//! use twinpath::hop_by_hop::{Backups, Next, Request, Segment};
//! # use twinpath::{Capacity, Edge, Network};
//! # const CAPACITY: Capacity = Capacity::new(3, 3);
//! # let mut memory = [0; Network::memory_size(CAPACITY)];
//! # let mut network = Network::new(&mut memory, CAPACITY)?;
//! # let (a, b, c) = (network.add_node()?, network.add_node()?, network.add_node()?);
//! # for (one, other, weight) in [(a, b, 4), (b, c, 3), (a, c, 5)] {
//! #     network.add_edge(Edge::link(one, other, weight))?;
//! # }
//!
//! // The network has the links a-b, b-c and a-c, which weigh 4, 3 and 5.
//! let mut memory = [0; Backups::memory_size(CAPACITY)];
//! let mut backups = Backups::start(&network, &Request::new(a), &mut memory)?;
//! loop {
//!     match backups.next(1000)? {
//!         Next::Entry(entry) if entry.destination == c => {
//!             let steering = entry.backup.unwrap().steering;
//!             assert_eq!(steering.next_hop().neighbour, b);
//!             assert!(steering.segments().eq([Segment::Node(c)]));
//!         }
//!         Next::Entry(_) | Next::Paused => {} // Other tasks can run here.
//!         Next::Done => break,
//!     }
//! }
//! # Ok::<(), twinpath::Error>(())
//! ```

mod backups;
mod graph;
mod pass;
mod route;
mod soundness;
mod steering;

pub use backups::{Backup, Backups, Entry, Next, Request};
pub use route::{find_segments, segments_scratch_size};
pub use steering::{Adjacency, Segment, Steering};
pub(crate) use {backups::Run, steering::Leg};

//! What a change has done to the network.

use crate::network::Component;

#[derive(Clone, Copy)]
pub(super) enum Effect {
    Reweighed,
    /// Routes can use something that they could not.
    Gained,
    Lost(Component),
    /// It has other elements than a search may have been started on.
    Reshaped,
    /// An RPL root's arc has another rank or state.
    Reranked,
}

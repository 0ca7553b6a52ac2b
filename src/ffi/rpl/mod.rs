//! The C interface of an RPL root. Its doc comments become `include/twinpath_rpl.h`.

// The header follows this order.
mod root;

mod targets;

mod forwarding;

mod wire;

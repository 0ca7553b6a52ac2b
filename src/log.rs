//! Events for `defmt`, which compile to nothing when that feature is off.

macro_rules! event {
    ($($arguments:tt)*) => {{
        #[cfg(feature = "defmt")]
        defmt::debug!($($arguments)*);
    }};
}

pub(crate) use event;

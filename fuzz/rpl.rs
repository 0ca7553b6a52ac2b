//! DAOs and ICMPv6 errors, into an RPL root.
#![no_main]

mod rpl_checks;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    rpl_checks::run(bytes);
});

//! What a stand-alone archive needs, and Rust firmware brings itself.

/// Nothing defines the symbol that this calls. A program can therefore be linked only if the
/// optimiser has shown that no function in it can panic.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn twinpath_panic_is_reachable() -> !;
    }
    twinpath_panic_is_reachable()
}

/// Hands `defmt` frames to three functions that the firmware defines; see `docs/building.md`.
#[cfg(feature = "defmt")]
mod logger {
    use core::cell::UnsafeCell;

    unsafe extern "C" {
        safe fn tp_log_acquire();
        safe fn tp_log_release();
        fn tp_log_write(bytes: *const u8, count: usize);
    }

    #[defmt::global_logger]
    struct Hooks;

    struct Shared(UnsafeCell<defmt::Encoder>);

    // SAFETY: it is used only between `tp_log_acquire` and `tp_log_release`, which exclude others.
    unsafe impl Sync for Shared {}

    static ENCODER: Shared = Shared(UnsafeCell::new(defmt::Encoder::new()));

    fn write(bytes: &[u8]) {
        // SAFETY: the pointer and the count are those of a slice.
        unsafe { tp_log_write(bytes.as_ptr(), bytes.len()) }
    }

    // SAFETY: the hooks make each frame exclusive, and so each use of the encoder below.
    unsafe impl defmt::Logger for Hooks {
        fn acquire() {
            tp_log_acquire();
            // SAFETY: see above.
            unsafe { (*ENCODER.0.get()).start_frame(write) }
        }

        unsafe fn flush() {}

        unsafe fn release() {
            // SAFETY: see above.
            unsafe { (*ENCODER.0.get()).end_frame(write) }
            tp_log_release();
        }

        unsafe fn write(bytes: &[u8]) {
            // SAFETY: see above.
            unsafe { (*ENCODER.0.get()).write(bytes, write) }
        }
    }
}

//! What a C library without `std` must define.

/// Only a bug in the library gets here. There is no way to return, and nothing to report through.
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {
        core::hint::spin_loop();
    }
}

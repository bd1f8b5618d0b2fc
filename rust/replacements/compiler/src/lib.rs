//! The script compiler must read numbers and regular expressions just as the firmware does.

#![no_std]

extern crate gust_replacements;

unsafe extern "C" {
    safe fn abort() -> !;
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    abort()
}

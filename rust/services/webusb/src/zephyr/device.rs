//! WebUSB. The class itself is in webusb.c, since the USB stack is put together with macros.

use gust_hal::{Bytes, Platform, Result};
use gust_services::ids::webusb::resource;
use gust_services::webusb::driver::WebUsb;

use crate::drivers::call;
use crate::host::Zephyr;
use crate::supervisor::{self, unkillable};
use crate::sys;

pub struct Driver;

impl WebUsb for Driver {
    fn start() -> Result {
        // SAFETY: may be called from any thread.
        call(|| unsafe { sys::gust_webusb_start() })
    }

    fn stop() {
        // SAFETY: may be called from any thread.
        unkillable(|| unsafe { sys::gust_webusb_stop() });
    }

    fn set_url(url: &Bytes) {
        // SAFETY: only reads `url`.
        unkillable(|| unsafe { sys::gust_webusb_set_url(url.as_ptr().cast(), url.len()) });
    }

    fn write(bytes: &Bytes) -> bool {
        // SAFETY: only reads `bytes`.
        unkillable(|| unsafe { sys::gust_webusb_write(bytes.as_ptr().cast(), bytes.len()) })
    }

    fn packet_length() -> Option<usize> {
        // SAFETY: may be called from any thread.
        unkillable(|| unsafe { sys::gust_webusb_packet_length() }).try_into().ok()
    }

    fn take_packet(into: &Bytes) {
        // SAFETY: writes no more than `into`, whose cells allow that.
        unkillable(|| unsafe {
            sys::gust_webusb_take_packet(into.as_ptr().cast_mut().cast(), into.len())
        });
    }
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_webusb_received() {
    Zephyr::with_mailbox(|mailbox| mailbox.notify(resource::WEB_USB.of(0)));
    supervisor::wake();
}

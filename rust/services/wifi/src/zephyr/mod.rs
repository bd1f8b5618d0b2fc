//! The link on Zephyr's Wi-Fi management.
//!
//! A driver's call may block for seconds, so all are made from a thread of the link's own. That
//! thread also keeps the device on its network while no script runs.

mod convert;
#[cfg(CONFIG_GUST_EMULATED_BOARD)]
mod emulated;

use core::ffi::c_int;

use gust_hal::{Errno, Micros, Platform};
use gust_services::wifi::RESOURCE;
use gust_services::wifi::driver::{Address, Wifi};
use gust_services::wifi::model::{Command, Failure, Link, Mac, Outcome, Point, Report, Step};

use self::convert::Parameters;
use crate::host::Zephyr;
use crate::shared::Locked;
use crate::{supervisor, sys};

static LINK: Locked<Link> = Locked::new(Link::new());

/// Zephyr's Wi-Fi.
pub struct Driver;

impl Wifi for Driver {
    fn with_link<R>(action: impl FnOnce(&mut Link) -> R) -> R {
        let result = LINK.with(action);
        announce();
        result
    }

    fn wake() {
        // SAFETY: may be called from anywhere.
        unsafe { sys::gust_wifi_wake() }
    }

    fn address() -> Option<Address> {
        supervisor::unkillable(address)
    }

    fn mac() -> Option<Mac> {
        let mut mac = Mac::default();
        // SAFETY: it writes six bytes.
        supervisor::unkillable(|| unsafe { sys::gust_wifi_mac(mac.as_mut_ptr()) }).then_some(mac)
    }

    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    fn with_radio<R>(action: impl FnOnce(&mut gust_services::wifi::emulated::Radio) -> R) -> R {
        supervisor::unkillable(|| emulated::with_radio(action))
    }
}

#[inline(never)]
fn announce() {
    if LINK.with(Link::announce) {
        Zephyr::with_mailbox(|mailbox| mailbox.notify(RESOURCE));
        supervisor::wake();
    }
}

fn address() -> Option<Address> {
    let mut found = sys::gust_wifi_address::default();
    // SAFETY: it only fills that in.
    let has_one = unsafe { sys::gust_wifi_get_address(&mut found) };
    let sys::gust_wifi_address { address, netmask, gateway } = found;
    has_one.then_some(Address { address, netmask, gateway })
}

#[inline(never)]
fn report(report: Report) {
    let now = Zephyr::now();
    Driver::with_link(|link| link.report(now, report));
    Driver::wake();
}

/// The time until `deadline`, rounded up.
fn millis_until(deadline: Micros) -> i32 {
    let micros = deadline.saturating_sub(Zephyr::now()).min(u32::MAX.into()) as u32;
    micros.div_ceil(1000) as i32
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_wifi_event(event: &sys::gust_wifi_event) {
    convert::report(event).into_iter().for_each(report);
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_wifi_main(seed: u32) {
    // SAFETY: the interfaces have been set up.
    let (saved, is_shared) = (file::load(), unsafe { sys::gust_wifi_shares_interface() });
    LINK.with(|link| link.boot(saved, is_shared, seed));
    // SAFETY: may be called from anywhere.
    unsafe { sys::gust_wifi_started() };
    // Zephyr does not say how long a driver may use these, so they last for ever.
    let (mut station, mut point) = (Parameters::new(), Parameters::new());
    loop {
        let now = Zephyr::now();
        match Driver::with_link(|link| link.next(now)) {
            Step::Do(command) => {
                let outcome = perform(command, &mut station, &mut point);
                let now = Zephyr::now();
                Driver::with_link(|link| link.returned(now, outcome));
            }
            // SAFETY: this is a thread.
            Step::Wait(until) => unsafe { sys::gust_wifi_sleep(until.map_or(-1, millis_until)) },
        }
    }
}

fn perform(command: Command, station: &mut Parameters, point: &mut Parameters) -> Outcome {
    // SAFETY: this is the Wi-Fi thread. The parameters outlast the calls, and each address has its
    // four bytes.
    let result = unsafe {
        match command {
            Command::Scan => sys::gust_wifi_scan(),
            Command::Join(network) => sys::gust_wifi_connect(station.for_station(&network)),
            Command::Address => {
                if address().is_some() || !sys::gust_wifi_start_dhcp() {
                    report(Report::Addressed);
                }
                0
            }
            Command::Measure => measure(),
            Command::Leave => sys::gust_wifi_disconnect(),
            Command::Store(network) => return file::store(network),
            Command::Open(Point { network, address, .. }) => {
                sys::gust_wifi_ap_enable(point.for_point(&network), address.as_ptr())
            }
            Command::Serve(pool) => sys::gust_wifi_start_serving(pool.as_ptr()),
            Command::Close => sys::gust_wifi_ap_disable(),
        }
    };
    match result {
        0.. => Ok(()),
        // SAFETY: may be called from anywhere.
        failure => Err(Failure::Driver(Errno(unsafe { sys::gust_portable_errno(failure) }))),
    }
}

fn measure() -> c_int {
    let mut status = sys::wifi_iface_status::default();
    // SAFETY: it only fills that in, and this is the Wi-Fi thread.
    let result = unsafe { sys::gust_wifi_status(&mut status) };
    if result == 0 {
        report(Report::Measured(convert::signal(&status)));
    }
    result
}

#[cfg(CONFIG_GUST_WIFI_SAVE)]
mod file {
    use gust_hal::posix::Code;
    use gust_services::wifi::model::{Failure, Network, Outcome, saved};

    use crate::sys;

    pub fn load() -> Option<Network> {
        let mut bytes = [0; saved::ROOM];
        // SAFETY: it writes no more than that many bytes.
        let size = unsafe { sys::gust_wifi_read_saved(bytes.as_mut_ptr(), bytes.len()) };
        saved::decode(bytes.get(..usize::try_from(size).ok()?)?)
    }

    pub fn store(network: Option<Network>) -> Outcome {
        if network.is_some() && load() == network {
            return Ok(());
        }
        let bytes = network.as_ref().map(saved::encode).unwrap_or_default();
        // SAFETY: the first only reads the bytes, and the second may be called from anywhere.
        let number = unsafe {
            match sys::gust_wifi_write_saved(bytes.as_ptr(), bytes.len()) {
                0.. => return Ok(()),
                failure => sys::gust_posix_number(failure),
            }
        };
        let has_volume = u32::from(number) != sys::GUST_POSIX_NO_DEVICE;
        Err(Failure::Storage(if has_volume { Code::from_number(number) } else { Code::NoVolume }))
    }
}

/// Nothing is ever saved, so there is only ever nothing to forget.
#[cfg(not(CONFIG_GUST_WIFI_SAVE))]
mod file {
    use gust_services::wifi::model::{Network, Outcome};

    pub fn load() -> Option<Network> {
        None
    }

    pub fn store(_: Option<Network>) -> Outcome {
        Ok(())
    }
}

//! Joins the emulated radio to its Zephyr driver, `wifi_emul.c`.

use core::ffi::c_int;
use core::slice;

use gust_hal::{Platform, Result};
use gust_services::wifi::emulated::{MAC, Output, Radio, dhcp};
use gust_services::wifi::model::{Mac, Network, Outcome, Report, Sighting, Text};

use super::convert::{self, REASONS};
use crate::host::Zephyr;
use crate::shared::Locked;
use crate::sys;

static RADIO: Locked<Radio> = Locked::new(Radio::new());

/// Lends the radio, and has it worked when it next has something to say.
pub fn with_radio<R>(action: impl FnOnce(&mut Radio) -> R) -> R {
    let (result, deadline) = RADIO.with(|radio| (action(radio), radio.deadline()));
    if let Some(deadline) = deadline {
        // SAFETY: may be called from anywhere.
        unsafe { sys::gust_wifi_emul_schedule(super::millis_until(deadline)) };
    }
    result
}

fn request(action: impl FnOnce(&mut Radio) -> Result) -> c_int {
    // Those that the radio gives have the same numbers in every C library.
    with_radio(action).map_or_else(|errno| -c_int::from(errno.0), |()| 0)
}

fn network(params: &sys::wifi_connect_req_params) -> Network {
    // SAFETY: the driver has checked that neither is null, and Zephyr's API gives their lengths.
    let (ssid, password) = unsafe {
        (
            slice::from_raw_parts(params.ssid, params.ssid_length.into()),
            slice::from_raw_parts(params.psk, params.psk_length.into()),
        )
    };
    let is_any_channel = u32::from(params.channel) == sys::WIFI_CHANNEL_ANY;
    Network {
        ssid: Text::new(ssid).unwrap_or(Text::EMPTY),
        password: Text::new(password).unwrap_or(Text::EMPTY),
        security: convert::security(params.security),
        channel: if is_any_channel { 0 } else { params.channel },
    }
}

fn scan_result(Sighting { ssid, security, signal }: Sighting) -> sys::wifi_scan_result {
    let mut result = sys::wifi_scan_result {
        ssid_length: ssid.as_bytes().len() as u8,
        security: convert::security_type(security),
        channel: signal.channel,
        rssi: signal.rssi,
        mac: signal.bssid,
        mac_length: size_of::<Mac>() as u8,
        ..Default::default()
    };
    result.ssid.iter_mut().zip(ssid.as_bytes()).for_each(|(slot, byte)| *slot = *byte);
    result
}

fn event(report: Report) -> Option<sys::gust_wifi_event> {
    let status = |outcome: Outcome| {
        let reason = REASONS.iter().find(|pair| Err(pair.0) == outcome);
        reason.map_or(outcome.map_or(-1, |()| 0), |pair| pair.1)
    };
    let station = |mac| sys::wifi_scan_result { mac, ..Default::default() };
    let nobody = station(Mac::default());
    let (kind, status, peer) = match report {
        Report::Found(sighting) => (sys::GUST_WIFI_SCAN_RESULT, 0, scan_result(sighting)),
        Report::Scanned(outcome) => (sys::GUST_WIFI_SCAN_DONE, status(outcome), nobody),
        Report::Joined(outcome) => (sys::GUST_WIFI_CONNECT_RESULT, status(outcome), nobody),
        Report::Left => (sys::GUST_WIFI_DISCONNECT_RESULT, 0, nobody),
        Report::Opened(outcome) => (sys::GUST_WIFI_AP_ENABLE_RESULT, status(outcome), nobody),
        Report::StationJoined(mac) => (sys::GUST_WIFI_AP_STA_CONNECTED, 0, station(mac)),
        Report::StationLeft(mac) => (sys::GUST_WIFI_AP_STA_DISCONNECTED, 0, station(mac)),
        Report::Addressed | Report::Measured(_) | Report::InterfaceDown => return None,
    };
    Some(sys::gust_wifi_event { kind, status, peer })
}

fn receive(frame: dhcp::Frame) {
    // SAFETY: it only reads the frame.
    unsafe { sys::gust_wifi_emul_receive(frame.as_ptr(), frame.len()) }
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_wifi_emul_work() {
    let now = Zephyr::now();
    while let Some(output) = RADIO.with(|radio| radio.poll(now)) {
        match output {
            // SAFETY: this is a thread, and the interface has been set up.
            Output::Carrier(is_on) => unsafe { sys::gust_wifi_emul_set_dormant(!is_on) },
            Output::Report(report) => {
                // SAFETY: likewise, and it only reads the event.
                event(report).inspect(|event| unsafe { sys::gust_wifi_emul_raise(event) });
                if let Report::StationJoined(guest) = report {
                    receive(dhcp::discover(guest));
                }
            }
        }
    }
    with_radio(|_| {});
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_wifi_emul_scan() -> c_int {
    let now = Zephyr::now();
    request(|radio| radio.scan(now))
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_wifi_emul_connect(params: &sys::wifi_connect_req_params) -> c_int {
    let now = Zephyr::now();
    request(|radio| radio.join(now, network(params)))
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_wifi_emul_disconnect() -> c_int {
    request(Radio::leave)
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_wifi_emul_ap_enable(params: &sys::wifi_connect_req_params) -> c_int {
    request(|radio| radio.open(network(params)))
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_wifi_emul_ap_disable() -> c_int {
    request(Radio::close)
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_wifi_emul_joined(network: &mut sys::wifi_scan_result) -> bool {
    RADIO.with(|radio| radio.joined()).map(|joined| *network = scan_result(joined)).is_some()
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_wifi_emul_mac(mac: &mut Mac) {
    *mac = MAC;
}

/// # Safety
/// `frame` points to `size` bytes.
#[unsafe(no_mangle)]
unsafe extern "C" fn gust_rust_wifi_emul_send(frame: *const u8, size: usize) {
    // SAFETY: by the caller's duty.
    let frame = unsafe { slice::from_raw_parts(frame, size) };
    RADIO.with(|radio| dhcp::answer(radio, frame)).into_iter().for_each(receive);
}

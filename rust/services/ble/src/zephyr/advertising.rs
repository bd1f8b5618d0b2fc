//! The one legacy advertiser.

use gust_hal::{Errno, Result};
use gust_services::ble::model::advertising::{Advertisement, MAX_SIZE, Packet};
use gust_services::ble::model::links::Advertising;

use super::host::{IDENTITY, with_links};
use crate::drivers::call;
use crate::sys;

const LONGEST_INTERVAL: u16 = 10_240;
const ADDRESS_OPTION: u32 = sys::GUST_BLE_ADDRESS_OPTION as _;
/// `ENOMEM` from the host and `ECONNREFUSED` from a controller, when no connection is free.
const FULL: [Errno; 2] = [Errno(12), Errno(111)];

/// Each structure has a length and a type at least.
type Structures = [sys::bt_data; MAX_SIZE / 2];

/// Gives how many there are.
#[inline(never)]
fn split(packet: &Packet, into: &mut Structures) -> usize {
    let mut count = 0;
    packet.each_structure(&mut |type_, data| {
        if let Some(place) = into.get_mut(count) {
            *place = sys::bt_data { type_, data_len: data.len() as u8, data: data.as_ptr() };
            count += 1;
        }
    });
    count
}

#[inline(never)]
fn set(advertising: Advertising) {
    with_links(|links| links.advertising = advertising);
}

pub fn start(advertisement: &Advertisement) -> Result<bool> {
    let (mut data, mut response) = (Structures::default(), Structures::default());
    let data_count = split(&advertisement.data, &mut data);
    let response_count = split(&advertisement.response, &mut response);
    let (kind, option) = match advertisement.is_connectable {
        true => (Advertising::Connectable, sys::BT_LE_ADV_OPT_CONN),
        false => (Advertising::Broadcast, sys::BT_LE_ADV_OPT_NONE),
    };
    // In units of 0.625 ms.
    let [interval_min, interval_max] =
        advertisement.interval.map(|millis| u32::from(millis.min(LONGEST_INTERVAL)) * 8 / 5);
    let parameters = sys::bt_le_adv_param {
        id: IDENTITY.get(),
        options: option | ADDRESS_OPTION,
        interval_min,
        interval_max,
        ..Default::default()
    };
    stop()?;
    set(kind);
    let response_start = if response_count == 0 { core::ptr::null() } else { response.as_ptr() };
    // SAFETY: it only reads the structures and the packets that they point into, and keeps neither.
    let result = call(|| unsafe {
        sys::bt_le_adv_start(&parameters, data.as_ptr(), data_count, response_start, response_count)
    });
    match result.inspect_err(|_| set(Advertising::Off)) {
        Err(errno) if advertisement.is_connectable && FULL.contains(&errno) => Ok(false),
        result => result.map(|()| true),
    }
}

#[inline(never)]
pub fn stop() -> Result {
    // An advertiser that is not the script's is the application's, and is left alone.
    if with_links(|links| links.advertising) != Advertising::Off {
        // SAFETY: this is a thread, which may sleep.
        call(|| unsafe { sys::bt_le_adv_stop() })?;
        set(Advertising::Off);
    }
    Ok(())
}

//! `sim.wifi`.

use gust_core::args;
use gust_core::errors::{self, ErrorKind};
use gust_core::members::{Which, methods, table};
use gust_engine::{Result, Value, ValueExt};

use super::{Hotspot, Manner, Radio};
use crate::wifi::api::arguments::Arguments;
use crate::wifi::api::values;
use crate::wifi::driver::Wifi;
use crate::wifi::model::Password;
use crate::{Call, Host};

const DEFAULT_CHANNEL: u8 = 6;
const DEFAULT_RSSI: i32 = -50;

pub(crate) fn module<H: Host>() -> H::Value {
    let object = H::Value::object();
    let members = table![
        methods("addNetwork", add_network::<H>),
        methods("removeNetwork", remove_network::<H>),
        methods("drop", |_, _| Ok(H::Value::boolean(H::Wifi::with_radio(Radio::drop_out)))),
        methods("joined", joined::<H>),
        methods("imitate", imitate::<H>),
        methods("accessPoint", access_point::<H>),
        methods("addStation", add_station::<H>),
        methods("removeStation", remove_station::<H>),
    ];
    members.define(&object);
    object
}

fn add_network<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let given = Arguments::<H>::new(call, "sim.wifi.addNetwork")?;
    let (mut network, _) = given.network()?;
    if network.channel == 0 {
        network.channel = DEFAULT_CHANNEL;
    }
    let hotspot = Hotspot {
        network,
        rssi: given.number("rssi", -127..=0, "from -127 to 0")?.unwrap_or(DEFAULT_RSSI) as i8,
        is_hidden: given.options.boolean("hidden")?.unwrap_or(false),
        has_dhcp: given.options.boolean("dhcp")?.unwrap_or(true),
        is_silent: given.options.boolean("silent")?.unwrap_or(false),
    };
    if !H::Wifi::with_radio(|radio| radio.add(hotspot)) {
        let message = "sim.wifi.addNetwork: too many networks; remove some";
        return Err(errors::throw::<H>(ErrorKind::Range, &[message]));
    }
    Ok(H::Value::undefined())
}

fn remove_network<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let ssid = Arguments::<H>::new(call, "sim.wifi.removeNetwork")?.ssid()?;
    Ok(H::Value::boolean(H::Wifi::with_radio(|radio| radio.remove(&ssid))))
}

fn joined<H: Host>(_: &Call<H>, _: Which) -> Result<H::Value> {
    let joined = H::Wifi::with_radio(|radio| radio.joined());
    joined.map_or(Ok(H::Value::null()), |joined| values::name(&joined.ssid))
}

fn imitate<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    const NAMES: &str = "detailed | esp32 | airoc";
    let manner = args::position(&call.arg(0).to_name(), NAMES)
        .and_then(|index| [Manner::Detailed, Manner::Esp32, Manner::Airoc].get(index).copied())
        .ok_or_else(|| errors::must_be::<H>("sim.wifi.imitate: the driver", NAMES))?;
    H::Wifi::with_radio(|radio| radio.manner = manner);
    Ok(H::Value::undefined())
}

fn access_point<H: Host>(_: &Call<H>, _: Which) -> Result<H::Value> {
    let Some((network, guests)) = H::Wifi::with_radio(|radio| radio.point()) else {
        return Ok(H::Value::null());
    };
    let (object, stations) = (values::offered::<H::Value>(&network)?, H::Value::array());
    for guest in guests {
        let station = H::Value::object();
        station.put("mac", values::mac(&guest.mac));
        station.put("address", guest.address.map_or_else(H::Value::null, values::address));
        stations.push(&station);
    }
    object.put("stations", stations);
    Ok(object)
}

fn add_station<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let given = call.arg(0);
    if !given.is_string() && !given.is_undefined() {
        return Err(errors::must_be::<H>("sim.wifi.addStation: the password", "a string"));
    }
    let password = Password::new(given.to_name().as_bytes());
    let mac = password.and_then(|password| H::Wifi::with_radio(|radio| radio.add_guest(&password)));
    Ok(mac.map_or_else(H::Value::null, |mac| values::mac(&mac)))
}

fn remove_station<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let guests = H::Wifi::with_radio(|radio| radio.point()).into_iter().flat_map(|point| point.1);
    let mut macs = guests.map(|guest| guest.mac);
    let found = macs.find(|mac| values::mac::<H::Value>(mac).is(call.arg(0)));
    found.inspect(|&mac| H::Wifi::with_radio(|radio| radio.remove_guest(mac)));
    Ok(H::Value::boolean(found.is_some()))
}

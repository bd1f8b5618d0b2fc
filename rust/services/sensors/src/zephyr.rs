//! Sensors, through Zephyr's fetch and get.

use gust_hal::{Errno, Result};
use gust_services::sensors::driver::{Channel, Sensors};
use zephyr::raw;

use super::call;
use crate::board;
use crate::sys::{self, *};

/// In the order of the hal's `CHANNELS`.
#[rustfmt::skip]
const CHANNELS: [sensor_channel; Channel::COUNT] = [
    SENSOR_CHAN_ACCEL_X, SENSOR_CHAN_ACCEL_Y, SENSOR_CHAN_ACCEL_Z, SENSOR_CHAN_GYRO_X,
    SENSOR_CHAN_GYRO_Y, SENSOR_CHAN_GYRO_Z, SENSOR_CHAN_MAGN_X, SENSOR_CHAN_MAGN_Y,
    SENSOR_CHAN_MAGN_Z, SENSOR_CHAN_POS_DX, SENSOR_CHAN_POS_DY, SENSOR_CHAN_POS_DZ,
    SENSOR_CHAN_DIE_TEMP, SENSOR_CHAN_AMBIENT_TEMP, SENSOR_CHAN_PRESS, SENSOR_CHAN_PROX,
    SENSOR_CHAN_HUMIDITY, SENSOR_CHAN_AMBIENT_LIGHT, SENSOR_CHAN_LIGHT, SENSOR_CHAN_IR,
    SENSOR_CHAN_RED, SENSOR_CHAN_GREEN, SENSOR_CHAN_BLUE, SENSOR_CHAN_ALTITUDE, SENSOR_CHAN_PM_1_0,
    SENSOR_CHAN_PM_2_5, SENSOR_CHAN_PM_10, SENSOR_CHAN_DISTANCE, SENSOR_CHAN_CO2, SENSOR_CHAN_O2,
    SENSOR_CHAN_VOC, SENSOR_CHAN_GAS_RES, SENSOR_CHAN_FLOW_RATE, SENSOR_CHAN_VOLTAGE,
    SENSOR_CHAN_VSHUNT, SENSOR_CHAN_CURRENT, SENSOR_CHAN_POWER, SENSOR_CHAN_RESISTANCE,
    SENSOR_CHAN_ROTATION, SENSOR_CHAN_RPM, SENSOR_CHAN_FREQUENCY, SENSOR_CHAN_GAUGE_VOLTAGE,
    SENSOR_CHAN_GAUGE_AVG_CURRENT, SENSOR_CHAN_GAUGE_STDBY_CURRENT,
    SENSOR_CHAN_GAUGE_MAX_LOAD_CURRENT, SENSOR_CHAN_GAUGE_TEMP, SENSOR_CHAN_GAUGE_STATE_OF_CHARGE,
    SENSOR_CHAN_GAUGE_FULL_CHARGE_CAPACITY, SENSOR_CHAN_GAUGE_REMAINING_CHARGE_CAPACITY,
    SENSOR_CHAN_GAUGE_NOM_AVAIL_CAPACITY, SENSOR_CHAN_GAUGE_FULL_AVAIL_CAPACITY,
    SENSOR_CHAN_GAUGE_AVG_POWER, SENSOR_CHAN_GAUGE_STATE_OF_HEALTH, SENSOR_CHAN_GAUGE_TIME_TO_EMPTY,
    SENSOR_CHAN_GAUGE_TIME_TO_FULL, SENSOR_CHAN_GAUGE_CYCLE_COUNT, SENSOR_CHAN_GAUGE_DESIGN_VOLTAGE,
    SENSOR_CHAN_GAUGE_DESIRED_VOLTAGE, SENSOR_CHAN_GAUGE_DESIRED_CHARGING_CURRENT,
];

/// The channels that give all three axes at once, which some drivers have instead of single ones.
const VECTORS: [sensor_channel; Channel::AXES / 3] =
    [SENSOR_CHAN_ACCEL_XYZ, SENSOR_CHAN_GYRO_XYZ, SENSOR_CHAN_MAGN_XYZ, SENSOR_CHAN_POS_DXYZ];

pub fn zephyr_channel(channel: Channel) -> Result<sensor_channel> {
    CHANNELS.get(usize::from(channel.0)).copied().ok_or(Errno::UNSUPPORTED)
}

fn vector_of(channel: Channel) -> Option<sensor_channel> {
    VECTORS.get(usize::from(channel.0) / 3).copied()
}

fn readable(sensor: u8) -> Result<*const raw::device> {
    let device = board::ready(&board::sensors::DEVICES, sensor)?;
    // SAFETY: takes any ready device.
    unsafe { sys::gust_sensor_is_readable(device) }.then_some(device).ok_or(Errno::NO_DEVICE)
}

named!(sensors);

impl Sensors for Driver {
    fn fetch(sensor: u8) -> Result {
        let device = readable(sensor)?;
        // SAFETY: the device is a sensor that can do this.
        call(|| unsafe { sys::sensor_sample_fetch(device) })
    }

    fn value(sensor: u8, channel: Channel) -> Result<i64> {
        let device = readable(sensor)?;
        let get = |channel, position: usize| {
            // With room to spare, for a driver that ignores the channel and gives all it has.
            let mut values = [sensor_value::default(); 12];
            // SAFETY: the device is a sensor that can do this.
            call(|| unsafe { sys::gust_sensor_get(device, channel, values.as_mut_ptr()) })?;
            Ok(i64::from(values[position].val1) * 1_000_000 + i64::from(values[position].val2))
        };
        let from_vector =
            vector_of(channel).and_then(|vector| get(vector, usize::from(channel.0) % 3).ok());
        from_vector.map_or_else(|| get(zephyr_channel(channel)?, 0), Ok)
    }

    fn request_rate(sensor: u8, channel: Channel, hertz: u32) {
        let (Ok(device), Some(vector)) = (readable(sensor), vector_of(channel)) else {
            return;
        };
        // Many motion sensors stay powered down until they have a rate. The others have a fixed one.
        let rate = sensor_value { val1: hertz as i32, val2: 0 };
        // SAFETY: the device is a sensor, and Zephyr checks whether it can do this.
        let _ = call(|| unsafe {
            sys::sensor_attr_set(device, vector, SENSOR_ATTR_SAMPLING_FREQUENCY, &rate)
        });
    }
}

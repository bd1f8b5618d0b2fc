//! Chooses the counter and the device that a script is signed for.

use std::time::{Duration, SystemTime};

use gust_upload::seal::{DeviceId, Scope, take_hex};

use crate::Result;

/// How far a device's counter may be ahead of this PC's clock. Its report is not signed, and a false
/// one could otherwise have a script signed that outranks all later ones.
const LONGEST_LEAD: Duration = Duration::from_secs(24 * 60 * 60);

#[derive(clap::Args)]
#[group(id = "scope")]
pub struct Arguments {
    /// A number above that of the device's last upload, so that it cannot be replayed; or `now`, for
    /// the time in milliseconds, which is what gust push uses
    #[arg(long, value_name = "N", value_parser = counter, requires = "key")]
    counter: Option<u64>,

    /// Sign for this device alone: its require('system').deviceId
    #[arg(long, value_name = "ID", value_parser = device_id, requires = "key")]
    device: Option<DeviceId>,
}

fn now() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_millis() as u64)
}

fn counter(text: &str) -> Result<u64> {
    match text.parse() {
        Ok(number @ 1..) => Ok(number),
        _ if text == "now" => Ok(now()),
        _ => Err("expected a whole number from 1 up, or `now`".into()),
    }
}

fn device_id(text: &str) -> Result<DeviceId> {
    let (digits, mut id) = (text.trim().as_bytes(), DeviceId::new());
    match id.resize(digits.len() / 2, 0).ok().and_then(|()| take_hex(digits, &mut id)) {
        Some([]) if !id.is_empty() => Ok(id),
        _ => Err("expected 1 to 16 bytes as hexadecimal digits, such as 1a2b3c4d".into()),
    }
}

impl Arguments {
    /// What was asked for, if anything was.
    pub fn given(&self) -> Option<Scope> {
        (self.counter.is_some() || self.device.is_some()).then(|| Scope {
            counter: self.counter.unwrap_or_else(now),
            device: self.device.clone().unwrap_or_default(),
        })
    }

    /// The scope for a device that has `reported` its own, or has not since it knows only seal 1.
    pub fn for_device(&self, reported: Option<Scope>) -> Result<Option<Scope>> {
        let Some(reported) = reported else {
            return match self.given() {
                None => Ok(None),
                Some(_) => Err("this firmware cannot check --counter or --device: it has no \
                    CONFIG_GUST_UPLOAD_KEY, or is of an older Gust"
                    .into()),
            };
        };
        let counter = self.counter.map_or_else(|| next_counter(reported.counter, now()), Ok)?;
        Ok(Some(Scope { counter, device: self.device.clone().unwrap_or(reported.device) }))
    }
}

/// The time, so that uploads have one order among all the PCs and devices that share a key.
fn next_counter(latest: u64, now: u64) -> Result<u64> {
    if latest.saturating_sub(now) > LONGEST_LEAD.as_millis() as u64 {
        return Err(format!(
            "the device's counter is {latest}, which is far ahead of this PC's clock; \
             set the clock, or give a higher number with --counter"
        ));
    }
    Ok(now.max(latest + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_counter_is_the_time_unless_the_device_is_a_little_ahead() {
        assert_eq!([0, 500, 900].map(|latest| next_counter(latest, 500)), [500, 501, 901].map(Ok));
        assert!(next_counter(u64::MAX, 500).unwrap_err().contains("--counter"));
    }

    #[test]
    fn an_id_is_whole_bytes_in_either_case() {
        assert_eq!(device_id("00aB\n").unwrap(), [0, 0xab]);
        for bad in ["", "a", "abc", "0x12", "+1", "éé", &"00".repeat(17)] {
            assert!(device_id(bad).is_err(), "{bad}");
        }
    }
}

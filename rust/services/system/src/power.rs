//! `powerOff`. All that can be refused is, while there is still a script to hear of it.

use gust_core::args::Options;
use gust_core::errors::{self, Decimal, ErrorKind};
use gust_engine::{Result, Thrown, Value};

use super::driver::{MAX_WAKE_PINS, PinLevel, System};
use crate::{Call, Host};

fn unsupported<H: Host>(why: &str) -> Thrown {
    errors::throw::<H>(ErrorKind::NotSupported, &["powerOff: ", why])
}

pub(super) fn power_off<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let options = Options::<H>::new(call.arg(0), "powerOff")?;
    let longest = H::System::longest_power_off()
        .ok_or_else(|| unsupported::<H>("this part cannot, or CONFIG_POWEROFF is off"))?;
    let after = match options.number("after")? {
        None => None,
        Some(_) if longest == 0 => {
            let why = "`after` needs a counter that devicetree chooses as gust,wake-timer";
            return Err(unsupported::<H>(why));
        }
        Some(after) if after >= 1.0 && after <= f64::from(longest) => Some(after as u32),
        Some(_) => {
            let longest = Decimal::new(longest);
            let parts = ["powerOff: after must be from 1 to ", longest.as_str(), " milliseconds"];
            return Err(errors::throw::<H>(ErrorKind::Range, &parts));
        }
    };

    let mut pins = heapless::Vec::<PinLevel, MAX_WAKE_PINS>::new();
    if let Some(given) = options.get("wakeOn")? {
        let length = given.array_length();
        if length.is_some_and(|length| length as usize > MAX_WAKE_PINS) {
            return Err(options.refuse(ErrorKind::Range, "wakeOn", "at most 4 pins"));
        }
        for index in 0..length.unwrap_or(1) {
            let pin = if length.is_some() { given.get_index(index)? } else { given.clone() };
            _ = pins.push(make_input::<H>(&pin)?);
        }
    }
    H::System::power_off(&pins, after)
}

/// Sets a pin up as an input, and gives the level at which it is active.
#[cfg(CONFIG_GUST_GPIO)]
fn make_input<H: Host>(given: &H::Value) -> Result<PinLevel> {
    use gust_core::pins::{self, Mapping};
    use gust_hal::board::{Named, Pull};

    use crate::gpio::driver::{Gpio, Setup};

    let options = Options::<H>::lenient(given, "powerOff");
    let name = options.get("pin")?.unwrap_or_else(|| given.clone());
    let pin = pins::resolve(H::Gpio::namespace(), &name, Mapping::Any, &options)?;
    let pulls = "none high-impedance | pullup pull-up up | pulldown pull-down down";
    let pull = match options.choice("state pull", pulls)? {
        None => pin.defaults.pull,
        Some(0) => Pull::None,
        Some(1) => Pull::Up,
        Some(_) => Pull::Down,
    };
    let is_high = !options.boolean("activeLow")?.unwrap_or(pin.defaults.inverted);
    let setup = Setup { output: None, pull, level: None };
    H::Gpio::configure(pin.line, setup)
        .map_err(|errno| pins::failed::<H, H::Gpio>("powerOff", pin.line.controller, errno))?;
    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    crate::emulated::configured::<H>(pin.line, setup);
    Ok(PinLevel { line: pin.line, is_high })
}

#[cfg(not(CONFIG_GUST_GPIO))]
fn make_input<H: Host>(_: &H::Value) -> Result<PinLevel> {
    Err(unsupported::<H>("`wakeOn` needs CONFIG_GUST_GPIO"))
}

//! Zephyr's hwinfo, reboot and poweroff.

use gust_core::errors::Decimal;
use gust_hal::Platform;
use gust_services::system::driver::{DRAIN_TIME, MAX_WAKE_PINS, PinLevel, ResetReason, System};

use super::recovery::record;
use crate::host::Zephyr;
use crate::{supervisor, sys};

/// hwinfo's flag for a reason.
#[allow(clippy::unnecessary_cast, reason = "an enum is narrower on Arm")]
pub fn cause_of(reason: ResetReason) -> u32 {
    let flag = match reason {
        ResetReason::PowerOn => sys::GUST_RESET_POR,
        ResetReason::Watchdog => sys::GUST_RESET_WATCHDOG,
        ResetReason::Wake => sys::GUST_RESET_LOW_POWER_WAKE,
        ResetReason::Brownout => sys::GUST_RESET_BROWNOUT,
        ResetReason::Lockup => sys::GUST_RESET_CPU_LOCKUP,
        ResetReason::Software => sys::GUST_RESET_SOFTWARE,
        ResetReason::Debug => sys::GUST_RESET_DEBUG,
        ResetReason::Pin => sys::GUST_RESET_PIN,
    };
    flag as u32
}

/// Closes the script's files and makes its outputs safe. The caller is unkillable.
fn shut_down() {
    gust_core::release_all::<Zephyr>();
    record::keep();
    Zephyr::pause(u64::from(DRAIN_TIME) * 1000);
}

#[allow(unused_variables, reason = "without GPIO there are no pins")]
fn to_c(pin: &PinLevel) -> sys::gust_wake_pin {
    #[cfg(not(CONFIG_GUST_GPIO))]
    let port = core::ptr::null();
    #[cfg(CONFIG_GUST_GPIO)]
    let port =
        crate::board::ready(&crate::board::gpio::DEVICES, pin.line.controller).unwrap_or_default();
    sys::gust_wake_pin { port, pin: pin.line.number, level: pin.is_high }
}

pub struct Driver;

impl System for Driver {
    fn reset_reason() -> Option<ResetReason> {
        // SAFETY: may be called from anywhere.
        let cause = unsafe { sys::gust_system_reset_cause() };
        ResetReason::ALL.into_iter().find(|&reason| cause & cause_of(reason) != 0)
    }

    fn device_id(into: &mut [u8]) -> usize {
        // SAFETY: there is that much room.
        let read = || unsafe { sys::gust_system_device_id(into.as_mut_ptr(), into.len()) };
        supervisor::unkillable(read).try_into().unwrap_or(0)
    }

    fn reset(reason: ResetReason) -> ! {
        supervisor::unkillable(|| {
            shut_down();
            // SAFETY: may be called from anywhere.
            unsafe { sys::gust_system_reset(cause_of(reason)) }
        })
    }

    fn longest_power_off() -> Option<u32> {
        // SAFETY: both only read constants and a counter's top value.
        unsafe { sys::gust_can_power_off().then(|| sys::gust_longest_power_off()) }
    }

    fn power_off(pins: &[PinLevel], after: Option<u32>) -> ! {
        const { assert!(MAX_WAKE_PINS == sys::GUST_MAX_WAKE_PINS as usize) };
        let mut list = [sys::gust_wake_pin::default(); MAX_WAKE_PINS];
        list.iter_mut().zip(pins).for_each(|(slot, pin)| *slot = to_c(pin));
        let count = pins.len().min(MAX_WAKE_PINS);
        supervisor::unkillable(|| {
            shut_down();
            // SAFETY: the list has that many pins, each of which has just been configured.
            let failure = unsafe { sys::gust_power_off(list.as_ptr(), count, after.unwrap_or(0)) };
            // It is better to start again than to be off for good.
            supervisor::say(&[
                "gust: powerOff: the hardware cannot be woken so (errno ",
                Decimal::new(failure.unsigned_abs()).as_str(),
                "), and resets instead\n",
            ]);
            Self::reset(ResetReason::Software)
        })
    }

    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    fn drive_while_off(pin: PinLevel, after: u32) {
        // SAFETY: it copies the pin.
        unsafe { sys::gust_emulated_drive_while_off(&to_c(&pin), after) }
    }
}

//! PWM.

use gust_hal::board::Line;
use gust_hal::{Errno, Result};
use gust_services::pwm::driver::{Pwm, Wave};

use super::call;
use crate::{board, sys};

named!(pwm);

impl Pwm for Driver {
    fn cycles_per_second(line: Line) -> Result<u32> {
        let device = board::ready(&board::pwm::DEVICES, line.controller)?;
        let mut rate = 0;
        // SAFETY: the device is a ready PWM controller.
        call(|| unsafe { sys::pwm_get_cycles_per_sec(device, line.number.into(), &mut rate) })?;
        rate.try_into().map_err(|_| Errno::UNSUPPORTED)
    }

    fn set(line: Line, wave: Wave) -> Result {
        let device = board::ready(&board::pwm::DEVICES, line.controller)?;
        let flags = if wave.inverted { sys::GUST_PWM_INVERTED as _ } else { 0 };
        // SAFETY: the device is a ready PWM controller, and its driver checks the channel.
        call(|| unsafe {
            sys::pwm_set_cycles(device, line.number.into(), wave.period, wave.pulse, flags)
        })
    }
}

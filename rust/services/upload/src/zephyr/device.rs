//! The rest of what the `gust-upload` crate needs of this device, beside its volume.

use core::ffi::c_void;
use core::slice;

use gust_hal::Outcome;
use gust_upload::Bulletin;
use gust_upload::device::{
    Clock, Crypto, Device, Failure, Policy, Progress, Result, Runner, Script,
};
use gust_upload::seal::{DeviceId, Digest, LONGEST_ID, Signature};
use zephyr::kconfig;

use crate::drivers::startup::{self, Firmware};
use crate::supervisor::{self, State};
use crate::{activity, capi, sys};

impl Device for Firmware {
    const MAX_SIZE: u32 = kconfig::CONFIG_GUST_UPLOAD_MAX_SIZE as u32 * 1024;
    const TRIAL_TIME: u32 = kconfig::CONFIG_GUST_UPLOAD_TRIAL_TIME as u32;
    const HANG_TIME: u32 = kconfig::CONFIG_GUST_UPLOAD_HANG_TIME as u32;

    fn policy(&self) -> Policy {
        Policy {
            requires_counter: cfg!(CONFIG_GUST_UPLOAD_REQUIRE_COUNTER),
            #[cfg(CONFIG_GUST_UPLOAD_GIVE_WAY)]
            deaths_allowed: kconfig::CONFIG_GUST_UPLOAD_GIVE_WAY_DEATHS as u32,
            #[cfg(not(CONFIG_GUST_UPLOAD_GIVE_WAY))]
            deaths_allowed: 0,
        }
    }
}

impl Clock for Firmware {
    fn now(&self) -> u64 {
        zephyr::sys::uptime_get() as u64
    }
}

type Fill<'a> = &'a mut dyn FnMut(&mut [u8]) -> usize;

impl Crypto for Firmware {
    fn sha256(mut fill: Fill) -> Digest {
        unsafe extern "C" fn call(fill: *mut c_void, block: *mut u8, size: usize) -> usize {
            // SAFETY: this is the pointer from below, and a block of that size which is initialised.
            unsafe { (*fill.cast::<Fill>())(slice::from_raw_parts_mut(block, size)).min(size) }
        }
        let mut digest = Digest::default();
        // SAFETY: it writes one digest, and uses `fill` only until it returns.
        unsafe { sys::gust_sha256(Some(call), (&raw mut fill).cast(), digest.as_mut_ptr()) };
        digest
    }

    fn has_key(&self) -> bool {
        cfg!(CONFIG_GUST_UPLOAD_SIGNED)
    }

    fn verify(&self, message: &[u8], signature: &Signature) -> bool {
        // SAFETY: only reads both, and a signature has the size that it expects.
        self.has_key()
            && unsafe { sys::gust_verify(message.as_ptr(), message.len(), signature.as_ptr()) }
    }

    fn id(&self) -> DeviceId {
        let (mut room, mut id) = ([0; sys::GUST_LONGEST_ID as usize], DeviceId::new());
        const { assert!(sys::GUST_LONGEST_ID as usize == LONGEST_ID) };
        // SAFETY: there is as much room as it expects.
        let length = unsafe { sys::gust_upload_device_id(room.as_mut_ptr()) };
        gust_upload::append(&mut id, room.get(..length).unwrap_or_default());
        id
    }
}

impl Runner for Firmware {
    fn start(&mut self, script: Script) -> Result {
        match script {
            Script::Upload(file, name) => startup::start_file(name, file.name().as_bytes()),
            Script::Path(path) => startup::start_path(path),
            Script::BuiltIn => startup::start_built_in(),
        }
    }

    fn stop(&mut self) {
        capi::gust_stop();
    }

    fn is_running(&self) -> bool {
        capi::gust_is_running()
    }

    fn run_number(&self) -> u32 {
        activity::run_number()
    }

    fn progress(&self) -> Progress {
        let state = supervisor::wait(0);
        let failure = match state {
            State::Ended(Outcome::Failed) => Some(Failure::FailedToStart),
            State::Ended(Outcome::OutOfMemory) => Some(Failure::OutOfMemory),
            State::Ended(Outcome::Crashed) => Some(Failure::Crashed),
            State::Ended(Outcome::Hung | Outcome::Watchdog) => Some(Failure::Hung),
            State::Ended(Outcome::Exited(status)) if status != 0 => Some(Failure::ErrorStatus),
            _ => None,
        };
        Progress {
            has_ended: matches!(state, State::Ended(_)),
            failure,
            #[cfg(CONFIG_GUST_UPLOAD_GIVE_WAY)]
            awaits_restart: crate::drivers::recovery::time_to_restart().is_some(),
            #[cfg(not(CONFIG_GUST_UPLOAD_GIVE_WAY))]
            awaits_restart: false,
            busy_time: activity::busy_time(),
            was_stopped: supervisor::was_stopped(),
        }
    }

    fn script_name(&self, room: &mut [u8]) -> usize {
        activity::script_name(room)
    }

    fn say(&mut self, text: &[u8]) {
        // SAFETY: only reads `text`. `Platform::write` would take this for the script thread.
        unsafe { sys::gust_console_write(true, text.as_ptr(), text.len()) }
    }

    fn output_end(&self) -> u32 {
        super::OUTPUT.with(|output| output.end())
    }

    fn with_bulletin<R>(&mut self, action: impl FnOnce(&mut Bulletin) -> R) -> R {
        super::BULLETIN.with(action)
    }

    fn begin_watch(&mut self) {
        super::NEWS.give();
    }
}

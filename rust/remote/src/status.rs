//! `gust status`. The shell's `js status` has the same words.

use crate::Result;
use crate::device::{Address, Device};
use crate::lines::{self, printable};
use crate::smp::{Ending, Recorded, Status};

/// A script that has not waited for longer is not called running, in milliseconds.
const SUSPECT_BUSY_TIME: u32 = 1000;
/// More than any firmware keeps.
const MOST_ENDINGS: u32 = 16;

pub fn show(address: &Address) -> Result {
    let device = Device::connect(address)?;
    lines::print(&describe(&device.status()?))?;
    for age in 0..MOST_ENDINGS {
        match device.ending(age)? {
            Recorded::Ending(ending) => lines::print(&describe_ending(age, &ending))?,
            Recorded::Nothing => break,
            Recorded::Damaged => {
                return lines::print("the record of endings was damaged; some may be lost\n");
            }
        }
    }
    Ok(())
}

fn describe(status: &Status) -> String {
    let script = printable(&status.script);
    let mut text = match (status.trial, status.busy.filter(|&busy| busy > SUSPECT_BUSY_TIME)) {
        (Some(time_left), _) => format!("{script} is on trial for another {time_left} ms\n"),
        (_, Some(busy)) => {
            format!("{script} may have hung: it has been busy for {} s\n", busy / 1000)
        }
        _ if status.running => format!("{script} is running\n"),
        _ => "no script is running\n".into(),
    };
    if let Some(delay) = status.restart {
        text += &format!("restart in {} s\n", delay.div_ceil(1000));
    }
    if let Some(reason) = &status.rollback {
        text += &format!("last rollback: {}\n", printable(reason));
    }
    text
}

fn describe_ending(age: u32, ending: &Ending) -> String {
    let heading = if age == 0 { "last" } else { "earlier" };
    let (script, reason) = (printable(&ending.script), printable(ending.reason.as_bytes()));
    let mut text = format!("{heading} exit: {script}: {reason}");
    if reason == "exited" {
        text += &format!(" with status {}", ending.status);
    }
    text += &format!(" after {}.{} s", ending.uptime / 1000, ending.uptime % 1000 / 100);
    if ending.count > 1 {
        text += &format!(", {} times in a row", ending.count);
    }
    if !ending.message.is_empty() {
        text += &format!("\n  {}", printable(&ending.message));
    }
    for frame in ending.stack.split(|&byte| byte == b'\n').filter(|frame| !frame.is_empty()) {
        text += &format!("\n{}", printable(frame));
    }
    text + "\n"
}

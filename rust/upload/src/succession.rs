//! The good upload, and with [`Policy::deaths_allowed`](crate::device::Policy) the script before it.

use crate::device::{Device, Fault, Result, Script};
use crate::rollback::{Cause, give_up};
use crate::seal::{Name, Seal};
use crate::stored::{self, File, Problem};

/// The name of a stored upload, as far as it can be told, and what is wrong with it.
/// Not inlined, so that its buffers are off the stack before flash is written.
#[inline(never)]
pub(crate) fn inspect<D: Device>(device: &mut D, file: File) -> (Name, Option<Problem>) {
    let mut seal = Seal::BLANK;
    let problem = stored::check(device, file, &mut seal).err();
    (seal.name(), problem)
}

/// Starts an upload that has passed its trial, if it is there and whole.
pub(crate) fn start<D: Device>(device: &mut D, file: File) -> bool {
    device.mount().is_ok()
        && match inspect(device, file) {
            (name, None) => device.start(Script::Upload(file, &name)).is_ok(),
            (_, Some(Problem::MISSING)) => false,
            (name, Some(_)) => {
                give_up(device, &name, Cause::Damaged, None);
                false
            }
        }
}

/// Makes the upload on trial the good one, and undoes `js boot`. What that displaces is set aside,
/// unless it is the same script, or has itself given way.
pub(crate) fn keep<D: Device>(device: &mut D, name: &[u8], has_good_given_way: bool) -> Result {
    let mut sets_aside = device.policy().gives_way();
    if sets_aside {
        let (good, problem) = inspect(device, File::Good);
        sets_aside = good != name;
        if sets_aside && problem.is_none() && !has_good_given_way {
            device.rename(File::Good, File::Prior)?;
        }
    }
    device.rename(File::Trial, File::Good)?;
    if sets_aside && !stored::rename_if_there(device, File::Boot, File::PriorBoot) {
        _ = device.remove(File::PriorBoot);
    }
    _ = device.remove(File::Boot);
    Ok(())
}

/// Removes the good upload if it is called `name`, and has died too many times. Says whether it did.
pub fn count_deaths<D: Device>(device: &mut D, name: &[u8], deaths: u32) -> bool {
    let policy = device.policy();
    let is_over = policy.gives_way()
        && deaths >= policy.deaths_allowed
        && inspect(device, File::Good).0 == name;
    if is_over {
        remove_good(device, name, Cause::KeptDying);
    }
    is_over
}

/// Removes the good upload, so that what it displaced is next in line.
pub(crate) fn remove_good<D: Device>(device: &mut D, name: &[u8], cause: Cause) {
    if device.policy().gives_way() && device.size(File::Boot).is_err() {
        stored::rename_if_there(device, File::PriorBoot, File::Boot);
    }
    give_up(device, name, cause, Some(File::Good));
}

/// Fills the place of a good upload that was removed, or set aside just before the power failed.
pub(crate) fn fill_vacancy<D: Device>(device: &mut D) {
    if device.policy().gives_way()
        && device.mount().is_ok()
        && device.size(File::Good) == Err(Fault::MISSING)
    {
        stored::rename_if_there(device, File::Prior, File::Good);
    }
}

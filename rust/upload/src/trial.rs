//! Puts an upload on trial, and keeps it or rolls it back.

use crate::device::{Device, Fault, Result, Script};
use crate::rollback::{Cause, announce, give_up, set_reason};
use crate::seal::Seal;
use crate::stored::{self, File, Problem};
use crate::succession::{self, inspect};
use crate::{LONGEST_REASON, counter};

/// Where a script that is watched came from. When one fails, the next is tried. After them all comes
/// the built-in script, which is never watched, as there is nothing to fall back on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
enum Source {
    Unwatched,
    Trial,
    BootFile,
    Good,
    Prior,
}

/// Chooses the script to run, and watches it for a while.
///
/// Call [`Trial::recover`] at boot. Any method may block, on flash or for a script to stop, so none is
/// for the script's own thread, which has the [`Bulletin`](crate::Bulletin).
pub struct Trial {
    source: Source,
    run_number: u32,
    deadline: u64,
    name: [u8; 31],
    name_length: usize,
    /// The good upload did not start, so the one before it has been running.
    has_good_given_way: bool,
}

impl Default for Trial {
    fn default() -> Self {
        Self::new()
    }
}

impl Trial {
    /// As it is at boot.
    pub const fn new() -> Self {
        Self {
            source: Source::Unwatched,
            run_number: 0,
            deadline: 0,
            name: [0; 31],
            name_length: 0,
            has_good_given_way: false,
        }
    }

    /// Tidies up after a reset. An upload that is still on trial may be what caused that.
    pub fn recover<D: Device>(device: &mut D) {
        if device.mount().is_err() {
            return announce(device, "the volume did not mount, so there are no uploads", b"");
        }
        _ = device.remove(File::Partial);
        recall_reason(device);
        let (name, problem) = inspect(device, File::Trial);
        if problem != Some(Problem::MISSING) {
            give_up(device, &name, Cause::Reset, Some(File::Trial));
        }
    }

    /// Starts the file that `js boot` named, or else the last good upload, or else the built-in script.
    pub fn start_stored<D: Device>(&mut self, device: &mut D) -> Result {
        self.judge(device);
        if device.is_running() { Err(Fault::BUSY) } else { self.start_after(device, Source::Trial) }
    }

    /// Stops the script, and starts the upload in [`File::Partial`], which has been checked. Gives the
    /// position in the recent output where the new script's begins.
    #[inline(never)]
    pub fn begin<D: Device>(&mut self, device: &mut D, seal: &Seal) -> Result<u32> {
        let name = &seal.name();
        self.judge(device);
        device.stop();
        let output_start = device.output_end();
        let started = device.rename(File::Partial, File::Trial).and_then(|()| {
            // Only now, so that no upload that fails to get this far moves it; and before the script
            // runs, so that none runs twice. Without a key, nobody has vouched for the number.
            if let Some(scope) = seal.scope.as_ref().filter(|_| device.has_key()) {
                counter::write(device, scope.counter)?;
            }
            _ = device.remove(File::Reason);
            set_reason(device, b"");
            device.with_bulletin(|bulletin| bulletin.is_confirmed = false);
            // The script may ask before this thread runs again.
            self.set_source(device, Source::Trial);
            loop {
                // A REPL may have started an empty script meanwhile.
                device.stop();
                let result = device.start(Script::Upload(File::Trial, name));
                if result != Err(Fault::BUSY) {
                    break result;
                }
            }
        });
        if started.is_ok() {
            log::info!("{} is on trial for {} ms", name.escape_ascii(), D::TRIAL_TIME);
            self.watch(device, Source::Trial);
        } else {
            _ = device.remove(File::Trial);
            _ = self.start_after(device, Source::Trial);
        }
        started.map(|()| output_start)
    }

    /// Drops the upload on trial, or else the last good one, and starts the next script in line.
    pub fn roll_back<D: Device>(&mut self, device: &mut D) -> Result {
        self.judge(device);
        if self.source == Source::Trial {
            self.fall_back(device, Cause::Removed);
            return Ok(());
        }
        device.mount().map_err(|_| Fault::MISSING)?;
        let (name, problem) = inspect(device, File::Good);
        if problem == Some(Problem::MISSING) {
            return Err(Fault::MISSING);
        }
        device.stop();
        succession::remove_good(device, &name, Cause::Removed);
        _ = self.start_after(device, Source::Trial);
        Ok(())
    }

    /// The script called `name` is about to be restarted, having died so many times in a row. If
    /// [that is too many](crate::count_deaths), the script before it is started instead.
    pub fn consider_restart<D: Device>(&mut self, device: &mut D, name: &[u8], deaths: u32) {
        self.judge(device);
        if device.progress().awaits_restart && succession::count_deaths(device, name, deaths) {
            _ = self.start_after(device, Source::Trial);
        }
    }

    /// The milliseconds that are left, if there is a trial. One that can be decided is, first.
    pub fn time_left<D: Device>(&mut self, device: &mut D) -> Option<u32> {
        self.judge(device);
        (self.source == Source::Trial).then(|| self.deadline.saturating_sub(device.now()) as u32)
    }

    /// Looks at the script, and acts on what has become of it. Says whether to look again soon.
    #[inline(never)]
    pub fn judge<D: Device>(&mut self, device: &mut D) -> bool {
        if self.source == Source::Trial && device.with_bulletin(|bulletin| bulletin.is_confirmed) {
            self.keep(device);
        }
        if self.source != Source::Unwatched {
            match self.verdict(device) {
                Verdict::Undecided => {}
                Verdict::Passed if self.source == Source::Trial => self.keep(device),
                // Whoever stopped it decides what runs next.
                Verdict::Stopped if self.source == Source::Trial => {
                    self.drop_watched(device, Cause::Stopped)
                }
                Verdict::Passed | Verdict::Stopped => self.set_source(device, Source::Unwatched),
                Verdict::Failed(cause) => self.fall_back(device, cause),
            }
        }
        self.source != Source::Unwatched
    }

    fn name(&self) -> &[u8] {
        self.name.get(..self.name_length).unwrap_or_default()
    }

    fn verdict<D: Device>(&self, device: &mut D) -> Verdict {
        let run = device.progress();
        let (has_error, is_late) =
            device.with_bulletin(|bulletin| (bulletin.has_error, bulletin.is_error_late));
        let is_on_trial = self.source == Source::Trial;
        let is_at_rest = run.has_ended || run.busy_time == 0;
        // A turn that began within a trial has to end first.
        let deadline = self.deadline + u64::from(if is_on_trial { run.busy_time } else { 0 });
        let is_over = run.has_ended || device.now() >= deadline;

        if device.run_number() != self.run_number || run.was_stopped {
            Verdict::Stopped
        } else if run.awaits_restart && self.source == Source::Good && device.policy().gives_way() {
            // Its deaths are counted instead.
            Verdict::Passed
        } else if has_error && (run.failure.is_some() || is_on_trial && (is_at_rest || is_over)) {
            Verdict::Failed(if is_late { Cause::LaterError } else { Cause::StartError })
        } else if let Some(failure) = run.failure {
            Verdict::Failed(Cause::Ended(failure))
        } else if is_over {
            Verdict::Passed
        } else if is_on_trial && run.busy_time > D::HANG_TIME {
            Verdict::Failed(Cause::Hung)
        } else {
            Verdict::Undecided
        }
    }

    #[inline(never)]
    fn keep<D: Device>(&mut self, device: &mut D) {
        if succession::keep(device, self.name(), self.has_good_given_way).is_err() {
            return self.fall_back(device, Cause::NotStored);
        }
        self.has_good_given_way = false;
        // If it has confirmed itself early, there is still the built-in script to fall back on.
        self.set_source(device, Source::Good);
        log::info!("{} passed its trial", self.name().escape_ascii());
        announce(device, "kept ", self.name());
    }

    #[inline(never)]
    fn fall_back<D: Device>(&mut self, device: &mut D, cause: Cause) {
        let failed = self.source;
        device.stop();
        self.drop_watched(device, cause);
        _ = self.start_after(device, failed);
    }

    /// Only an upload on trial is removed. One that has been good may fail for a passing reason.
    fn drop_watched<D: Device>(&mut self, device: &mut D, cause: Cause) {
        give_up(device, self.name(), cause, (self.source == Source::Trial).then_some(File::Trial));
        self.set_source(device, Source::Unwatched);
    }

    /// Starts the first script that there is, of those that come after `failed`.
    #[inline(never)]
    fn start_after<D: Device>(&mut self, device: &mut D, failed: Source) -> Result {
        self.set_source(device, Source::Unwatched);
        succession::fill_vacancy(device);
        self.has_good_given_way = false;
        let start_path = |device: &mut D, path: &[u8]| device.start(Script::Path(path));
        if failed == Source::Trial && stored::start_boot_script(device, start_path).is_ok() {
            self.watch(device, Source::BootFile);
        } else if failed < Source::Good && succession::start(device, File::Good) {
            self.watch(device, Source::Good);
        } else if failed < Source::Prior
            && device.policy().gives_way()
            && succession::start(device, File::Prior)
        {
            self.has_good_given_way = true;
            self.watch(device, Source::Prior);
        } else {
            device.start(Script::BuiltIn)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn watch<D: Device>(&mut self, device: &mut D, source: Source) {
        self.set_source(device, source);
        self.run_number = device.run_number();
        self.deadline = device.now() + u64::from(D::TRIAL_TIME);
        self.name_length = device.script_name(&mut self.name);
        device.begin_watch();
    }

    #[inline(never)]
    fn set_source<D: Device>(&mut self, device: &mut D, source: Source) {
        self.source = source;
        device.with_bulletin(|bulletin| bulletin.is_on_trial = source == Source::Trial);
    }
}

enum Verdict {
    Undecided,
    Passed,
    /// From outside, or another script has taken its place.
    Stopped,
    Failed(Cause),
}

/// Not inlined, so that its buffer is off the stack before flash is written.
#[inline(never)]
fn recall_reason<D: Device>(device: &mut D) {
    let mut room = [0; LONGEST_REASON];
    let reason = stored::read_text(device, File::Reason, &mut room);
    set_reason(device, reason);
}

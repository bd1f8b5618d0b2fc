//! What the shell and uploads, in `zephyr/src/remote`, need of the script thread and the supervisor.

use core::ffi::c_char;
use core::slice;

use crate::{supervisor, sys};

/// While this exists, the script counts as waiting, and so not as hung.
pub struct Waiting(());

impl Waiting {
    pub fn begin() -> Self {
        // SAFETY: only notes the fact.
        unsafe { sys::gust_activity_set_waiting(true) };
        Self(())
    }
}

impl Drop for Waiting {
    fn drop(&mut self) {
        // SAFETY: only notes the time.
        unsafe { sys::gust_activity_set_waiting(false) }
    }
}

#[cfg(CONFIG_GUST_SHELL)]
pub fn serve_repl() {
    use gust_core::repl::{self, Answer};

    use crate::host::Zephyr;

    // SAFETY: the shell leaves a question and its text alone until it has an answer, or the run ends.
    let (question, text) = unsafe {
        let Some(question) = sys::gust_repl_take_question().as_ref() else {
            return;
        };
        (question, slice::from_raw_parts(question.text, question.length))
    };
    let answer = match question.is_path {
        #[cfg(CONFIG_GUST_FS)]
        true => path(str::from_utf8(text).ok())
            .map_or(Answer::Failed, |path| gust_services::fs::stored::parse::<Zephyr>(&path)),
        _ => repl::evaluate::<Zephyr>(text),
    };
    // SAFETY: there is a question to answer.
    unsafe {
        sys::gust_repl_answer(match answer {
            Answer::Done => sys::GUST_ANSWER_DONE,
            Answer::Failed => sys::GUST_ANSWER_FAILED,
            Answer::Incomplete => sys::GUST_ANSWER_INCOMPLETE,
        });
    }
}

#[cfg(CONFIG_GUST_FS)]
fn path(text: Option<&str>) -> Option<gust_services::fs::driver::Path> {
    gust_services::fs::driver::Path::new(text?).ok()
}

#[cfg(CONFIG_GUST_FS)]
#[unsafe(no_mangle)]
unsafe extern "C" fn gust_rust_start_file(
    name: *const c_char,
    file: *const c_char,
) -> core::ffi::c_int {
    use crate::capi;
    use crate::scripts::{Main, stored};
    use crate::shared::c_text;

    // SAFETY: the caller passes two strings, which are copied.
    match unsafe { path(c_text(name)).zip(path(c_text(file))) } {
        Some((name, file)) => capi::start(Main::Stored(stored::Script::new(&name, &file))),
        None => capi::errors().invalid,
    }
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_stop_was_requested() -> bool {
    supervisor::stop_requested()
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_wake() {
    supervisor::wake();
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gust_rust_script_name(name: *mut c_char, size: usize) {
    // SAFETY: the caller has that much room.
    let room = unsafe { slice::from_raw_parts_mut(name.cast::<u8>(), size) };
    let main = supervisor::main();
    let bytes = main.as_ref().map_or("", |main| main.path()).bytes().take(size.saturating_sub(1));
    room.iter_mut().zip(bytes.chain([0])).for_each(|(slot, byte)| *slot = byte);
}

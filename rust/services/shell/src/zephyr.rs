//! What the shell needs of the script thread and the supervisor.

use core::slice;

use gust_core::repl::{self, Answer};

use crate::hooks::Hooks;
use crate::host::Zephyr;
use crate::{activity, supervisor, sys};

pub struct Driver;

impl Hooks for Driver {
    const WATCHES_ACTIVITY: bool = true;

    fn serve_repl() {
        answer_question();
    }
}

fn answer_question() {
    // SAFETY: the shell leaves a question and its text alone until it has an answer, or the run ends.
    let (question, text) = unsafe {
        let Some(question) = sys::gust_repl_take_question().as_ref() else {
            return;
        };
        (question, slice::from_raw_parts(question.text, question.length))
    };
    let answer = match question.is_path {
        #[cfg(CONFIG_GUST_FS)]
        true => str::from_utf8(text)
            .ok()
            .and_then(|text| gust_services::fs::driver::Path::new(text).ok())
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

#[unsafe(no_mangle)]
extern "C" fn gust_rust_run_number() -> u32 {
    activity::run_number()
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_busy_time() -> u32 {
    activity::busy_time()
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_wake() {
    supervisor::wake();
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gust_rust_script_name(room: *mut u8, size: usize) -> usize {
    // SAFETY: the caller has that much room, which is initialised.
    activity::script_name(unsafe { slice::from_raw_parts_mut(room, size) })
}

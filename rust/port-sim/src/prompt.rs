//! The line between a REPL, on any thread, and the script thread.

use std::io;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};

use gust_core::repl::{self, Answer};

use crate::host::Sim;
use crate::waker::Waker;

/// What a REPL hears, on the script thread.
pub enum Report<'a> {
    /// The script, or an answer, has printed this.
    Output(&'a [u8]),
    /// The latest question has been dealt with.
    Answer(Answer),
}

/// Passes questions to whichever run was started with it.
pub struct Prompt {
    listener: Box<dyn Fn(Report) + Send + Sync>,
    exchange: Mutex<Exchange>,
    is_interrupted: AtomicBool,
}

#[derive(Default)]
struct Exchange {
    question: Option<String>,
    is_evaluating: bool,
    script: Option<Waker>,
}

impl Prompt {
    /// One that tells `listener` what happens.
    pub fn new(listener: impl Fn(Report) + Send + Sync + 'static) -> Self {
        Self {
            listener: Box::new(listener),
            exchange: Mutex::default(),
            is_interrupted: false.into(),
        }
    }

    /// Has `text` evaluated in the script's next round. Wait for the answer before asking again.
    pub fn ask(&self, text: &str) {
        let mut exchange = self.exchange();
        exchange.question = Some(text.into());
        exchange.script.iter().for_each(Waker::wake);
    }

    /// Stops the script, even in an endless loop.
    pub fn interrupt(&self) {
        self.is_interrupted.store(true, Relaxed);
        self.exchange().script.iter().for_each(Waker::wake);
    }

    /// Makes it ready for another run, and says whether the last one left a question that will
    /// never be answered.
    pub fn reset(&self) -> bool {
        let mut exchange = self.exchange();
        let is_withdrawn =
            self.is_interrupted.swap(false, Relaxed) && exchange.question.take().is_some();
        std::mem::take(&mut exchange.is_evaluating) || is_withdrawn
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.is_interrupted.load(Relaxed)
    }

    pub(crate) fn serve(&self) {
        let mut exchange = self.exchange();
        exchange.script = Some(Waker::current());
        let Some(question) = exchange.question.take() else {
            return;
        };
        exchange.is_evaluating = true;
        drop(exchange);
        let answer = repl::evaluate::<Sim>(question.as_bytes());
        self.exchange().is_evaluating = false;
        (self.listener)(Report::Answer(answer));
    }

    fn exchange(&self) -> MutexGuard<'_, Exchange> {
        self.exchange.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl io::Write for &Prompt {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        (self.listener)(Report::Output(text));
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

//! The REPL's context on the emulated board.

use std::process::ExitCode;
use std::sync::Arc;
use std::thread;

use gust_port_sim::{Answer, Bundle, Options, Outcome, Prompt, Report, Sources};

use super::{Context, Event, Listener};
use crate::Result;

/// As for `gust run`.
const HEAP: usize = 16 << 20;

pub struct Simulator(Arc<Prompt>);

pub fn start(file: Option<String>, listener: Listener) -> Result<Simulator> {
    let listener = Arc::new(listener);
    let hearer = listener.clone();
    let prompt = Arc::new(Prompt::new(move |report| match report {
        Report::Output(text) => hearer.show(text),
        Report::Answer(answer) => hearer.tell(Event::Answer(answer)),
    }));

    let nothing = Bundle { path: "repl".into(), name: "repl".into(), code: String::new() };
    let empty = Options {
        script: nothing.path.clone(),
        sources: Sources { bundle: Some(nothing), ..gust_bundler::plain_sources() },
        heap: HEAP,
        ..Options::default()
    };
    let mut first = empty.clone();
    if let Some(script) = file {
        std::fs::metadata(&script).map_err(|error| format!("cannot read {script}: {error}"))?;
        let (sources, warnings) = gust_bundler::for_simulator(&script, &Default::default())
            .map_err(|error| error.to_string())?;
        crate::warn(&warnings);
        first = Options { script, sources, ..first };
    }

    let simulator = Simulator(prompt.clone());
    thread::spawn(move || {
        let end = keep_running(first, &empty, &prompt, &listener);
        listener.tell(Event::End(end));
    });
    Ok(simulator)
}

/// Whenever the script ends, an empty one takes its place, until `process.exit`.
fn keep_running(
    mut options: Options,
    empty: &Options,
    prompt: &Arc<Prompt>,
    listener: &Listener,
) -> Result<ExitCode> {
    loop {
        let ending = gust_port_sim::run_with_prompt(options, prompt.clone())
            .map_err(|error| format!("cannot run the script: {error}"))?;
        if let Outcome::Exited(status) = ending.outcome {
            return Ok(ExitCode::from(status as u8));
        }
        listener.show(b"gust: the script has ended, and its variables with it\n");
        if prompt.reset() {
            listener.tell(Event::Answer(Answer::Failed));
        }
        options = empty.clone();
    }
}

impl Context for Simulator {
    fn ask(&mut self, text: &str) -> Result {
        self.0.ask(text);
        Ok(())
    }

    fn interrupt(&mut self) -> Result {
        self.0.interrupt();
        Ok(())
    }
}

//! `gust repl`: the line editor, in front of the simulator or a device's shell.

mod screen;
mod shell;
mod simulator;

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver, Sender};
use std::{env, mem};

use gust_port_sim::Answer;
use rustyline::Config;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use screen::Screen;

use crate::{Result, say};

type Editor = rustyline::Editor<Screen, FileHistory>;

const HISTORY_SIZE: usize = 1000;

#[derive(clap::Args)]
pub struct Arguments {
    /// A script for the simulator to run first, whose variables are then at hand
    #[arg(conflicts_with = "port")]
    file: Option<String>,

    /// The serial port of a device's shell, to work in its running script instead
    #[arg(long, value_name = "PATH")]
    port: Option<String>,

    /// Its speed
    #[arg(long, default_value_t = 115200, requires = "port")]
    baud: u32,
}

/// Where the lines are evaluated.
trait Context {
    /// Starts on `text`. An [`Event::Answer`] follows.
    fn ask(&mut self, text: &str) -> Result;

    /// Stops the script, which is keeping that answer back.
    fn interrupt(&mut self) -> Result;
}

enum Event {
    Answer(Answer),
    /// Ctrl-C, outside the line editor.
    Interrupt,
    /// There will be no more answers.
    End(Result<ExitCode>),
}

/// What a context tells of itself, from any thread.
struct Listener {
    events: Sender<Event>,
    screen: Screen,
}

impl Listener {
    fn show(&self, output: &[u8]) {
        self.screen.show(output).unwrap_or_else(|problem| self.tell(Event::End(Err(problem))));
    }

    fn tell(&self, event: Event) {
        // Nobody is listening once the command is on its way out.
        let _ = self.events.send(event);
    }
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let failure = |error: ReadlineError| format!("cannot use the terminal: {error}");
    let config = Config::builder().max_history_size(HISTORY_SIZE).map_err(failure)?.build();
    let mut editor = Editor::with_config(config).map_err(failure)?;
    let screen = Screen::default();
    editor.set_helper(Some(screen.clone()));
    let (sender, events) = mpsc::channel();
    let listener = Listener { events: sender.clone(), screen: screen.clone() };

    let mut context: Box<dyn Context> = match &arguments.port {
        Some(path) => Box::new(shell::connect(path, arguments.baud, listener)?),
        None => Box::new(simulator::start(arguments.file.clone(), listener)?),
    };
    let is_typed = io::stdin().is_terminal();
    if is_typed {
        ctrlc::set_handler(move || drop(sender.send(Event::Interrupt)))
            .map_err(|error| format!("cannot catch Ctrl-C: {error}"))?;
        say("Ctrl-D leaves. Ctrl-C stops a busy script.");
    }
    let mut history = history_file().filter(|_| is_typed);
    if let Some(file) = &history {
        // There is none the first time.
        let _ = editor.load_history(file);
    }

    let mut statement = String::new();
    loop {
        let prompt = if statement.is_empty() { "js> " } else { "... " };
        screen.set_prompt((is_typed && io::stdout().is_terminal()).then_some(prompt));
        let typed = editor.readline(if is_typed { prompt } else { "" });
        screen.set_prompt(None);
        match typed {
            Ok(line) if statement.is_empty() && line.trim() == ".exit" => break,
            Ok(line) if statement.is_empty() && line.trim().is_empty() => continue,
            Ok(line) => statement += &line,
            Err(ReadlineError::Interrupted) => {
                statement.clear();
                continue;
            }
            Err(ReadlineError::Eof) if is_typed || statement.is_empty() => break,
            Err(ReadlineError::Eof) => return Err("the input ends within a statement".into()),
            Err(error) => return Err(format!("cannot read the input: {error}")),
        }
        match evaluate(&statement, context.as_mut(), &events)? {
            Event::Answer(Answer::Incomplete) => statement.push('\n'),
            Event::End(result) => return result,
            _ => remember(&mem::take(&mut statement), &mut editor, &mut history),
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// Gives the answer, or the end that came instead.
fn evaluate(statement: &str, context: &mut dyn Context, events: &Receiver<Event>) -> Result<Event> {
    // A Ctrl-C that came too late for the last statement is not meant for this one.
    if let Some(end) = events.try_iter().find(|event| matches!(event, Event::End(_))) {
        return Ok(end);
    }
    context.ask(statement)?;
    loop {
        match events.recv().map_err(|_| "the script's thread has gone")? {
            Event::Interrupt => context.interrupt()?,
            event => return Ok(event),
        }
    }
}

/// A history that cannot be saved is reported once.
fn remember(statement: &str, editor: &mut Editor, file: &mut Option<PathBuf>) {
    let saved = editor
        .add_history_entry(statement)
        .and_then(|_| file.as_ref().map_or(Ok(()), |file| editor.append_history(file)));
    if let Err(error) = saved
        && let Some(file) = file.take()
    {
        say(&format!("warning: cannot save the history in {}: {error}", file.display()));
    }
}

fn history_file() -> Option<PathBuf> {
    match env::var_os("GUST_REPL_HISTORY") {
        Some(path) => (!path.is_empty()).then(|| path.into()),
        None => Some(env::home_dir()?.join(".gust_repl_history")),
    }
}

//! The runtime's [`Host`] on a PC.

use std::cell::{Cell, OnceCell, RefCell, RefMut};
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::thread;

use gust_core::{EngineHooks, Host, Runtime, Settings};
use gust_engine::{Form, Result, Value};
use gust_engine_quickjs::{Engine, Limits, QuickJs};
use gust_hal::{Mailbox, Micros, Outcome, Platform, Stream};
use gust_services::fs::driver::Path;
use gust_services::fs::stored;

use crate::clock::Clock;
use crate::drivers::{AllHooks, SCRIPTS, gfx, recovery, system, time, watchdog};
use crate::hooks::Hooks;
use crate::sources::Output;
use crate::terminal::Terminal;
use crate::{Ending, Options, Prompt, SCRIPT_STACK};

/// The virtual time that script code is taken to use between two polls by the engine.
const TIME_PER_POLL: Micros = 1000;

/// The simulator, as a host and a platform.
pub struct Sim;

/// What a run starts with, and hands on to the one that `runJS`, a restart or a reset starts.
pub struct Start {
    /// The main script, if that is a file of the volume.
    pub stored: Option<Path>,
    pub clock: Clock,
    pub terminal: Terminal,
    pub prompt: Option<Arc<Prompt>>,
    pub supervision: recovery::Supervision,
    pub boot: system::Boot,
}

/// Hears that the last run has ended, or that there is another to start.
type Supervisor = Sender<ControlFlow<Ending, Start>>;

struct Run {
    runtime: Runtime<Sim>,
    settings: Settings,
    mailbox: RefCell<Mailbox>,
    clock: Clock,
    boot: system::Boot,
    end: Option<Micros>,
    options: Options,
    output: Output,
    stored: Option<Path>,
    prompt: Option<Arc<Prompt>>,
    supervisor: Supervisor,
    terminal: RefCell<Terminal>,
    /// Standard error has no buffer of its own, and lines should reach it whole.
    errors: RefCell<io::LineWriter<io::Stderr>>,
    /// Nobody reads the output any more.
    is_unheard: Cell<bool>,
}

thread_local! {
    static RUN: OnceCell<&'static Run> = const { OnceCell::new() };
}

fn current() -> &'static Run {
    RUN.with(|run| *run.get().expect("this is not a script thread"))
}

/// What the run was started with, for the services' drivers.
pub fn options() -> &'static Options {
    &current().options
}

/// Whether `runJS` or a restart started this run, and so the board has not just been switched on.
pub fn is_successor() -> bool {
    current().boot.has_had_run
}

pub fn clock() -> &'static Clock {
    &current().clock
}

pub fn boot() -> system::Boot {
    current().boot
}

pub fn terminal() -> RefMut<'static, Terminal> {
    current().terminal.borrow_mut()
}

/// A script whose reader has gone is stopped. Other failures have nowhere to be reported.
pub fn note_write(result: io::Result<()>) {
    if result.is_err_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        current().is_unheard.set(true);
    }
}

fn leak_all(strings: Vec<String>) -> &'static [&'static str] {
    strings.into_iter().map(|string| &*string.leak()).collect::<Vec<_>>().leak()
}

pub fn run_on_this_thread(options: Options, start: Start, supervisor: Supervisor) {
    let (script, args) = match &start.stored {
        Some(path) => (path.as_str().to_owned(), Vec::new()),
        None => (options.script.clone(), options.args.clone()),
    };
    let run = Box::leak(Box::new(Run {
        runtime: Runtime::default(),
        settings: Settings {
            program: "gust",
            script: script.leak(),
            args: leak_all(args),
            board: "native_sim",
            os: "Zephyr-4.3.0",
            stack: SCRIPT_STACK,
            eval: options.eval,
        },
        mailbox: RefCell::default(),
        clock: start.clock,
        boot: start.boot,
        end: options
            .duration
            .map(|duration| duration.as_micros().try_into().unwrap_or(Micros::MAX))
            .map(|end| end.saturating_sub(start.boot.elapsed)),
        options,
        output: Output::default(),
        stored: start.stored,
        prompt: start.prompt,
        supervisor,
        terminal: RefCell::new(start.terminal),
        errors: RefCell::new(io::LineWriter::new(io::stderr())),
        is_unheard: Cell::new(false),
    }));
    let run = RUN.with(|cell| *cell.get_or_init(|| run));

    let options = &run.options;
    recovery::begin_run(start.supervision);
    if let Err(error) = AllHooks::begin_run() {
        eprintln!("gust: {error}");
        return finish(Outcome::Failed);
    }

    let engine = Engine::start::<EngineHooks<Sim>>(&Limits {
        heap: options.heap,
        stack: SCRIPT_STACK,
        out_of_memory,
        mend: |name, text| current().options.sources.mend(name, text),
    });
    crate::builtins::align().expect("the engine has just started");
    let outcome = gust_core::run::<Sim>();
    run.runtime.clear();
    drop(engine);
    finish(outcome);
}

/// Waits for the time of a restart or a reset, and says whether that came before a stop.
fn await_time(due: Micros) -> bool {
    let run = current();
    while !Sim::stop_requested() && run.clock.peek() < due {
        run.clock.sleep_until(run.end.map_or(due, |end| end.min(due)));
    }
    !Sim::stop_requested()
}

/// What follows a run: another, once its time has come; or the end, with its outcome.
fn succeed(outcome: Outcome) -> ControlFlow<Outcome, Start> {
    let run = current();
    let stored = stored::successor::<Sim>(outcome);
    let restart = recovery::end_run(outcome, run.settings.script);
    let reset = system::coming_reset();
    match reset.map(|(_, due)| due).or(restart) {
        Some(due) if !await_time(due) => return ControlFlow::Break(Outcome::Stopped),
        None if stored.is_none() => return ControlFlow::Break(outcome),
        _ => {}
    }
    if restart.is_some() {
        gust_core::report::warn::<Sim>(&["restarting ", &run.options.script]);
    }
    let mut next = Start {
        stored,
        clock: run.clock.clone(),
        terminal: run.terminal.replace(Terminal::without_input()),
        prompt: run.prompt.clone(),
        supervision: recovery::hand_over(),
        boot: system::Boot { has_had_run: true, ..run.boot },
    };
    if let Some((reason, _)) = reset {
        let uptime = run.clock.peek();
        time::outlast_reset(uptime);
        next.boot = system::Boot { reason, elapsed: run.boot.elapsed + uptime, has_had_run: false };
        next.clock = Clock::new(run.options.virtual_time);
        (next.stored, next.supervision) = Default::default();
    }
    ControlFlow::Continue(next)
}

fn finish(outcome: Outcome) {
    gust_core::report::log_ending(outcome);
    gust_core::release_all::<Sim>();
    // There is nobody left to tell if any of these fails.
    let _ = io::stdout().flush();
    let _ = current().errors.borrow_mut().flush();
    let next = succeed(outcome).map_break(|outcome| Ending { outcome, screen: gfx::picture() });
    let _ = current().supervisor.send(next);
}

fn out_of_memory() -> ! {
    let heap = current().options.heap;
    let message = format!(
        "gust: out of memory: the script has used its heap of {heap} bytes; raise --heap\n"
    );
    Sim::write(Stream::Error, message.as_bytes());
    Sim::abandon(Outcome::OutOfMemory)
}

impl Platform for Sim {
    fn now() -> Micros {
        current().clock.now()
    }

    fn wait(deadline: Option<Micros>) {
        let run = current();
        let was_connected = terminal().is_connected();
        AllHooks::before_wait();
        recovery::before_wait();
        let has_news =
            run.mailbox.borrow().pending() > 0 || terminal().is_connected() != was_connected;
        let deadline = [deadline, run.end, watchdog::check(), has_news.then_some(0)];
        let deadline = deadline.into_iter().flatten().min();
        if !AllHooks::wait(&run.clock, deadline) && !has_news {
            match deadline {
                Some(deadline) => run.clock.sleep_until(deadline),
                None => thread::park(),
            }
        }
        recovery::begin_turn();
    }

    fn pause(duration: Micros) {
        let clock = &current().clock;
        let end = clock.peek().saturating_add(duration);
        while clock.peek() < end {
            clock.sleep_until(end);
        }
    }

    fn with_mailbox<R>(action: impl FnOnce(&mut Mailbox) -> R) -> R {
        action(&mut current().mailbox.borrow_mut())
    }

    fn write(stream: Stream, text: &[u8]) {
        let run = current();
        if stream == Stream::Error {
            recovery::hear(text);
        }
        let write = |to: &mut dyn Write| run.output.write(&run.options.sources, text, to);
        let written = match (&run.prompt, stream) {
            (Some(prompt), _) => write(&mut &**prompt),
            (None, Stream::Output) => write(&mut io::stdout()),
            (None, Stream::Error) => write(&mut *run.errors.borrow_mut()),
        };
        note_write(written);
    }

    fn script_is_busy() {
        current().clock.spend(TIME_PER_POLL);
        recovery::check_turn();
        watchdog::check();
    }

    fn stop_requested() -> bool {
        let run = current();
        run.is_unheard.get()
            || run.prompt.as_ref().is_some_and(|prompt| prompt.is_interrupted())
            || run.end.is_some_and(|end| run.clock.peek() >= end)
    }

    fn ends_when_idle() -> bool {
        current().prompt.is_none()
    }

    fn abandon(outcome: Outcome) -> ! {
        recovery::note_stack(outcome);
        finish(outcome);
        // SAFETY: this thread never returns to the engine, and no value can have left it.
        unsafe { Engine::discard_heap() };
        loop {
            thread::park();
        }
    }
}

impl Host for Sim {
    type Value = QuickJs;
    type Services = gust_services::Services<Self>;

    fn runtime() -> &'static Runtime<Self> {
        &current().runtime
    }

    fn settings() -> &'static Settings {
        &current().settings
    }

    fn load(path: &str, form: Form) -> Option<Result<QuickJs>> {
        match (&current().stored, form) {
            (Some(file), Form::Script) => stored::load::<Self>(path, file, form),
            _ => current().options.sources.load(path, form),
        }
    }

    fn serve_repl() {
        current().prompt.iter().for_each(|prompt| prompt.serve());
    }

    fn load_own(name: &str) -> Option<Result<QuickJs>> {
        let source = SCRIPTS.iter().find(|(file, _)| *file == name)?.1;
        Some(QuickJs::load_source(&format!("gust:{name}"), source, Form::Module))
    }

    fn end_turn() {
        recovery::check_turn();
        recovery::begin_turn();
    }

    fn native_heap_in_use() -> usize {
        crate::native_heap::in_use()
    }
}

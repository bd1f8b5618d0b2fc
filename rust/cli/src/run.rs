//! `gust run`.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use gust_port_sim::{Fault, Picture};

use crate::{Conclusion, quantities};

/// Run a script on the emulated board
#[derive(clap::Args)]
pub struct Arguments {
    /// Stop after this long, with status 0 (500ms, 2s, 5m, 24h)
    #[arg(long = "for", value_name = "TIME", value_parser = quantities::duration)]
    duration: Option<Duration>,

    /// Report pin activity on standard error
    #[arg(long)]
    trace: bool,

    /// Skip waits instead of sleeping through them
    #[arg(long)]
    virtual_time: bool,

    /// Start Date at 1970, as on a board with no RTC
    #[arg(long)]
    unset_clock: bool,

    /// The size of the script heap (256K, 16M)
    #[arg(long, value_name = "SIZE", default_value = "16M", value_parser = quantities::size)]
    heap: usize,

    /// Join two pins with a wire; may be repeated
    #[arg(long = "wire", value_name = "PIN=PIN")]
    wires: Vec<String>,

    /// Put the serial port tty0 on a pseudo-terminal, instead of standard input and output
    #[arg(long)]
    pty: bool,

    /// Save what the display shows when the script ends, as a PNG
    #[arg(long, value_name = "FILE")]
    screenshot: Option<PathBuf>,

    /// The folder that is the script's file system (by default, the working one)
    #[arg(long, value_name = "DIR", value_parser = folder)]
    fs: Option<PathBuf>,

    /// Give that volume a board's size, of which all that the folder holds takes its share (32K)
    #[arg(long, value_name = "SIZE", value_parser = volume_size)]
    fs_size: Option<usize>,

    /// What localStorage may hold, as CONFIG_GUST_STORAGE_QUOTA (by default, 8K)
    #[arg(long, value_name = "SIZE", value_parser = quantities::size)]
    storage_quota: Option<usize>,

    /// The network interface to use instead of loopback
    #[arg(long, value_name = "NAME")]
    interface: Option<String>,

    /// Serve OCF resources that ask for security unencrypted, as CONFIG_GUST_OCF_ALLOW_INSECURE does
    #[arg(long)]
    allow_insecure_ocf: bool,

    /// Let the global eval() work, as CONFIG_GUST_EVAL does
    #[arg(long)]
    eval: bool,

    /// Restart the script when it dies, and store the record of its endings, as a device does
    #[arg(long)]
    supervise: bool,

    /// The same, and after any failure, as CONFIG_GUST_RESTART_ON_FAILURE does
    #[arg(long)]
    restart_on_failure: bool,

    /// End the script if one turn takes longer, as CONFIG_GUST_TURN_LIMIT does (500ms, 10s)
    #[arg(long, value_name = "TIME", value_parser = quantities::duration)]
    turn_limit: Option<Duration>,

    /// First run the script with one allocation failing (script:500, native:3); may be repeated
    #[arg(long = "fail-allocation", value_name = "HEAP:N")]
    faults: Vec<Fault>,

    /// Do not warn beforehand of what firmware lacks
    #[arg(long)]
    no_warnings: bool,

    #[command(flatten)]
    bundling: gust_bundler::Arguments,

    /// The script, and then what it finds in process.argv
    #[arg(value_names = ["FILE", "ARGS"], required = true, num_args = 1.., trailing_var_arg = true)]
    command: Vec<String>,
}

fn folder(text: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(text)).filter(|path| path.is_dir()).ok_or("there is no such folder")
}

fn volume_size(text: &str) -> Result<usize, &'static str> {
    let size = quantities::size(text)?;
    if size < 8192 { Err("a volume has at least two blocks of 4K") } else { Ok(size) }
}

pub fn run(mut arguments: Arguments) -> Conclusion {
    let script = arguments.command.remove(0);
    let (sources, warnings) = gust_bundler::for_simulator(&script, &arguments.bundling.options())
        .map_err(|error| error.to_string())?;
    if !arguments.no_warnings {
        crate::warn(&warnings);
    }
    let options = gust_port_sim::Options {
        script,
        sources,
        args: arguments.command,
        duration: arguments.duration,
        trace: arguments.trace,
        virtual_time: arguments.virtual_time,
        unset_clock: arguments.unset_clock,
        heap: arguments.heap,
        eval: arguments.eval,
        supervise: arguments.supervise || arguments.restart_on_failure,
        restart_on_failure: arguments.restart_on_failure,
        turn_limit: arguments.turn_limit.filter(|limit| !limit.is_zero()),
        pty: arguments.pty,
        wires: arguments.wires,
        volume: arguments.fs,
        volume_size: arguments.fs_size,
        storage_quota: arguments.storage_quota,
        interface: arguments.interface,
        allow_insecure_ocf: arguments.allow_insecure_ocf,
    };
    let cannot_run = |error| format!("cannot run the script: {error}");
    for fault in arguments.faults {
        gust_port_sim::run_with_fault(options.clone(), fault).map_err(cannot_run)?;
    }
    let ending = gust_port_sim::run(options).map_err(cannot_run)?;
    if let Some(path) = &arguments.screenshot {
        save(&ending.screen, path)
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    }
    Ok(ExitCode::from(ending.outcome.status() as u8))
}

fn save(picture: &Picture, path: &Path) -> Result<(), png::EncodingError> {
    let mut encoder = png::Encoder::new(File::create(path)?, picture.width, picture.height);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&picture.rgb)?;
    writer.finish()
}

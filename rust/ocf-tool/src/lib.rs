//! `gust ocf`: finds OCF devices, and reads, writes and watches their resources as JSON.

#![forbid(unsafe_code)]

mod client;
mod discovery;
mod json;

use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Duration;

use client::Client;
use gust_ocf::{Code, Request};

/// The subcommands.
#[derive(clap::Subcommand)]
pub enum Command {
    /// List the resources on the network
    Discover {
        /// Only those of this type, such as oic.r.switch.binary
        #[arg(long = "type", value_name = "TYPE")]
        resource_type: Option<String>,
        /// Where to look
        #[command(flatten)]
        network: Network,
    },
    /// Print a resource's properties
    Get(Target),
    /// Change some of a resource's properties, and print the answer if it has any
    Post {
        /// The resource
        #[command(flatten)]
        target: Target,
        /// The properties, such as '{"value": true}'. 7 is sent as an integer, and 7.0 as a float
        #[arg(value_name = "JSON")]
        properties: String,
    },
    /// Print a resource's properties, and a further line at each notification
    Observe {
        /// The resource
        #[command(flatten)]
        target: Target,
        /// Stop after this many lines
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
        count: Option<u64>,
    },
}

/// Where to look.
#[derive(clap::Args)]
pub struct Network {
    /// The network interface to use instead of loopback
    #[arg(long, value_name = "NAME")]
    interface: Option<String>,

    /// How long devices have to answer a search
    #[arg(long, value_name = "SECONDS", default_value = "2", value_parser = seconds)]
    timeout: Duration,
}

/// A resource.
#[derive(clap::Args)]
pub struct Target {
    /// /PATH on the one device that has it, ocf://DEVICE-ID/PATH, or coap://ADDRESS:PORT/PATH;
    /// each may end in ?QUERY
    #[arg(value_name = "RESOURCE")]
    resource: String,

    #[command(flatten)]
    network: Network,
}

type Result<T = ()> = std::result::Result<T, String>;

fn seconds(text: &str) -> Result<Duration> {
    let number = text.strip_suffix('s').unwrap_or(text).parse().ok();
    let number = number.filter(|seconds| (0.0..=86400.0).contains(seconds));
    number.map(Duration::from_secs_f64).ok_or_else(|| "expected seconds, from 0 to 86400".into())
}

impl Command {
    /// Carries the command out.
    pub fn run(self) -> ExitCode {
        let outcome = match self {
            Self::Discover { resource_type, network } => {
                discover(resource_type.as_deref(), &network)
            }
            Self::Get(target) => ask(&target, Code::GET, &[], None),
            Self::Post { target, properties } => {
                json::to_cbor(&properties).and_then(|body| ask(&target, Code::POST, &body, None))
            }
            Self::Observe { target, count } => {
                ask(&target, Code::GET, &[], Some(count.unwrap_or(u64::MAX)))
            }
        };
        outcome.map_or_else(
            |message| {
                eprintln!("gust: {message}");
                ExitCode::FAILURE
            },
            |()| ExitCode::SUCCESS,
        )
    }
}

/// Says whether anyone still reads the output.
fn print(line: std::fmt::Arguments) -> Result<bool> {
    match writeln!(io::stdout(), "{line}") {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        written => written.map(|()| true).map_err(|error| format!("cannot write: {error}")),
    }
}

fn discover(resource_type: Option<&str>, network: &Network) -> Result {
    let mut client = Client::open(network.interface.as_deref())?;
    let found = discovery::search(&mut client, resource_type, network.timeout, |_| false)?;
    if found.is_empty() && network.interface.is_none() {
        eprintln!("gust: nothing answered on loopback; --interface NAME searches a network");
    }
    let list: Vec<_> = found.iter().map(discovery::Found::to_json).collect();
    print(format_args!("{:#}", serde_json::Value::from(list))).map(drop)
}

/// Prints the answer, or as many `notifications` as are wanted, of which the answer is the first.
fn ask(target: &Target, method: Code, body: &[u8], notifications: Option<u64>) -> Result {
    let mut client = Client::open(target.network.interface.as_deref())?;
    let (peer, generation, uri) =
        discovery::locate(&mut client, &target.resource, target.network.timeout)?;
    let observe = notifications.is_some();
    let ticket = client.request(&Request { peer, method, uri, body, generation, observe })?;
    for remaining in (0..notifications.unwrap_or(1)).rev() {
        let answer = client.answer(ticket).map_err(|why| format!("{}: {why}", target.resource))?;
        let is_heard =
            answer.body.is_empty() || print(format_args!("{}", json::from_cbor(&answer.body)?))?;
        if observe && !answer.is_observing {
            return Err(format!("{} sends no notifications", target.resource));
        }
        if observe && (remaining == 0 || !is_heard) {
            client.stop_observing(ticket);
            break;
        }
    }
    Ok(())
}

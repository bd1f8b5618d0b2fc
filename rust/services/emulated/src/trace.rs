//! `--trace`: a line on the error stream for each change of a pin.

use gust_core::errors::Decimal;
use gust_core::pins;
use gust_hal::Stream;
use gust_hal::board::Named;

use super::circuit::{Node, Signal, Terminal};
use super::driver::Emulator;
use crate::Host;

pub fn level<H: Host>(node: &Node, level: bool) {
    line::<H>(node, &|| print::<H>(&[if level { "1" } else { "0" }]));
}

pub fn signal<H: Host>(node: &Node, signal: Signal) {
    line::<H>(node, &|| {
        thousandths::<H>(signal.pulse / 1000);
        print::<H>(&[if signal.inverted { " ms low in " } else { " ms high in " }]);
        thousandths::<H>(signal.period / 1000);
        print::<H>(&[" ms"]);
    });
}

fn line<H: Host>(node: &Node, state: &dyn Fn()) {
    if !H::Emulator::is_traced() {
        return;
    }
    print::<H>(&["["]);
    thousandths::<H>(H::now() / 1000);
    match node.terminal {
        // A line of a port has no name of its own.
        Terminal::Gpio(line) if node.name.is_empty() => {
            let controller = pins::controller_name(H::Gpio::namespace(), line.controller);
            print::<H>(&["] ", controller, ".", Decimal::new(line.number.into()).as_str(), " = "]);
        }
        _ => print::<H>(&["] ", &node.name, " = "]),
    }
    state();
    print::<H>(&["\n"]);
}

fn thousandths<H: Host>(count: u64) {
    let (whole, padded) =
        (Decimal::new((count / 1000) as u32), Decimal::new(1000 + (count % 1000) as u32));
    print::<H>(&[whole.as_str(), ".", padded.as_str().get(1..).unwrap_or_default()]);
}

fn print<H: Host>(parts: &[&str]) {
    parts.iter().for_each(|part| H::write(Stream::Error, part.as_bytes()));
}

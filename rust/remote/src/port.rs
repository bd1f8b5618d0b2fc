//! A serial port with a device's shell behind it.

use std::io::{self, Read, Write};
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use mcumgr_toolkit::transport::serial::ConfigurableTimeout;
use serialport::{ClearBuffer, SerialPort, SerialPortType};

use crate::Result;

/// How long one read or write waits.
const PATIENCE: Duration = Duration::from_millis(200);

/// Opens a port, and drops what it received before.
pub fn open(path: &str, baud: u32) -> Result<Box<dyn SerialPort>> {
    let builder = serialport::new(path, baud).timeout(PATIENCE);
    // A pseudo-terminal would stay locked after a Ctrl-C.
    #[cfg(unix)]
    let builder = builder.exclusive(false);
    let port = builder.open().and_then(|port| port.clear(ClearBuffer::Input).map(|()| port));
    port.map_err(|error| {
        if cfg!(unix) && !Path::new(path).exists() {
            format!("there is no serial port {path}{}", usb_ports())
        } else if Path::new(path).is_file() || Path::new(path).is_dir() {
            format!("{path} is not a serial port")
        } else {
            format!("cannot open the serial port {path}: {error}")
        }
    })
}

/// The end of a message, naming the ports that might be meant.
pub fn usb_ports() -> String {
    let ports = serialport::available_ports().unwrap_or_default().into_iter();
    let names: Vec<_> = ports
        .filter(|port| matches!(port.port_type, SerialPortType::UsbPort(_)))
        .map(|port| port.port_name)
        .collect();
    if names.is_empty() { String::new() } else { format!("; this PC has {}", names.join(", ")) }
}

/// A port for SMP. Its time-out runs from the request, as the shell's own text may never pause.
pub struct SharedPort {
    port: Box<dyn SerialPort>,
    timeout: Duration,
    deadline: Instant,
    is_out_of_step: bool,
}

impl SharedPort {
    pub fn new(port: Box<dyn SerialPort>) -> Self {
        Self { port, timeout: PATIENCE, deadline: Instant::now(), is_out_of_step: false }
    }

    /// Zephyr goes deaf after the first byte of either marker that starts a line of SMP, until the
    /// second comes. Ctrl-F in a terminal sends one. Two empty lines end that, or a line cut short.
    fn get_in_step(&mut self) -> io::Result<()> {
        for byte in *b"\x06\x09\n\x04\x14\n" {
            self.port.write_all(&[byte])?;
            // It looks for SMP only at the start of each batch of bytes.
            thread::sleep(Duration::from_millis(15));
        }
        Ok(())
    }
}

impl Read for SharedPort {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        while Instant::now() < self.deadline {
            match self.port.read(bytes) {
                Err(error) if error.kind() == io::ErrorKind::TimedOut => {}
                result => return result,
            }
        }
        self.is_out_of_step = true;
        Err(io::ErrorKind::TimedOut.into())
    }
}

impl Write for SharedPort {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if std::mem::take(&mut self.is_out_of_step) {
            self.get_in_step()?;
        }
        self.deadline = Instant::now() + self.timeout;
        self.port.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.port.flush()
    }
}

impl ConfigurableTimeout for SharedPort {
    fn set_timeout(
        &mut self,
        timeout: Duration,
    ) -> std::result::Result<(), Box<dyn std::error::Error + Send + Sync>> {
        self.timeout = timeout;
        Ok(())
    }
}

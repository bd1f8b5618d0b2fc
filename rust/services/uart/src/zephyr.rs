//! Interrupt-driven serial ports.

use core::ffi::c_void;
use core::ptr;

use gust_hal::{Bytes, Errno, Handle, Platform, Result};
use gust_services::uart::driver::{Config, Parity, Receiver, Uart};
use zephyr::raw;

use super::call;
use crate::board::uart::COUNT;
use crate::host::Zephyr;
use crate::shared::Locked;
use crate::{board, supervisor, sys};

/// Bytes moved between a port and its FIFO at a time.
const BURST: usize = 16;
/// How long a write waits, beyond its time on the line, for flow control or a USB host.
const STALL_MILLIS: u32 = 5000;

struct Port {
    open: Option<Open>,
    receiver: Receiver,
    /// Reception is off until the receiver has room.
    is_throttled: bool,
    outgoing: [u8; BURST],
    unsent: core::ops::Range<usize>,
}

struct Open {
    handle: Handle,
    config: Config,
    /// What the port had before, if its driver can tell.
    previous: Option<raw::uart_config>,
}

static PORTS: [Locked<Port>; COUNT] = [const {
    Locked::new(Port {
        open: None,
        receiver: Receiver::new(),
        is_throttled: false,
        outgoing: [0; BURST],
        unsent: 0..0,
    })
}; COUNT];

fn find(port: u8) -> Result<(&'static Locked<Port>, *const raw::device)> {
    Ok((
        PORTS.get(usize::from(port)).ok_or(Errno::NO_DEVICE)?,
        board::ready(&board::uart::DEVICES, port)?,
    ))
}

/// How many bytes the port may take from its line now, if it is open.
pub fn allowance(port: u8) -> Option<usize> {
    PORTS.get(usize::from(port))?.with(|port| {
        Some(if port.open.as_ref()?.config.flow_control {
            port.receiver.room()
        } else {
            usize::MAX
        })
    })
}

/// Drivers are called outside the lock, since those for USB and the emulator can block.
unsafe extern "C" fn on_interrupt(device: *const raw::device, index: *mut c_void) {
    let index = index.addr() as u8;
    let Some(port) = PORTS.get(usize::from(index)) else {
        return;
    };
    // SAFETY: the driver calls this with its device, where the FIFO functions are allowed. The
    // lengths are within the arrays.
    unsafe {
        raw::uart_irq_update(device);
        let mut bytes = [0; BURST];
        while raw::uart_irq_rx_ready(device) > 0 {
            let limit = allowance(index).unwrap_or(0).min(BURST);
            if limit == 0 {
                raw::uart_irq_rx_disable(device);
                port.with(|port| port.is_throttled = true);
                break;
            }
            let Ok(count @ 1..) =
                usize::try_from(raw::uart_fifo_read(device, bytes.as_mut_ptr(), limit as _))
            else {
                break;
            };
            port.with(|port| port.receiver.push(bytes.get(..count).unwrap_or_default()));
        }
        let errors = raw::uart_err_check(device);
        let news = port.with(|port| {
            if errors > 0 && errors as u32 & sys::GUST_UART_OVERRUN != 0 {
                port.receiver.note_loss();
            }
            port.open.as_ref().map(|open| open.handle).filter(|_| port.receiver.announce())
        });
        if let Some(handle) = news {
            Zephyr::with_mailbox(|mailbox| mailbox.post_latest(handle, 0));
            supervisor::wake();
        }

        if raw::uart_irq_tx_ready(device) > 0 {
            let (outgoing, unsent) = port.with(|port| (port.outgoing, port.unsent.clone()));
            if let Some(rest @ [_, ..]) = outgoing.get(unsent) {
                let count =
                    raw::uart_fifo_fill(device, rest.as_ptr(), rest.len() as _).max(0) as usize;
                port.with(|port| port.unsent.start += count);
                if count == rest.len() {
                    raw::k_sem_give(&raw mut sys::gust_uart_sent);
                }
            } else {
                raw::uart_irq_tx_disable(device);
            }
        }
    }
}

named!(uart);

impl Uart for Driver {
    fn open(index: u8, config: Config, handle: Handle) -> Result {
        let (port, device) = find(index)?;
        // A script that took the shell's interrupts could not be stopped or replaced through it.
        #[cfg(CONFIG_GUST_SHELL)]
        // SAFETY: only compares the pointer.
        if unsafe { sys::gust_terminal_uses(device) } {
            return Err(Errno::BUSY);
        }
        let mut previous = raw::uart_config::default();
        let wanted = raw::uart_config {
            baudrate: config.baud,
            parity: match config.parity {
                Parity::None => sys::UART_CFG_PARITY_NONE,
                Parity::Even => sys::UART_CFG_PARITY_EVEN,
                Parity::Odd => sys::UART_CFG_PARITY_ODD,
            } as _,
            stop_bits: if config.stop_bits == 2 {
                sys::UART_CFG_STOP_BITS_2
            } else {
                sys::UART_CFG_STOP_BITS_1
            } as _,
            data_bits: sys::UART_CFG_DATA_BITS_5 as u8 + (config.data_bits - 5),
            flow_ctrl: if config.flow_control {
                sys::UART_CFG_FLOW_CTRL_RTS_CTS
            } else {
                sys::UART_CFG_FLOW_CTRL_NONE
            } as _,
        };
        // SAFETY: the device is a ready UART.
        unsafe {
            let is_known = call(|| raw::uart_config_get(device, &mut previous)).is_ok();
            let open = Open { handle, config, previous: is_known.then_some(previous) };
            port.with(|port| (port.open, port.is_throttled) = (Some(open), false));
            match call(|| raw::uart_configure(device, &wanted)) {
                // A port that has no settings, such as a pseudo-terminal, serves a script that asks for none.
                Err(Errno::UNSUPPORTED) if config == Config::DEFAULT => {}
                result => result?,
            }
            let index = ptr::without_provenance_mut(index.into());
            call(|| raw::uart_irq_callback_user_data_set(device, Some(on_interrupt), index))?;
            supervisor::unkillable(|| raw::uart_irq_rx_enable(device));
        }
        #[cfg(CONFIG_GUST_EMULATED_BOARD)]
        super::emulated::uart_opened(index, config.baud);
        Ok(())
    }

    fn close(index: u8) {
        let Ok((port, device)) = find(index) else {
            return;
        };
        let Some(open) = port.with(|port| port.open.take()) else {
            return;
        };
        #[cfg(CONFIG_GUST_EMULATED_BOARD)]
        super::emulated::uart_opened(index, 0);
        // SAFETY: the device is a ready UART. It has had the old settings, so it takes them.
        supervisor::unkillable(|| unsafe {
            raw::uart_irq_rx_disable(device);
            open.previous.map(|previous| raw::uart_configure(device, &previous));
        });
        port.with(|port| port.receiver.clear());
    }

    fn write(index: u8, bytes: &Bytes) -> Result {
        let (port, device) = find(index)?;
        let baud = port.with(|port| port.open.as_ref().map(|open| open.config.baud));
        for burst in bytes.chunks(BURST) {
            // A handle whose successor has been closed can still write, but has no interrupts.
            let Some(baud) = baud else {
                burst.iter().for_each(|byte| {
                    // SAFETY: the device is a ready UART.
                    supervisor::unkillable(|| unsafe { raw::uart_poll_out(device, byte.get()) })
                });
                continue;
            };
            port.with(|port| {
                port.outgoing.iter_mut().zip(burst).for_each(|(to, from)| *to = from.get());
                port.unsent = 0..burst.len();
            });
            // SAFETY: likewise, and the semaphore is defined statically.
            let sent = call(|| unsafe {
                raw::k_sem_reset(&raw mut sys::gust_uart_sent);
                raw::uart_irq_tx_enable(device);
                sys::gust_uart_wait_sent(STALL_MILLIS + 12_000 * BURST as u32 / baud.max(1))
            });
            sent.inspect_err(|_| port.with(|port| port.unsent = 0..0))?;
        }
        Ok(())
    }

    fn with_receiver<R>(index: u8, action: impl FnOnce(&mut Receiver) -> R) -> Option<R> {
        let (port, device) = find(index).ok()?;
        let (result, resumes) = port.with(|port| {
            port.open.as_ref()?;
            let result = action(&mut port.receiver);
            Some((result, port.receiver.room() > 0 && core::mem::take(&mut port.is_throttled)))
        })?;
        if resumes {
            // SAFETY: the device is a ready UART.
            supervisor::unkillable(|| unsafe { raw::uart_irq_rx_enable(device) });
        }
        Some(result)
    }
}

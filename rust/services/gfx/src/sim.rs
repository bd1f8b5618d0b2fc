//! The displays of the emulated board.

use std::cell::{Cell, RefCell};

use gust_hal::board::{Controller, Named, Names, Namespace};
use gust_hal::{Bytes, Errno, Result};
use gust_services::gfx::driver::{Area, Color, Display, Format, Mono, Screen, channels};

const SCREENS: [Screen; 2] = [
    Screen { width: 160, height: 128, format: Format::Color(Color::Rgb565) },
    Screen {
        width: 128,
        height: 64,
        format: Format::Mono(Mono { vertical: true, msb_first: false, inverted: false }),
    },
];

static NAMESPACE: Namespace = Namespace {
    controllers: &[
        Controller { names: Names("screen"), lines: 0 },
        Controller { names: Names("oled"), lines: 0 },
    ],
    pins: &[],
};

thread_local! {
    static MEMORY: RefCell<[Vec<u8>; 2]> = RefCell::new(SCREENS.map(|screen| vec![0; screen.size()]));
}

/// An image, row by row.
pub struct Picture {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// Three bytes for each pixel.
    pub rgb: Vec<u8>,
}

/// What the chosen display shows.
pub fn picture() -> Picture {
    let rgb = MEMORY.with_borrow(|[memory, _]| {
        memory.as_chunks().0.iter().flat_map(|&pixel| channels(u16::from_be_bytes(pixel))).collect()
    });
    Picture { width: SCREENS[0].width.into(), height: SCREENS[0].height.into(), rgb }
}

pub fn read(display: u8, into: &Bytes) -> Result {
    Driver::describe(display)?;
    MEMORY.with_borrow(|all| {
        into.iter().zip(&all[usize::from(display)]).for_each(|(cell, &byte)| cell.set(byte))
    });
    Ok(())
}

pub struct Driver;

impl Named for Driver {
    fn namespace() -> &'static Namespace {
        &NAMESPACE
    }
}

impl Display for Driver {
    fn describe(display: u8) -> Result<Screen> {
        SCREENS.get(usize::from(display)).copied().ok_or(Errno::NO_DEVICE)
    }

    fn turn_on(display: u8) -> Result {
        Self::describe(display).map(drop)
    }

    fn write(display: u8, area: Area, pixels: &Bytes) -> Result {
        let screen = Self::describe(display)?;
        // A row of bytes is one row of pixels, or eight.
        let (size, rows) =
            if let Format::Color(color) = screen.format { (color.size(), 1) } else { (1, 8) };
        let [x, y, width, stride] = [area.x, area.y, area.width, screen.width].map(usize::from);
        MEMORY.with_borrow_mut(|all| {
            let lines = all[usize::from(display)].chunks_mut(stride * size).skip(y / rows);
            for (line, given) in lines.zip(pixels.chunks(width * size)) {
                line[x * size..]
                    .iter_mut()
                    .zip(given.iter().map(Cell::get))
                    .for_each(|(to, from)| *to = from);
            }
        });
        Ok(())
    }
}

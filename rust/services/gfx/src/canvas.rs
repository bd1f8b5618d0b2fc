//! Where a context's pixels go: to the script's callback or a display, at once or on a flush.

use core::cell::Cell;

use embedded_graphics::pixelcolor::Rgb565;
use embedded_graphics::pixelcolor::raw::RawU16;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use gust_core::buffer::{self, contents};
use gust_core::{pins, report};
use gust_engine::{Bytes, Result, Thrown, Value, ValueExt};

use super::driver::{Area, Color, Display, Format, Mono, Screen};
use crate::Host;

/// The most bytes sent at once, unless one row is more.
const BAND: usize = 2000;

/// The left, top, right and bottom of what has changed lead a frame, as 16 bits each.
const FRAME_HEADER: usize = 8;

pub enum Sink<H: Host> {
    Callback { draw: H::Value, this: H::Value },
    Display(u8),
}

pub struct Canvas<H: Host> {
    pub screen: Screen,
    pub sink: Sink<H>,
    /// A copy of the screen, where drawing is buffered or pixels share bytes.
    pub frame: Option<H::Value>,
}

/// A frame in which nothing has changed and all is black.
pub fn new_frame<H: Host>(screen: Screen) -> Result<H::Value> {
    let frame = H::Value::byte_array(FRAME_HEADER + screen.size())
        .ok_or_else(H::Value::script_heap_exhausted)?;
    if matches!(screen.format, Format::Mono(Mono { inverted: true, .. })) {
        contents(&frame).iter().skip(FRAME_HEADER).for_each(|byte| byte.set(0xff));
    }
    Ok(frame)
}

fn changed(header: &Bytes) -> [u16; 4] {
    core::array::from_fn(|index| match header.get(2 * index..) {
        Some([low, high, ..]) => u16::from_le_bytes([low.get(), high.get()]),
        _ => 0,
    })
}

fn set_changed(header: &Bytes, edges: [u16; 4]) {
    header
        .iter()
        .zip(edges.iter().flat_map(|edge| edge.to_le_bytes()))
        .for_each(|(cell, byte)| cell.set(byte));
}

fn add_change(header: &Bytes, area: Area) {
    let new = [area.x, area.y, area.x + area.width, area.y + area.height];
    let old = Some(changed(header)).filter(|[left, _, right, _]| left < right).unwrap_or(new);
    set_changed(
        header,
        [old[0].min(new[0]), old[1].min(new[1]), old[2].max(new[2]), old[3].max(new[3])],
    );
}

fn each_pixel(area: Area, visit: &mut dyn FnMut(usize, usize)) {
    for y in area.y..area.y + area.height {
        (area.x..area.x + area.width).for_each(|x| visit(x.into(), y.into()));
    }
}

impl<H: Host> Canvas<H> {
    /// The header and the pixels of the frame.
    fn frame(&self) -> Option<(&Bytes, &Bytes)> {
        contents(self.frame.as_ref()?).split_at_checked(FRAME_HEADER)
    }

    /// Sends all that has changed in the frame. If that fails, it is still to be sent.
    pub fn flush(&self) -> Result {
        let Some((header, pixels)) = self.frame() else {
            return Ok(());
        };
        let [left, top, right, bottom] = changed(header);
        let (right, bottom) = (right.min(self.screen.width), bottom.min(self.screen.height));
        if left >= right || top >= bottom {
            return Ok(());
        }
        // Cleared first, as the callback may draw.
        set_changed(header, [0; 4]);
        let area = Area { x: left, y: top, width: right - left, height: bottom - top };
        let width = usize::from(self.screen.width);
        let sent = match (self.screen.format, &self.sink) {
            // Whole rows of bytes, which every such display can take.
            (Format::Mono(mono), &Sink::Display(display)) => {
                let (top, bottom) = (top & !7, bottom.next_multiple_of(8).min(self.screen.height));
                let rows =
                    pixels.get(mono.size(width, top.into())..mono.size(width, bottom.into()));
                let area = Area { x: 0, y: top, width: self.screen.width, height: bottom - top };
                rows.map_or(Ok(()), |rows| write::<H>(display, area, rows))
            }
            _ => self.send(area, &|x, y| match pixels.get(2 * (y * width + x)..) {
                Some([high, low, ..]) => [high.get(), low.get(), 0, 0],
                _ => [0; 4],
            }),
        };
        sent.inspect_err(|_| add_change(header, area))
    }

    /// Sends an area in bands, so that the memory needed does not grow with it.
    fn send(&self, area: Area, pixel_at: &dyn Fn(usize, usize) -> [u8; 4]) -> Result {
        let size = self.color().size();
        let row_size = size * usize::from(area.width);
        let rows = (BAND / row_size.max(1)).max(1);
        for y in (area.y..area.y + area.height).step_by(rows) {
            let band = Area { y, height: (rows as u16).min(area.y + area.height - y), ..area };
            let pixels = buffer::allocate::<H>(row_size * usize::from(band.height))?;
            let mut cells = contents(&pixels).chunks(size);
            each_pixel(band, &mut |x, y| {
                set_pixel(cells.next().unwrap_or_default(), pixel_at(x, y))
            });
            match &self.sink {
                &Sink::Display(display) => write::<H>(display, band, contents(&pixels))?,
                Sink::Callback { draw, this } => {
                    let [x, y, width, height] =
                        [band.x, band.y, band.width, band.height].map(|n| H::Value::int(n.into()));
                    let result = draw.call(this, &[x, y, width, height, pixels]);
                    // Only a flush passes the callback's exceptions on.
                    if self.frame.is_some() {
                        drop(result?)
                    } else {
                        report::if_thrown::<H>(result)
                    }
                }
            }
        }
        Ok(())
    }

    fn color(&self) -> Color {
        match self.screen.format {
            Format::Color(color) => color,
            Format::Mono(_) => Color::Grey8,
        }
    }
}

fn set_pixel(cells: &[Cell<u8>], bytes: [u8; 4]) {
    cells.iter().zip(bytes).for_each(|(cell, byte)| cell.set(byte));
}

fn write<H: Host>(display: u8, area: Area, pixels: &Bytes) -> Result {
    H::Display::write(display, area, pixels)
        .map_err(|errno| pins::failed::<H, H::Display>("gfx: drawing", display, errno))
}

impl<H: Host> OriginDimensions for Canvas<H> {
    fn size(&self) -> Size {
        Size::new(self.screen.width.into(), self.screen.height.into())
    }
}

impl<H: Host> DrawTarget for Canvas<H> {
    type Color = Rgb565;
    type Error = Thrown;

    fn draw_iter<I: IntoIterator<Item = Pixel<Rgb565>>>(&mut self, pixels: I) -> Result {
        pixels.into_iter().try_for_each(|Pixel(at, color)| {
            self.fill_solid(&Rectangle::new(at, Size::new(1, 1)), color)
        })
    }

    fn fill_solid(&mut self, rectangle: &Rectangle, color: Rgb565) -> Result {
        let Rectangle { top_left, size } = rectangle.intersection(&self.bounding_box());
        if size.width == 0 || size.height == 0 {
            return Ok(());
        }
        let area = Area {
            x: top_left.x as u16,
            y: top_left.y as u16,
            width: size.width as u16,
            height: size.height as u16,
        };
        let color = RawU16::from(color).into_inner();
        let bytes = self.color().encode(color);
        let Some((header, pixels)) = self.frame() else {
            return self.send(area, &|_, _| bytes);
        };

        let (width, is_lit) = (usize::from(self.screen.width), color != 0);
        each_pixel(area, &mut |x, y| match self.screen.format {
            Format::Color(_) => set_pixel(
                pixels.get(2 * (y * width + x)..2 * (y * width + x + 1)).unwrap_or_default(),
                bytes,
            ),
            Format::Mono(mono) => {
                let (index, bit) = mono.locate(width, x, y);
                pixels.get(index).inspect(|byte| {
                    byte.set(if is_lit != mono.inverted {
                        byte.get() | bit
                    } else {
                        byte.get() & !bit
                    })
                });
            }
        });
        add_change(header, area);
        Ok(())
    }
}

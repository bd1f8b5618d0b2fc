//! Displays.

use gust_hal::board::Named;
use gust_hal::{Bytes, Result};

/// How a display stores a pixel of colour or grey.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Color {
    /// RGB565, high byte first.
    Rgb565,
    /// RGB565, low byte first.
    Rgb565Swapped,
    /// Red, green, blue.
    Rgb888,
    /// Blue, green, red, alpha.
    Argb8888,
    /// Brightness.
    Grey8,
    /// Brightness, alpha.
    GreyAlpha88,
}

impl Color {
    /// The bytes of a pixel.
    pub fn size(self) -> usize {
        match self {
            Self::Grey8 => 1,
            Self::Rgb565 | Self::Rgb565Swapped | Self::GreyAlpha88 => 2,
            Self::Rgb888 => 3,
            Self::Argb8888 => 4,
        }
    }

    /// An RGB565 colour in this form, in the first [`size`](Self::size) bytes.
    pub fn encode(self, rgb565: u16) -> [u8; 4] {
        let ([high, low], [red, green, blue]) = (rgb565.to_be_bytes(), channels(rgb565));
        match self {
            Self::Rgb565 => [high, low, 0, 0],
            Self::Rgb565Swapped => [low, high, 0, 0],
            Self::Rgb888 => [red, green, blue, 0],
            Self::Argb8888 => [blue, green, red, 0xff],
            Self::Grey8 | Self::GreyAlpha88 => [brightness(rgb565), 0xff, 0, 0],
        }
    }
}

/// The red, green and blue of an RGB565 colour, each from 0 to 255.
pub fn channels(rgb565: u16) -> [u8; 3] {
    [(11, 31), (5, 63), (0, 31)].map(|(shift, max)| ((rgb565 >> shift & max) * 255 / max) as u8)
}

/// The luma of an RGB565 colour by ITU-R BT.601, from 0 to 255.
fn brightness(rgb565: u16) -> u8 {
    let [red, green, blue] = channels(rgb565).map(u32::from);
    ((77 * red + 150 * green + 29 * blue) >> 8) as u8
}

/// How a display packs eight pixels in a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mono {
    /// The eight are one above the other, and not side by side.
    pub vertical: bool,
    /// The first is the top bit.
    pub msb_first: bool,
    /// A set bit is black.
    pub inverted: bool,
}

impl Mono {
    /// The byte and the bit of a pixel, on a screen of this width.
    pub fn locate(self, width: usize, x: usize, y: usize) -> (usize, u8) {
        let (byte, position) = if self.vertical {
            (y / 8 * width + x, y % 8)
        } else {
            (y * width.div_ceil(8) + x / 8, x % 8)
        };
        (byte, if self.msb_first { 0x80 >> position } else { 1 << position })
    }

    /// The bytes that hold the first `rows` rows.
    pub fn size(self, width: usize, rows: usize) -> usize {
        if self.vertical { rows.div_ceil(8) * width } else { rows * width.div_ceil(8) }
    }
}

/// How a display stores its pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Format {
    Color(Color),
    Mono(Mono),
}

/// What a display is like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Screen {
    pub width: u16,
    pub height: u16,
    pub format: Format,
}

impl Screen {
    /// The bytes that hold all of it.
    pub fn size(self) -> usize {
        let (width, height) = (self.width.into(), self.height.into());
        match self.format {
            Format::Color(color) => color.size() * width * height,
            Format::Mono(mono) => mono.size(width, height),
        }
    }
}

/// A part of a screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Area {
    pub x: u16,
    pub y: u16,
    pub width: u16,
    pub height: u16,
}

/// The displays of a board. The first is the chosen one.
pub trait Display: Named {
    /// What a display is like now.
    fn describe(display: u8) -> Result<Screen>;

    /// Makes a display show what it holds.
    fn turn_on(display: u8) -> Result;

    /// Replaces an area that is on the screen. `pixels` is exactly that, in the display's format.
    fn write(display: u8, area: Area, pixels: &Bytes) -> Result;
}

#[cfg(test)]
mod tests {
    use super::{Color, Mono};

    #[test]
    fn orange_in_every_format() {
        let orange = 0xfc00;
        let cases: [(Color, &[u8]); 6] = [
            (Color::Rgb565, &[0xfc, 0x00]),
            (Color::Rgb565Swapped, &[0x00, 0xfc]),
            (Color::Rgb888, &[255, 129, 0]),
            (Color::Argb8888, &[0, 129, 255, 255]),
            (Color::Grey8, &[152]),
            (Color::GreyAlpha88, &[152, 255]),
        ];
        for (color, expected) in cases {
            assert_eq!(&color.encode(orange)[..color.size()], expected, "{color:?}");
        }
        assert_eq!(Color::Grey8.encode(0xffff)[0], 255);
    }

    #[test]
    fn a_pixel_in_every_packing() {
        let locate =
            |vertical, msb_first| Mono { vertical, msb_first, inverted: false }.locate(20, 9, 10);
        assert_eq!(locate(true, false), (29, 0b0000_0100));
        assert_eq!(locate(true, true), (29, 0b0010_0000));
        assert_eq!(locate(false, false), (31, 0b0000_0010));
        assert_eq!(locate(false, true), (31, 0b0100_0000));
    }
}

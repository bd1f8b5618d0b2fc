//! Shapes and text, as filled rectangles on any draw target.
//!
//! Scripts may give any coordinates, so everything is cut to the screen before it is walked over:
//! the work depends on the screen's size, and never on the numbers given.

use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::ascii::FONT_6X10;
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Line, Rectangle};

/// Callers hold coordinates and sizes within this, so that sums of them cannot overflow.
pub const LIMIT: i64 = 1 << 52;

/// The font's cell starts this far down Gust's, which puts its capitals on rows 7 to 13.
const FONT_TOP: i64 = 6;
const SPACE_WIDTH: i64 = 2;
const GLYPHS_PER_ROW: u32 = 16;

/// Draws in one colour, with strokes and font dots of one size.
pub struct Pen<'a, T: DrawTarget> {
    pub target: &'a mut T,
    pub color: T::Color,
    pub size: i64,
}

impl<T: DrawTarget> Pen<'_, T> {
    fn screen(&self) -> (i64, i64) {
        let size = self.target.bounding_box().size;
        (size.width.into(), size.height.into())
    }

    #[inline(never)]
    pub fn fill(&mut self, x: i64, y: i64, width: i64, height: i64) -> Result<(), T::Error> {
        let (screen_width, screen_height) = self.screen();
        let (left, right) = (x.max(0), x.saturating_add(width).min(screen_width));
        let (top, bottom) = (y.max(0), y.saturating_add(height).min(screen_height));
        if left >= right || top >= bottom {
            return Ok(());
        }
        let size = Size::new((right - left) as u32, (bottom - top) as u32);
        self.target
            .fill_solid(&Rectangle::new(Point::new(left as i32, top as i32), size), self.color)
    }

    /// An outline that thickens inwards.
    pub fn outline(&mut self, x: i64, y: i64, width: i64, height: i64) -> Result<(), T::Error> {
        let size = self.size;
        if size <= 0 {
            return Ok(());
        }
        if 2 * size >= width.min(height) {
            return self.fill(x, y, width, height);
        }
        self.fill(x, y, width, size)?;
        self.fill(x, y + height - size, width, size)?;
        self.fill(x, y + size, size, height - 2 * size)?;
        self.fill(x + width - size, y + size, size, height - 2 * size)
    }

    /// A line with both of its ends. A steep one thickens to the right, and any other downwards.
    pub fn line(&mut self, from: [i64; 2], to: [i64; 2]) -> Result<(), T::Error> {
        // From here on, x is the axis along which the line is longer.
        let is_steep = (to[1] - from[1]).abs() > (to[0] - from[0]).abs();
        let turn = |[x, y]: [i64; 2]| if is_steep { [y, x] } else { [x, y] };
        let (from, to) = (turn(from).min(turn(to)), turn(from).max(turn(to)));
        let [length, _] = turn(self.screen().into());
        let (first, last) = (from[0].max(0), to[0].min(length - 1));
        if first > last {
            return Ok(());
        }
        let y_at = |x: i64| match x {
            _ if x == from[0] => from[1],
            _ if x == to[0] => to[1],
            _ => {
                let rise =
                    (x - from[0]) as f64 * ((to[1] - from[1]) as f64 / (to[0] - from[0]) as f64);
                from[1] + (rise + if rise < 0.0 { -0.5 } else { 0.5 }) as i64
            }
        };
        // The part beside the screen, moved to start at the origin, fits in small numbers.
        let base = y_at(first);
        let span = last - first;
        let end = Point::new(span as i32, (y_at(last) - base).clamp(-span, span) as i32);

        let mut run_start = Point::zero();
        let after_end = Point::new(end.x + 1, i32::MAX);
        for point in Line::new(Point::zero(), end).points().chain([after_end]) {
            if point.y != run_start.y {
                let [x, y] = turn([first + i64::from(run_start.x), base + i64::from(run_start.y)]);
                let [width, height] = turn([(point.x - run_start.x).into(), self.size]);
                self.fill(x, y, width, height)?;
                run_start = point;
            }
        }
        Ok(())
    }

    /// Draws a character, and gives the x of the next.
    pub fn character(&mut self, x: i64, y: i64, character: char) -> Result<i64, T::Error> {
        if x >= self.screen().0 || self.size <= 0 {
            return Ok(x);
        }
        let index = u32::from(if (' '..='~').contains(&character) { character } else { '?' })
            - u32::from(' ');
        let cell = FONT_6X10.character_size;
        let in_font = |column: u32, row: u32| {
            let at = Point::new(
                (index % GLYPHS_PER_ROW * cell.width + column) as i32,
                (index / GLYPHS_PER_ROW * cell.height + row) as i32,
            );
            row < cell.height && FONT_6X10.image.pixel(at) == Some(BinaryColor::On)
        };
        // The font draws the dots of these two as crosses, which at a large size read as "+".
        let is_set = |column: u32, row: u32| match character {
            '.' | ':' => column > 0 && in_font(column - 1, row) && in_font(column + 1, row),
            _ => in_font(column, row),
        };

        // The font is monospaced. Leaving out each glyph's empty columns makes it proportional.
        let is_inked = |&column: &u32| (0..cell.height).any(|row| is_set(column, row));
        let (Some(first), Some(last)) =
            ((0..cell.width).find(is_inked), (0..cell.width).rfind(is_inked))
        else {
            return Ok(x + (SPACE_WIDTH + 1) * self.size);
        };
        let dots = |count: u32| i64::from(count) * self.size;
        let (left, top, size) = (x - dots(first), y + FONT_TOP * self.size, self.size);
        for column in first..last + 1 {
            let mut run = 0;
            for row in 0..cell.height + 1 {
                if is_set(column, row) {
                    run += 1;
                } else if run > 0 {
                    let [across, down, length] =
                        [column, row - run, run].map(|count| i64::from(count) * size);
                    self.fill(left + across, top + down, size, length)?;
                    run = 0;
                }
            }
        }
        Ok(left + i64::from(last + 2) * size)
    }
}

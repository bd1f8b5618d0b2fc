//! `require('gfx')`.

mod canvas;
pub mod driver;
mod shapes;

use canvas::{Canvas, Sink};
use embedded_graphics::pixelcolor::raw::RawU16;
use gust_core::args::{self, Options};
use gust_core::buffer::{self, contents};
use gust_core::errors::{self, ErrorKind};
use gust_core::{cache, pins, report, require, tags};
use gust_engine::{Kind, Result, Value, ValueExt};
use gust_hal::board::Named;
use shapes::{LIMIT, Pen};

use self::driver::{Color, Display, Format, Screen};
use crate::ids::gfx::{cached, class};
use crate::{Call, Host};

// The tag has either a display's index or, for a callback, the width and the height.
const IS_DISPLAY: u32 = 1 << 24;
/// Only for a display, whose number is below it.
const SWAPS_BYTES: u32 = 1 << 8;
const SIDE_BITS: u32 = 12;
const MAX_SIDE: usize = (1 << SIDE_BITS) - 1;

const DRAW_KEY: &str = "_draw";
const THIS_KEY: &str = "_this";
const FRAME_KEY: &str = "_frame";

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Pixel,
    Filled,
    Horizontal,
    Vertical,
    Outline,
    Line,
    Character,
    Text,
}

/// Each method, and how many of its arguments come before the colour.
const METHODS: [(&str, Shape, u8); 8] = [
    ("drawPixel", Shape::Pixel, 2),
    ("fillRect", Shape::Filled, 4),
    ("drawHLine", Shape::Horizontal, 3),
    ("drawVLine", Shape::Vertical, 3),
    ("drawRect", Shape::Outline, 4),
    ("drawLine", Shape::Line, 4),
    ("drawChar", Shape::Character, 3),
    ("drawString", Shape::Text, 3),
];

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::GFX, || {
        let gfx = H::Value::object();
        gfx.method("init", init::<H>);
        gfx.method("open", open::<H>);
        Ok(gfx)
    })
}

fn prototype<H: Host>() -> Result<H::Value> {
    let prototype = H::Value::object();
    for (number, (name, ..)) in (0..).zip(METHODS) {
        let method = H::Value::function(draw::<H>);
        require::number_function(&method, number);
        prototype.put_hidden(name, method);
    }
    prototype
        .method("flush", |call| canvas_of::<H>(call.this)?.flush().map(|()| H::Value::undefined()));
    Ok(prototype)
}

fn new_context<H: Host>(screen: Screen, state: u32, has_frame: bool) -> Result<H::Value> {
    let context = H::Value::instance_of(&cache::once::<H>(cached::GFX_CONTEXT, prototype::<H>)?);
    tags::mark(&context, class::GFX_CONTEXT, state);
    context.put_readonly("width", H::Value::int(screen.width.into()));
    context.put_readonly("height", H::Value::int(screen.height.into()));
    if has_frame {
        context.put_hidden(FRAME_KEY, canvas::new_frame::<H>(screen)?);
    }
    Ok(context)
}

fn callback_screen(state: u32) -> Screen {
    let [width, height] = [state, state >> SIDE_BITS].map(|side| side as u16 & MAX_SIDE as u16);
    Screen { width, height, format: Format::Color(Color::Rgb565) }
}

fn init<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let side = |index, label| match args::integer::<H>(call.arg(index), label)? {
        side if (1..=MAX_SIDE as i32).contains(&side) => Ok(side as u32),
        _ => Err(errors::throw::<H>(ErrorKind::Range, &[label, " must be from 1 to 4095"])),
    };
    let state = side(0, "gfx.init: the width")? | side(1, "gfx.init: the height")? << SIDE_BITS;
    let init_screen = args::function::<H>(call.arg(2), "gfx.init: initScreen")?;
    let draw = args::function::<H>(call.arg(3), "gfx.init: draw")?;
    let (is_buffered, this) = match call.arg(4).kind() {
        Kind::Object | Kind::Function => (false, call.arg(4)),
        Kind::Undefined => (false, call.arg(5)),
        Kind::Boolean => (!call.arg(4).is_truthy(), call.arg(5)),
        _ => return Err(errors::must_be::<H>("gfx.init: drawImmediate", "true or false")),
    };

    let context = new_context::<H>(callback_screen(state), state, is_buffered)?;
    context.put_hidden(DRAW_KEY, draw.clone());
    context.put_hidden(THIS_KEY, this.clone());
    report::if_thrown::<H>(init_screen.call(this, &[]));
    Ok(context)
}

fn describe<H: Host>(state: u32) -> Result<Screen> {
    let display = state as u8;
    let mut screen = H::Display::describe(display)
        .map_err(|errno| pins::failed::<H, H::Display>("gfx", display, errno))?;
    screen.format = match screen.format {
        Format::Color(Color::Rgb565) if state & SWAPS_BYTES != 0 => {
            Format::Color(Color::Rgb565Swapped)
        }
        Format::Color(Color::Rgb565Swapped) if state & SWAPS_BYTES != 0 => {
            Format::Color(Color::Rgb565)
        }
        format => format,
    };
    Ok(screen)
}

/// The display that an optional name stands for.
pub fn display_named<H: Host>(name: &H::Value, operation: &str) -> Result<u8> {
    let namespace = H::Display::namespace();
    match name.kind() {
        Kind::Undefined if namespace.controllers.is_empty() => Err(errors::throw::<H>(
            ErrorKind::InvalidAccess,
            &[operation, ": this board has no display"],
        )),
        Kind::Undefined => Ok(0),
        Kind::String => {
            let name = name.to_name();
            pins::find_controller(namespace, name.as_bytes())
                .ok_or_else(|| pins::unknown::<H>(namespace, operation, "display", &name))
        }
        _ => Err(errors::must_be::<H>("the display", "a node label")),
    }
}

fn open<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let display = display_named::<H>(call.arg(0), "gfx.open")?;
    let swaps_bytes =
        Options::<H>::new(call.arg(1), "gfx.open")?.boolean("swapBytes")? == Some(true);
    let state = IS_DISPLAY | if swaps_bytes { SWAPS_BYTES } else { 0 } | u32::from(display);
    let screen = describe::<H>(state)?;
    H::Display::turn_on(display)
        .map_err(|errno| pins::failed::<H, H::Display>("gfx.open", display, errno))?;
    new_context::<H>(screen, state, matches!(screen.format, Format::Mono(_)))
}

fn canvas_of<H: Host>(context: &H::Value) -> Result<Canvas<H>> {
    let state = tags::open_state::<H>(context, class::GFX_CONTEXT, "gfx")?;
    let frame = Some(context.get(FRAME_KEY)?).filter(|frame| frame.bytes().is_some());
    Ok(if state & IS_DISPLAY == 0 {
        let sink = Sink::Callback { draw: context.get(DRAW_KEY)?, this: context.get(THIS_KEY)? };
        Canvas { screen: callback_screen(state), sink, frame }
    } else {
        let screen = describe::<H>(state)?;
        // Pixels that share a byte cannot be sent one at a time.
        if frame.is_none() && matches!(screen.format, Format::Mono(_)) {
            return Err(errors::throw::<H>(
                ErrorKind::InvalidAccess,
                &["gfx: open the display again"],
            ));
        }
        Canvas { screen, sink: Sink::Display(state as u8), frame }
    })
}

#[inline(never)]
fn coordinate<H: Host>(value: &H::Value) -> Result<i64> {
    let label = "gfx: each coordinate and size";
    match args::number::<H>(value, label)? {
        number if number.is_nan() => {
            Err(errors::throw::<H>(ErrorKind::Range, &[label, " must not be NaN"]))
        }
        number => Ok((number as i64).clamp(-LIMIT, LIMIT)),
    }
}

fn color<H: Host>(value: &H::Value) -> Result<u16> {
    let length = value.array_length().map_or(contents(value).len(), |length| length as usize);
    let bytes = (length == 2).then(|| buffer::bytes::<H>(value, "")).transpose()?;
    match bytes.as_ref().map(contents) {
        Some([high, low]) => Ok(u16::from_be_bytes([high.get(), low.get()])),
        _ => Err(errors::must_be::<H>("gfx: the color", "an array of two bytes")),
    }
}

fn draw<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (_, shape, count) =
        METHODS[require::function_number(call.callee).unwrap_or(0) as usize % METHODS.len()];
    let count = usize::from(count);
    let mut canvas = canvas_of::<H>(call.this)?;
    let mut numbers = [0; 4];
    let has_text = matches!(shape, Shape::Character | Shape::Text);
    for (index, number) in numbers.iter_mut().enumerate().take(count - usize::from(has_text)) {
        *number = coordinate::<H>(call.arg(index))?;
    }
    let [x, y, first, second] = numbers;
    let color = RawU16::new(color::<H>(call.arg(count))?).into();
    let size = match call.arg(count + 1) {
        size if size.is_undefined() || matches!(shape, Shape::Pixel | Shape::Filled) => 1,
        size => coordinate::<H>(size)?,
    };

    let mut pen = Pen { target: &mut canvas, color, size };
    match shape {
        Shape::Pixel => pen.fill(x, y, 1, 1),
        Shape::Filled => pen.fill(x, y, first, second),
        Shape::Horizontal => pen.fill(x, y, first, size),
        Shape::Vertical => pen.fill(x, y, size, first),
        Shape::Outline => pen.outline(x, y, first, second),
        Shape::Line => pen.line([x, y], [first, second]),
        Shape::Character | Shape::Text => {
            text(&mut pen, [x, y], call.arg(2), shape == Shape::Character)
        }
    }?;
    // A display's frame is not the script's business, so it is never left unsent.
    if matches!(canvas.sink, Sink::Display(_)) {
        canvas.flush()?;
    }
    Ok(H::Value::undefined())
}

fn text<H: Host>(
    pen: &mut Pen<Canvas<H>>,
    [x, y]: [i64; 2],
    text: &H::Value,
    is_single: bool,
) -> Result {
    if let Some(code) = text.as_number().filter(|_| is_single) {
        return pen.character(x, y, char::from_u32(code as u32).unwrap_or('?')).map(drop);
    }
    if !text.is_string() {
        return Err(errors::must_be::<H>("gfx: the text", "a string"));
    }
    let (mut next, mut is_done) = (Ok(x), false);
    text.each_char(&mut |character| {
        if let (&Ok(x), false) = (&next, is_done) {
            next = pen.character(x, y, character);
            is_done = is_single;
        }
    });
    next.map(drop)
}

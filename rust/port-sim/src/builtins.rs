//! Makes QuickJS's built-ins answer as firmware's do, where the standard leaves them a choice.

use gust_conversions::date;
use gust_conversions::format::{self, Style};
use gust_engine::{Form, Result, Value, ValueExt};
use gust_engine_quickjs::QuickJs;
use gust_hal::Platform;

use crate::host::Sim;

/// Runs `builtins.js`.
pub fn align(has_virtual_time: bool) -> Result<QuickJs> {
    let native = QuickJs::object();
    native.method("parseDate", |call| {
        let time = date::parse(call.arg(0).to_utf8()?.as_bytes());
        Ok(QuickJs::number(time.map_or(f64::NAN, |time| time as f64)))
    });
    native.method("inRadix", |call| {
        let [value, radix] = [0, 1].map(|index| call.arg(index).as_number().unwrap_or_default());
        let style = Style::Radix(radix as u8);
        let mut text = vec![0; format::write(value, style, &mut [])];
        format::write(value, style, &mut text);
        Ok(QuickJs::string(&String::from_utf8_lossy(&text)))
    });
    if has_virtual_time {
        native.method("elapsed", |_| Ok(QuickJs::number(Sim::now() as f64 / 1e3)));
    }
    let module = QuickJs::object();
    let body = QuickJs::load_source("gust:builtins", include_str!("builtins.js"), Form::Module)?;
    body.call(&module, std::slice::from_ref(&module))?;
    module.get("exports")?.call(&module, &[native])
}

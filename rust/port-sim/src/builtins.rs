//! Makes QuickJS's built-ins answer as firmware's do, where the standard leaves them a choice.

use gust_conversions::date;
use gust_conversions::format::{self, Style};
use gust_engine::{Form, Result, Value, ValueExt};
use gust_engine_quickjs::QuickJs;
use gust_services::time::zone_offset;

use crate::calendar;
use crate::host::Sim;

/// Runs `builtins.js`.
pub fn align() -> Result<QuickJs> {
    let native = QuickJs::object();
    native.method("parseDate", |call| {
        let found = date::read(call.arg(0).to_utf8()?.as_bytes());
        let (time, is_local) = found.map_or((f64::NAN, false), |(time, it)| (time as f64, it));
        let offset = if is_local { zone_offset::<Sim>(time, true) } else { 0 };
        Ok(QuickJs::number(time - f64::from(offset)))
    });
    native.method("offsetAt", |call| {
        let time = call.arg(0).as_number().unwrap_or_default();
        Ok(QuickJs::int(zone_offset::<Sim>(time, call.arg(1).is_truthy())))
    });
    native.method("readClock", |_| Ok(QuickJs::number(calendar::now_ms() as f64)));
    native.method("inRadix", |call| {
        let [value, radix] = [0, 1].map(|index| call.arg(index).as_number().unwrap_or_default());
        let style = Style::Radix(radix as u8);
        let mut text = vec![0; format::write(value, style, &mut [])];
        format::write(value, style, &mut text);
        Ok(QuickJs::string(&String::from_utf8_lossy(&text)))
    });
    let module = QuickJs::object();
    let body = QuickJs::load_source("gust:builtins", include_str!("builtins.js"), Form::Module)?;
    body.call(&module, std::slice::from_ref(&module))?;
    module.get("exports")?.call(&module, &[native])
}

//! Turns a path and a query into options (RFC 7252, 6.4).

use crate::Error;
use crate::coap::{Builder, option};
use crate::endpoint::split_before;
use crate::limits::URI;

const LONGEST_OPTION: usize = 255;

/// Passes on the decoded segments of the path, or the decoded terms of the query.
fn each(uri: &[u8], option: u16, visit: &mut dyn FnMut(&[u8])) -> Result<(), Error> {
    let (path, query) = split_before(uri, b'?');
    let (text, separator) = if option == option::URI_PATH { (path, b'/') } else { (query, b'&') };
    let Some(text) = text.get(1..).filter(|text| !text.is_empty()) else {
        return Ok(());
    };
    for mut rest in text.split(|&byte| byte == separator) {
        let mut decoded = heapless::Vec::<u8, LONGEST_OPTION, u8>::new();
        while let [first, after @ ..] = rest {
            let digit = |index: usize| char::from(*after.get(index)?).to_digit(16);
            let (byte, length) = match (first, digit(0), digit(1)) {
                (b'%', Some(high), Some(low)) => ((high << 4 | low) as u8, 3),
                _ => (*first, 1),
            };
            decoded.push(byte).map_err(|_| Error::TooLong)?;
            rest = rest.get(length..).unwrap_or_default();
        }
        visit(&decoded);
    }
    Ok(())
}

pub fn check(uri: &str) -> Result<&[u8], Error> {
    if uri.len() > URI {
        return Err(Error::TooLong);
    }
    each(uri.as_bytes(), option::URI_PATH, &mut |_| {})?;
    each(uri.as_bytes(), option::URI_QUERY, &mut |_| {})?;
    Ok(uri.as_bytes())
}

/// Adds the Uri-Path or the Uri-Query options of a URI that has been checked.
pub fn write(uri: &[u8], option: u16, options: &mut Builder) {
    let _ = each(uri, option, &mut |value| options.option(option, value));
}

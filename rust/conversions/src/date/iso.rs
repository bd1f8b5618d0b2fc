//! The standard's format: `2024-03-05T10:20:30.5+02:00`, and its shorter forms.

use super::fields::{Fields, Zone};
use super::tokens::{Token, Tokens};

/// Stops where the text leaves the format. After a `T` it may not, and that gives `None`.
pub fn read(tokens: &mut Tokens, fields: &mut Fields) -> Option<()> {
    let year = match tokens.sign() {
        Some(sign) => {
            tokens.next();
            let year = tokens.take_field(6, 0, 999_999);
            if (sign, year) == (-1, Some(0)) {
                return None;
            }
            year.map(|year| sign * year)
        }
        None => tokens.take_field(4, 0, 9999),
    };
    let Some(year) = year else {
        return Some(());
    };
    fields.date.push(year).ok()?;
    for most in [12, 31] {
        if !tokens.take(b'-') {
            break;
        }
        let Some(part) = tokens.take_field(2, 1, most) else {
            return Some(());
        };
        fields.date.push(part).ok()?;
    }
    if matches!(tokens.ahead, Token::T) {
        tokens.next();
        read_time(tokens, fields)?;
        read_zone(tokens, fields)?;
    }
    fields.is_iso = matches!(tokens.ahead, Token::End);
    (fields.is_iso || fields.time.is_empty()).then_some(())
}

fn read_time(tokens: &mut Tokens, fields: &mut Fields) -> Option<()> {
    let hour = tokens.take_field(2, 0, 24)?;
    fields.time.push(hour).ok()?;
    while fields.time.len() < 3 && tokens.take(b':') {
        fields.time.push(tokens.take_field(2, 0, 59)?).ok()?;
    }
    if fields.time.len() == 3 && tokens.take(b'.') {
        let fraction = tokens.take_number().filter(|fraction| hour < 24 || fraction.value == 0)?;
        fields.end_time(fraction.thousandths.into());
    }
    (fields.time.len() > 1).then_some(())
}

fn read_zone(tokens: &mut Tokens, fields: &mut Fields) -> Option<()> {
    if matches!(tokens.ahead, Token::Z) {
        tokens.next();
        fields.zone = Some(Zone { sign: 1, hours: 0, minutes: Some(0) });
    } else if let Some(sign) = tokens.sign() {
        tokens.next();
        let (hours, minutes) = match tokens.take_field(4, 0, 2359) {
            Some(both) => (both / 100, Some(both % 100).filter(|&minutes| minutes < 60)?),
            None => {
                let hours = tokens.take_field(2, 0, 23).filter(|_| tokens.take(b':'))?;
                (hours, tokens.take_field(2, 0, 59)?)
            }
        };
        fields.zone = Some(Zone { sign, hours, minutes: Some(minutes) });
    }
    Some(())
}

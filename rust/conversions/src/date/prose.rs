//! Dates as servers and people write them: `Tue, 05 Mar 2024 10:20:30 GMT`, `3/5/2024 10:20 PM`.
//!
//! There is no grammar. What stands beside a number says whether it is of the time or the zone, and
//! any other is of the date.

use super::fields::{Fields, Zone};
use super::tokens::{Token, Tokens};

pub fn read(tokens: &mut Tokens, fields: &mut Fields) -> Option<()> {
    // Words and signs that mean nothing are passed over, but only before the first number.
    let mut has_begun = !fields.date.is_empty();
    loop {
        let sign = tokens.sign();
        let is_utc = matches!(fields.zone, Some(Zone { hours: 0, minutes: Some(0), .. }));
        if let Some(sign) = sign.filter(|_| is_utc || !fields.time.is_empty()) {
            tokens.next();
            fields.zone = Some(read_offset(sign, tokens)?);
            continue;
        }
        match tokens.next() {
            Token::End => return Some(()),
            Token::Number(number) => {
                has_begun = true;
                place_number(number.value, tokens, fields)?;
            }
            Token::Month(month) => {
                fields.named_month = Some(month);
                tokens.take(b'-');
            }
            Token::Half(half) if !fields.time.is_empty() => fields.half = Some(half),
            Token::Zone(hours) if has_begun => fields.zone = Some(whole_hours(hours)),
            Token::Z if has_begun => fields.zone = Some(whole_hours(0)),
            Token::Mark(b'+' | b'-' | b')') if has_begun => return None,
            Token::Mark(_) | Token::Space => {}
            _ if has_begun || matches!(tokens.ahead, Token::Number(_)) => return None,
            _ => {}
        }
    }
}

fn whole_hours(hours: i8) -> Zone {
    Zone { sign: 1, hours: hours.into(), minutes: Some(0) }
}

/// `2`, `02`, `0200`, or the hours of `02:00`.
fn read_offset(sign: i32, tokens: &mut Tokens) -> Option<Zone> {
    let (value, width) = tokens.take_number().map_or((0, 0), |number| (number.value, number.width));
    let (hours, minutes) = match width {
        _ if tokens.is_at(b':') => (value, None),
        1 | 2 => (value, Some(0)),
        3 | 4 => (value / 100, Some(value % 100)),
        _ => return None,
    };
    Some(Zone { sign, hours, minutes })
}

fn place_number(value: i32, tokens: &mut Tokens, fields: &mut Fields) -> Option<()> {
    if tokens.take(b':') {
        fields.time.push(value).ok()?;
        if tokens.take(b':') {
            // The minutes are left out.
            return fields.time.push(0).ok().filter(|()| fields.time.len() == 2);
        }
        tokens.take(b'.');
    } else if tokens.take(b'.') && fields.continues_time(value) {
        fields.time.push(value).ok()?;
        fields.end_time(tokens.take_number()?.thousandths.into());
    } else if let (Some(Zone { minutes: minutes @ None, .. }), 0..60) = (&mut fields.zone, value) {
        *minutes = Some(value);
    } else if fields.continues_time(value) {
        fields.end_time(value);
        let ends = matches!(tokens.ahead, Token::End | Token::Space | Token::Z);
        return (ends || tokens.sign().is_some()).then_some(());
    } else {
        fields.date.push(value).ok()?;
        tokens.take(b'-');
    }
    Some(())
}

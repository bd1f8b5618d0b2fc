//! Numbers with units, as options take them.

use std::time::Duration;

/// Splits off the unit, and scales the number by it.
fn scaled(text: &str, scale_of: fn(&str) -> Option<f64>) -> Option<f64> {
    let number = text.trim_end_matches(|character: char| character.is_ascii_alphabetic());
    let scale = scale_of(&text[number.len()..].to_ascii_lowercase())?;
    Some(number.trim().parse::<f64>().ok()? * scale)
}

pub fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = scaled(text, |unit| match unit {
        "ms" => Some(0.001),
        "s" => Some(1.0),
        "m" | "min" => Some(60.0),
        "h" => Some(3600.0),
        _ => None,
    });
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a time with its unit, such as 500ms or 2s")
}

pub fn size(text: &str) -> Result<usize, &'static str> {
    let bytes = scaled(text, |unit| match unit {
        "" | "b" => Some(1.0),
        "k" | "kb" | "kib" => Some(1024.0),
        "m" | "mb" | "mib" => Some(1024.0 * 1024.0),
        "g" | "gb" | "gib" => Some(1024.0 * 1024.0 * 1024.0),
        _ => None,
    });
    bytes
        .filter(|&bytes| bytes >= 1.0)
        .map(|bytes| bytes as usize)
        .ok_or("expected a size, such as 256K or 16M")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_need_a_unit() {
        assert_eq!(duration("1.5s"), Ok(Duration::from_millis(1500)));
        assert_eq!(duration("250ms"), Ok(Duration::from_millis(250)));
        assert_eq!(duration("24h"), Ok(Duration::from_secs(86_400)));
        for bad in ["2", "s", "-1s", "1e99h", "2 weeks", "é", ""] {
            assert!(duration(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn sizes_are_binary() {
        assert_eq!(size("4096"), Ok(4096));
        assert_eq!(size("64k"), Ok(65_536));
        assert_eq!(size("1.5MiB"), Ok(1_572_864));
        for bad in ["0", "-1K", "big", "1T", ""] {
            assert!(size(bad).is_err(), "{bad}");
        }
    }
}

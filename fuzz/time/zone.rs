//! Any text is refused, or is a zone within 26 hours of Greenwich at any time.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((time, text)) = input.split_first_chunk() else { return };
    if let Some(zone) = gust_time::Zone::parse(text) {
        let time = i64::from_le_bytes(*time);
        assert!(zone.offset_at(time).abs().max(zone.offset_of_local(time).abs()) < 26 * 3600);
    }
});

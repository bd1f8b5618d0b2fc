//! Pixel formats and converter widths.

use gust_hal::adc::Sample;
use gust_hal::display::{Color, Mono};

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

#[test]
fn full_scale_is_full_scale_at_every_width() {
    for bits in 1..=16 {
        for wanted in 1..=16 {
            let value = ((1_u32 << bits) - 1) as u16;
            assert_eq!(Sample { value, bits }.rescaled(wanted), (1 << wanted) - 1);
            assert_eq!(Sample { value: 0, bits }.rescaled(wanted), 0);
        }
    }
}

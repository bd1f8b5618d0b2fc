//! Device addresses.

use gust_engine::text::hex_digits;

/// An address, with the most significant byte first.
pub type Address = [u8; 6];

/// As in `AA:BB:CC:DD:EE:FF`.
#[inline(never)]
pub fn text(address: &Address) -> heapless::String<18, u8> {
    let mut text = heapless::String::new();
    for &byte in address {
        let [high, low] = hex_digits(byte);
        for character in [high, low, b':'] {
            let _ = text.push(character.to_ascii_uppercase().into());
        }
    }
    text.pop();
    text
}

/// Reads twelve digits in any case. Colons do not count, nor does anything from a ` (` on.
pub fn parse(text: &[u8]) -> Option<Address> {
    let (mut address, mut digits, mut rest) = ([0; 6], 0, text);
    while let [character, tail @ ..] = rest
        && !rest.starts_with(b" (")
    {
        if *character != b':' {
            let byte = address.get_mut(digits / 2)?;
            *byte = *byte << 4 | char::from(*character).to_digit(16)? as u8;
            digits += 1;
        }
        rest = tail;
    }
    (digits == 12).then_some(address)
}

/// With the bits set that mark an address as static.
pub fn made_static(mut address: Address) -> Address {
    address[0] |= 0xc0;
    address
}

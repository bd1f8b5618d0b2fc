//! Writes into a caller's buffer, which may prove too short.

pub struct Text<'b> {
    buffer: &'b mut [u8],
    /// Of all that was pushed, whether or not it fitted.
    pub size: usize,
}

impl<'b> Text<'b> {
    pub fn new(buffer: &'b mut [u8]) -> Self {
        Self { buffer, size: 0 }
    }

    pub fn push(&mut self, byte: u8) {
        if let Some(place) = self.buffer.get_mut(self.size) {
            *place = byte;
        }
        self.size += 1;
    }

    pub fn push_all(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.push(byte));
    }

    pub fn push_digit(&mut self, digit: u8) {
        self.push(if digit < 10 { b'0' + digit } else { b'a' - 10 + digit });
    }
}

//! Cuts the text of a date into numbers, words and signs.

#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    Number(Number),
    /// From 1.
    Month(u8),
    /// AM or PM, as the hour that it starts at.
    Half(u8),
    /// In hours east of Greenwich.
    Zone(i8),
    Z,
    T,
    /// Any other, such as a day of the week.
    Word,
    Space,
    /// One character, or all of a comment in parentheses as its `(`.
    Mark(u8),
    End,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Number {
    /// Of its first nine significant digits.
    pub value: i32,
    /// Its first three digits, for when it follows a decimal point.
    pub thousandths: u16,
    pub width: u8,
}

pub struct Tokens<'t> {
    rest: &'t [u8],
    pub ahead: Token,
}

impl<'t> Tokens<'t> {
    pub fn new(text: &'t [u8]) -> Self {
        let mut tokens = Self { rest: text, ahead: Token::End };
        tokens.next();
        tokens
    }

    pub fn next(&mut self) -> Token {
        let following = self.scan();
        core::mem::replace(&mut self.ahead, following)
    }

    pub fn is_at(&self, mark: u8) -> bool {
        matches!(self.ahead, Token::Mark(found) if found == mark)
    }

    pub fn take(&mut self, mark: u8) -> bool {
        let is_there = self.is_at(mark);
        if is_there {
            self.next();
        }
        is_there
    }

    pub fn take_number(&mut self) -> Option<Number> {
        let Token::Number(number) = self.ahead else {
            return None;
        };
        self.next();
        Some(number)
    }

    /// Takes a number only if it has just this many digits, and is in this range.
    pub fn take_field(&mut self, width: u8, least: i32, most: i32) -> Option<i32> {
        match self.ahead {
            Token::Number(found)
                if found.width == width && (least..=most).contains(&found.value) =>
            {
                self.next();
                Some(found.value)
            }
            _ => None,
        }
    }

    /// 1 or -1, if a sign is next.
    pub fn sign(&self) -> Option<i32> {
        match self.ahead {
            Token::Mark(b'+') => Some(1),
            Token::Mark(b'-') => Some(-1),
            _ => None,
        }
    }

    fn scan(&mut self) -> Token {
        match *self.rest {
            [] | [0, ..] => Token::End,
            [b'0'..=b'9', ..] => self.number(),
            _ if space_at(self.rest) > 0 => {
                self.rest = self.rest.get(space_at(self.rest)..).unwrap_or_default();
                Token::Space
            }
            [b'A'..=255, ..] => self.word(),
            [mark, ..] => {
                let mut depth = 0_usize;
                while let [byte @ 1..=255, rest @ ..] = self.rest {
                    self.rest = rest;
                    depth =
                        (depth + usize::from(*byte == b'(')).saturating_sub((*byte == b')').into());
                    if depth == 0 {
                        break;
                    }
                }
                Token::Mark(mark)
            }
        }
    }

    fn number(&mut self) -> Token {
        let mut number = Number { value: 0, thousandths: 0, width: 0 };
        let mut place = 100;
        while let [digit @ b'0'..=b'9', rest @ ..] = self.rest {
            self.rest = rest;
            if number.value < 100_000_000 {
                number.value = number.value * 10 + i32::from(digit - b'0');
            }
            number.thousandths += place * u16::from(digit - b'0');
            place /= 10;
            number.width = number.width.saturating_add(1);
        }
        Token::Number(number)
    }

    fn word(&mut self) -> Token {
        const MONTHS: [[u8; 3]; 12] = [
            *b"jan", *b"feb", *b"mar", *b"apr", *b"may", *b"jun", *b"jul", *b"aug", *b"sep",
            *b"oct", *b"nov", *b"dec",
        ];
        let (mut start, mut size) = ([0; 3], 0);
        while let ([letter @ b'A'..=255, rest @ ..], 0) = (self.rest, space_at(self.rest)) {
            self.rest = rest;
            if let Some(place) = start.get_mut(size) {
                *place = letter | 0x20;
            }
            size += 1;
        }
        if let Some(index) = MONTHS.iter().position(|month| *month == start) {
            return Token::Month(index as u8 + 1);
        }
        match &start {
            _ if size > 3 => Token::Word,
            b"am\0" => Token::Half(0),
            b"pm\0" => Token::Half(12),
            b"t\0\0" => Token::T,
            b"z\0\0" => Token::Z,
            b"ut\0" | b"utc" | b"gmt" => Token::Zone(0),
            [region, season @ (b's' | b'd'), b't'] => {
                let winter = match region {
                    b'e' => -5,
                    b'c' => -6,
                    b'm' => -7,
                    b'p' => -8,
                    _ => return Token::Word,
                };
                Token::Zone(winter + i8::from(*season == b'd'))
            }
            _ => Token::Word,
        }
    }
}

/// The size of the white space character that `text` starts with, or 0. Browsers put a narrow
/// no-break space before AM and PM.
fn space_at(text: &[u8]) -> usize {
    match text {
        [b' ' | b'\t'..=b'\r', ..] => 1,
        [0xc2, 0xa0, ..] => 2,
        [0xe1, 0x9a, 0x80, ..]
        | [0xe2, 0x80, 0x80..=0x8a | 0xaf, ..]
        | [0xe2, 0x81, 0x9f, ..]
        | [0xe3, 0x80, 0x80, ..]
        | [0xef, 0xbb, 0xbf, ..] => 3,
        _ => 0,
    }
}

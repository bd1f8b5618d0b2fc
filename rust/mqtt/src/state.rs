//! The numbers that the state machines keep, in memory that is lent to them. All start at 0.

use crate::Bytes;

/// What the user of a [`Session`](crate::Session) chooses. Times are in milliseconds, below 2³⁰.
#[derive(Clone, Copy)]
pub enum Setting {
    /// In seconds, or 0 for none.
    KeepAlive,
    /// How long an attempt may take until the broker has accepted it, or 0 for ever.
    ConnectTimeout,
    /// The first wait after a failure, or 0 not to try again.
    ReconnectPeriod,
    /// What that wait may grow to.
    MaxReconnectPeriod,
    /// The largest message to take, as the bytes of its whole packet.
    MaxPacketSize,
    /// The bytes of all requests together, each with its [`OVERHEAD`](crate::OVERHEAD).
    MaxQueueSize,
    /// 1 to try again whatever the broker's reason for refusing.
    RetriesRefusal,
    /// How long the broker may stop in the middle of a packet, or 0 for ever.
    StallTimeout,
    /// 4 for MQTT 3.1.1, or 5.
    Version,
}

#[derive(Clone, Copy)]
pub enum Word {
    // Of the session.
    Phase = Setting::Version as isize + 1,
    /// 1, or 2 if by force.
    IsEnding,
    HasEnded,
    IsRestarting,
    IsReconnecting,
    Failures,
    /// The CONNECTs since the last that was accepted.
    Greetings,
    LastId,
    HaveIdsWrapped,
    QueuedBytes,
    // Of one connection, from here on.
    Due,
    IsRefused,
    SentAt,
    HeardAt,
    IsPinging,
    KeepAlive,
    Window,
    BrokerMaxSize,
    BrokerLacks,
    // Of the packet that is coming.
    Stage,
    First,
    Length,
    Received,
    TopicLength,
    SkippedId,
    HasProgressed,
    // Of the WebSocket frame that is coming.
    FrameStage,
    FrameFirst,
    FrameLeft,
    IsInMessage,
}

/// The bytes that the state of one client takes. They must be zero at first.
pub const STATE_SIZE: usize = 4 * (Word::IsInMessage as usize + 1);

#[derive(Clone, Copy)]
pub struct State<'a>(pub &'a Bytes);

impl State<'_> {
    #[inline(never)]
    fn read(&self, place: u8) -> u32 {
        match self.0.get(4 * usize::from(place)..) {
            Some([a, b, c, d, ..]) => u32::from_le_bytes([a.get(), b.get(), c.get(), d.get()]),
            _ => 0,
        }
    }

    #[inline(never)]
    fn write(&self, place: u8, value: u32) {
        let cells = self.0.get(4 * usize::from(place)..).unwrap_or_default();
        cells.iter().zip(value.to_le_bytes()).for_each(|(cell, byte)| cell.set(byte));
    }

    pub fn get(&self, word: Word) -> u32 {
        self.read(word as u8)
    }

    pub fn has(&self, word: Word) -> bool {
        self.get(word) != 0
    }

    pub fn set(&self, word: Word, value: u32) {
        self.write(word as u8, value);
    }

    pub fn setting(&self, setting: Setting) -> u32 {
        self.read(setting as u8)
    }

    pub fn choose(&self, setting: Setting, value: u32) {
        self.write(setting as u8, value);
    }

    pub fn forget_connection(&self) {
        self.0.iter().skip(4 * Word::Due as usize).for_each(|cell| cell.set(0));
    }
}

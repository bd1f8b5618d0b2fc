//! From a broker's bytes to a script's events.

use gust_core::buffer::{self, contents, encoding::Encoding};
use gust_core::errors::Decimal;
use gust_engine::{Bytes, Result, Value, ValueExt};
use gust_mqtt::{Event, Frame, Packet, Room, Setting, Violation};

use super::client::{
    BODY, Client, OPTIONS, SERVER_PROPERTIES, WAITER, When, failure, now, refusal,
};
use crate::Host;
use crate::sockets::record::USER;
use crate::sockets::script::property;

/// What a large message must leave free of the script heap, since a full heap ends the script.
const HEADROOM: usize = 2048;

/// A Buffer that is being filled, or `undefined`.
pub struct Staging<H: Host>(pub H::Value);

impl<H: Host> Room for Staging<H> {
    fn reserve(&mut self, length: usize) -> bool {
        if length > HEADROOM / 4 && H::Value::byte_array(length + HEADROOM).is_none() {
            return false;
        }
        let room = buffer::allocate::<H>(length).map_err(H::Value::take_exception);
        room.map(|room| self.0 = room).is_ok()
    }

    fn bytes(&self) -> &Bytes {
        contents(&self.0)
    }
}

impl<H: Host> Client<H> {
    /// Takes more of the stream.
    #[inline(never)]
    pub fn receive(&self, mut input: &Bytes) -> Result {
        let session = self.session();
        session.note_input(now::<H>());
        while session.takes_input() && !self.link().is_closed() {
            let mut body = Staging::<H>(self.take(BODY));
            match session.framer().feed(&mut input, &mut body) {
                Ok(None) => {
                    self.set(BODY, &body.0);
                    break;
                }
                Ok(Some(Frame::Whole(first))) => {
                    match Packet::parse(first, body.bytes(), session.is_v5()) {
                        Ok(packet) => self.react(&packet, &body.0),
                        Err(violation) => self.take_violation(violation),
                    }
                }
                Ok(Some(Frame::TooLarge { size, topic })) => self.report_skipping(size, topic),
                Ok(Some(Frame::Skipped(packet))) => self.react(&packet, &body.0),
                Err(violation) => self.take_violation(violation),
            }?;
        }
        session.note_input(now::<H>());
        Ok(())
    }

    #[inline(never)]
    pub fn take_violation(&self, violation: Violation) -> Result {
        let heading = "the broker broke the MQTT protocol: ";
        self.drop_link(&refusal::<H>(heading, violation as u8, &H::Value::undefined())?)
    }

    #[inline(never)]
    fn report_skipping(&self, size: u32, topic: &Bytes) -> Result {
        if !self.session().is_connected() {
            return self.take_violation(Violation::Protocol);
        }
        let cause = match size > self.session().setting(Setting::MaxPacketSize) {
            true => "maxPacketSize",
            false => "the script heap that is free",
        };
        let digits = Decimal::new(size);
        let parts =
            ["skipped a message of ", digits.as_str(), " bytes, which is too large for ", cause];
        let error = failure::<H>("EMSGSIZE", &parts)?;
        error.put("size", H::Value::uint(size));
        if !topic.is_empty() {
            error.put("topic", Encoding::Utf8.read(topic)?);
        }
        self.emit_error(&error)
    }

    /// Acts on a packet whose body is `holder`, or on one that was skipped and has none.
    #[inline(never)]
    fn react(&self, packet: &Packet, holder: &H::Value) -> Result {
        let (session, mut object) = (self.session(), H::Value::undefined());
        if holder.is_truthy() {
            match self.describe(packet, holder) {
                Ok(described) => object = described,
                // Were the link dropped for it, a retained message would drop each one that followed.
                Err(thrown) if !packet.topic.is_empty() => {
                    H::Value::take_exception(thrown);
                    self.report_skipping(packet.body.len() as u32, &[])?;
                }
                Err(thrown) => return Err(thrown),
            }
        }
        let args = core::slice::from_ref(&object);
        if object.is_truthy() {
            self.emit("packetreceive", args)?;
        }
        let reaction = match session.receive(packet, now::<H>()) {
            Ok(reaction) => reaction,
            Err(violation) => return self.take_violation(violation),
        };
        match reaction.event {
            Event::Accepted { is_subscribed } => self.take_welcome(&object, is_subscribed)?,
            Event::Refused => {
                self.set(SERVER_PROPERTIES, &object.get("properties")?);
                self.drop_link(&refusal::<H>("Connection refused: ", packet.code, &object)?)?;
            }
            Event::Dismissed => {
                self.drop_link(&H::Value::undefined())?;
                self.emit("disconnect", args)?;
            }
            Event::Message if object.is_truthy() => {
                self.emit("message", &[object.get("topic")?, object.get("payload")?, object])?;
            }
            Event::Done(position) => self.take_answer(position, packet, object)?,
            Event::Message | Event::None => {}
        }
        // Only now, so that a message whose listener takes the device down is sent again.
        match reaction.answer {
            Some(kind) => self.acknowledge(kind, packet.id).map(drop),
            None => Ok(()),
        }
    }

    #[inline(never)]
    fn take_welcome(&self, connack: &H::Value, is_subscribed: bool) -> Result {
        if !is_subscribed {
            self.renew_subscriptions()?;
        }
        let properties = connack.get("properties")?;
        let assigned = property(&properties, "assignedClientIdentifier")?;
        if assigned.is_truthy() {
            self.get(OPTIONS).put("clientId", assigned);
        }
        self.set(SERVER_PROPERTIES, &properties);
        self.send_requests()?;
        self.emit("connect", core::slice::from_ref(connack))?;
        self.reply(&self.take(WAITER), &[H::Value::null(), self.get(USER)], When::InTurn)
    }
}

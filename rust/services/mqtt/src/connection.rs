//! A client's link and its timer, from each attempt to connect until the client has ended.
//!
//! There is one link at a time: the next is made only once the last has told that it closed.

use gust_core::buffer::{self, contents};
use gust_core::classes::elements;
use gust_core::{Call, report};
use gust_engine::{Bytes, Result, Value, ValueExt};
use gust_mqtt::{Alarm, Kind, acknowledgement, property};

use super::client::{
    BODY, Client, END_REPLIES, FAREWELL, GREETING, IS_WEBSOCKET, LINK, OPTIONS, OUTBOX,
    SERVER_PROPERTIES, TIMER, When, entry, failure, now,
};
use super::options::{self, Place};
use crate::Host;
use crate::net::link::{Event, Link, OWNER, Target};
use crate::net::secure;
use crate::sockets::driver::{Net, Switch};
use crate::sockets::record::{Record, USER, task};

impl<H: Host> Client<H> {
    #[inline(never)]
    pub fn link(&self) -> Link<H> {
        Link(self.child(LINK))
    }

    /// Makes an attempt to connect. Only what is wrong with the options or the build throws.
    #[inline(never)]
    pub fn dial(&self) -> Result {
        let options = self.get(OPTIONS);
        self.configure()?;
        let (place, greeting) = (Place::of::<H>(&options)?, self.greeting()?);
        let target = Target::new(&place.host, place.port, place.transport.is_secure);
        if place.transport.is_secure {
            target.set_security(&secure::client_options::<H>(&options)?);
        }
        #[cfg(CONFIG_GUST_WS)]
        let upgrade = super::websocket::Upgrade::new::<H>(&place, &options)?;
        // Reading the options may have run a getter that ended or connected the client.
        if !self.session().may_begin() {
            return Ok(());
        }
        let link = Link::new(self, &self.get(USER));
        link.connect(target, |link, event| Self::at(&link.child(OWNER)).handle(event))?;
        self.set(LINK, &link.0.0);
        self.set(GREETING, &greeting);
        self.set_flag(IS_WEBSOCKET, place.transport.is_websocket);
        self.session().begin(now::<H>());
        let started = self.set_alarm();
        #[cfg(CONFIG_GUST_WS)]
        let started = started.and_then(|()| upgrade.map_or(Ok(()), |it| it.start(self)));
        // To throw now would leave a client running that the script never gets.
        started.or_else(|thrown| self.drop_link(&H::Value::take_exception(thrown)))
    }

    fn handle(&self, event: Event<H::Value>) -> Result {
        match event {
            Event::Connected(..) => {
                self.link().switch(Switch::NoDelay, true);
                if !self.has(IS_WEBSOCKET) {
                    self.greet()?;
                }
            }
            #[cfg(CONFIG_GUST_WS)]
            Event::Data(chunk) if self.has(IS_WEBSOCKET) => self.unwrap(chunk)?,
            Event::Data(chunk) => self.receive(contents(chunk))?,
            Event::Ended => self.take_hang_up()?,
            Event::Closed(error) => return self.take_close(error),
            _ => {}
        }
        self.send_requests()?;
        self.set_alarm()
    }

    /// Sends the CONNECT.
    #[inline(never)]
    pub fn greet(&self) -> Result {
        self.transmit(contents(&self.take(GREETING))).map(drop)
    }

    /// Gives a packet to the link, and says whether that took it. It runs no listener.
    #[inline(never)]
    pub fn transmit(&self, packet: &Bytes) -> Result<bool> {
        let is_taken = match self.has(IS_WEBSOCKET) {
            #[cfg(CONFIG_GUST_WS)]
            true => self.wrap(gust_websocket::frame::Opcode::Binary, packet)?,
            _ => self.link().write(packet, &H::Value::undefined())?,
        };
        if is_taken {
            self.session().note_output(now::<H>());
            // The packet has gone, so the caller must not hear of a failure here.
            _ = self.announce(packet).map_err(H::Value::take_exception);
        }
        Ok(is_taken)
    }

    #[inline(never)]
    fn announce(&self, packet: &Bytes) -> Result {
        if !self.is_heard("packetsend")? {
            return Ok(());
        }
        let emit = task::<H>(|client, packet| {
            let client = Self::at(client);
            client.emit("packetsend", &[client.describe_own(packet)?])
        });
        self.later(emit, &buffer::resized::<H>(packet, packet.len())?)
    }

    /// Likewise for a packet that has only an identifier, or with 0 nothing.
    #[inline(never)]
    pub fn acknowledge(&self, kind: Kind, id: u16) -> Result<bool> {
        self.transmit(acknowledgement(kind, id, &mut [0; 4]))
    }

    /// Closes the link now, with an error or `undefined`.
    #[inline(never)]
    pub fn drop_link(&self, error: &H::Value) -> Result {
        if !self.has(LINK) {
            return Ok(());
        }
        self.session().closing();
        self.link().close(error)
    }

    #[inline(never)]
    pub fn fail(&self, code: &str, message: &str) -> Result {
        self.drop_link(&failure::<H>(code, &[message])?)
    }

    /// The broker has closed its side.
    #[inline(never)]
    pub fn take_hang_up(&self) -> Result {
        let session = self.session();
        if session.takes_input() && !session.is_connected() {
            return self.fail("ECONNRESET", "the broker hung up before it had accepted the client");
        }
        self.drop_link(&H::Value::undefined())
    }

    /// The link has gone, or could not be made.
    #[inline(never)]
    fn take_close(&self, error: &H::Value) -> Result {
        let (session, mut random) = (self.session(), [now::<H>() as u8]);
        // Once a DISCONNECT has gone, it is no error if the broker resets the link.
        let is_error = error.is_truthy() && !session.is_leaving();
        session.closing();
        for field in [LINK, BODY, GREETING] {
            self.clear(field);
        }
        #[cfg(CONFIG_GUST_WS)]
        self.forget_websocket();
        // Whatever fails here, the session must go on to its next attempt, which checks the options.
        if is_error {
            report::if_thrown::<H>(self.emit_error(error).map(|()| H::Value::undefined()));
        }
        _ = self.configure().map_err(H::Value::take_exception);
        _ = H::Net::random(&mut random);
        self.clear(SERVER_PROPERTIES);
        let has_gone_offline = session.closed(now::<H>(), random[0]);
        self.set_alarm()?;
        if has_gone_offline {
            self.emit("offline", &[])?;
        }
        self.emit("close", &[])
    }

    /// Sets the timer for whatever the session has next.
    #[inline(never)]
    pub fn set_alarm(&self) -> Result {
        let Some(delay) = self.session().delay(now::<H>()) else {
            self.stop_timer(TIMER);
            return Ok(());
        };
        let ring = task::<H>(|client, _| {
            let client = Self::at(client);
            if let Err(error) = client.ring().map_err(H::Value::take_exception) {
                match client.has(LINK) {
                    true => client.drop_link(&error)?,
                    false => report::uncaught::<H>(&error),
                }
            }
            client.set_alarm()
        });
        self.start_timer(TIMER, delay, ring)
    }

    fn ring(&self) -> Result {
        let session = self.session();
        match session.alarm(now::<H>()) {
            None => Ok(()),
            Some(Alarm::Reconnect) => {
                self.emit("reconnect", &[])?;
                let dialled = if session.may_begin() { self.dial() } else { Ok(()) };
                match dialled.map_err(H::Value::take_exception) {
                    Err(error) if session.may_begin() => self.take_close(&error),
                    _ => Ok(()),
                }
            }
            Some(Alarm::Ping) => self.acknowledge(Kind::Pingreq, 0).map(drop),
            Some(Alarm::Leave) => match self.take(FAREWELL).bytes() {
                Some(farewell) => self.transmit(farewell),
                None => self.acknowledge(Kind::Disconnect, 0),
            }
            .map(drop),
            Some(Alarm::HangUp) => self.link().end(),
            Some(Alarm::NoConnack) => self.fail("ETIMEDOUT", "connack timeout"),
            Some(Alarm::NoPong) => self.fail("ETIMEDOUT", "Keepalive timeout"),
            Some(Alarm::Stalled) => self.fail("ETIMEDOUT", "the broker stopped in mid-packet"),
            Some(Alarm::Ended) => self.finish(),
        }
    }

    #[inline(never)]
    pub fn end(&self, call: &Call<H>, reply: &H::Value) -> Result {
        let has_force = !call.arg(0).is_object();
        let is_forced = has_force && call.arg(0).is_truthy();
        let given = options::given::<H>(call.arg(has_force.into()))?;
        let code = options::whole::<H>(given, "reasonCode", 0, 0xff)? as u8;
        let properties = self.properties(given, property::OF_DISCONNECT)?;
        if self.session().has_ended() {
            self.session().end(false);
            return self.reply(reply, &[], When::Later);
        }
        if given.is_object() {
            self.set(
                FAREWELL,
                &self.build(&|writer| writer.disconnect(code, contents(&properties)))?,
            );
        }
        if reply.is_truthy() {
            self.push(END_REPLIES, reply);
        }
        self.begin_to_end(is_forced)
    }

    #[inline(never)]
    pub fn begin_to_end(&self, is_forced: bool) -> Result {
        if self.session().end(is_forced) {
            self.drop_link(&H::Value::undefined())?;
        }
        self.set_alarm()
    }

    /// Gives up all that is left in the outbox, and tells the script that the client has ended.
    #[inline(never)]
    fn finish(&self) -> Result {
        let (replies, left) = (self.take(END_REPLIES), self.take(OUTBOX));
        let lost = || failure::<H>("ECONNABORTED", &["Connection closed"]);
        let (is_forced, mut unheard) = (self.session().is_forced(), 0);
        self.clear(FAREWELL);
        for entry in elements(&left).map(Record) {
            self.forget_ungranted(&entry);
            if entry.has(entry::REPLY) {
                self.reply(&entry.get(entry::REPLY), &[lost()?], When::InTurn)?;
            } else if !entry.has(entry::SUBSCRIPTIONS) {
                unheard += 1;
            }
        }
        if unheard > 0 && !is_forced {
            let error = lost()?;
            error.put("count", H::Value::uint(unheard));
            self.emit_error(&error)?;
        }
        self.emit("end", &[])?;
        elements(&replies).try_for_each(|reply| self.reply(&reply, &[], When::InTurn))
    }
}

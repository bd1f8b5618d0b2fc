//! A request's way through the outbox: taken or refused, sent, and answered or given up.

use core::slice;

use gust_core::Call;
use gust_core::buffer::contents;
use gust_engine::{Result, Value, ValueExt};
use gust_mqtt::reason::FAILURE;
use gust_mqtt::{Failure, Kind, Packet, Step, Store, property};

use super::client::{Client, OPTIONS, OUTBOX, When, entry, failure, refusal};
use super::options::{self, flag};
use super::packets::Draft;
use crate::Host;
use crate::sockets::record::Record;

/// The error for a topic or a filter that is not valid.
#[inline(never)]
pub fn invalid_topic<H: Host>(topic: &H::Value) -> Result<H::Value> {
    failure::<H>("ERR_MQTT_INVALID_TOPIC", &["Invalid topic ", &topic.to_name()])
}

/// How an error starts, for a request whose packet starts with this byte.
fn heading(first: u8) -> &'static str {
    match Kind::of(first) {
        Some(Kind::Subscribe) => "Subscribe error: ",
        Some(Kind::Unsubscribe) => "Unsubscribe error: ",
        _ => "Publish error: ",
    }
}

impl<H: Host> Client<H> {
    #[inline(never)]
    pub fn publish(&self, call: &Call<H>, reply: &H::Value) -> Result {
        let given = options::given::<H>(call.arg(2))?;
        let draft = Draft::new(self, call.arg(0), call.arg(1), given, property::OF_PUBLISH)?;
        let message = draft.message();
        let may_wait = message.qos > 0 || flag(&self.get(OPTIONS), "queueQoSZero", true)?;
        if !draft.has_valid_topic() {
            return self.reply(reply, &[invalid_topic::<H>(call.arg(0))?], When::Now);
        } else if !may_wait && !self.session().is_connected() {
            return self.refuse(reply, "ENOTCONN", "No connection to broker");
        }
        let packet = self.build(&|writer| writer.publish(&message))?;
        self.submit(packet, reply, &|_| {})
    }

    #[inline(never)]
    fn refuse(&self, reply: &H::Value, code: &str, message: &str) -> Result {
        self.reply(reply, &[failure::<H>(code, &[message])?], When::Now)
    }

    /// Puts a packet in the outbox, or tells `reply` why not. `on_taken` must run no script code.
    #[inline(never)]
    pub fn submit(
        &self,
        packet: H::Value,
        reply: &H::Value,
        on_taken: &dyn Fn(&Record<H>),
    ) -> Result {
        if self.session().is_ending() {
            return self.refuse(reply, "EPIPE", "client disconnecting");
        }
        let Some(entry) = self.enqueue(packet, true) else {
            let message = "the MQTT queue has no room for this; see maxQueueSize";
            return self.refuse(reply, "ENOBUFS", message);
        };
        entry.set(entry::REPLY, reply);
        on_taken(&entry);
        self.send_requests()
    }

    #[inline(never)]
    pub fn enqueue(&self, packet: H::Value, is_bounded: bool) -> Option<Record<H>> {
        let request = self.session().admit(contents(&packet), is_bounded)?;
        let entry = H::Value::array_of(&[H::Value::uint(request.0), packet]);
        self.push(OUTBOX, &entry);
        Some(Record(entry))
    }

    /// Sends what the session and the link have room for. A failure closes the link.
    #[inline(never)]
    pub fn send_requests(&self) -> Result {
        self.take_steps().or_else(|thrown| self.drop_link(&H::Value::take_exception(thrown)))
    }

    fn take_steps(&self) -> Result {
        let session = self.session();
        // What the link cannot send at once stays here, where it is counted and outlasts the link.
        while let Some((step, position, request)) = session.step()
            && !self.link().state().has_backlog()
        {
            let entry = self.entry(position);
            let packet = entry.get(entry::PACKET);
            let packet = contents(&packet);
            let error = match step {
                Step::Fail(Failure::Unsupported(code)) => {
                    let first = packet.first().map_or(0, |first| first.get());
                    refusal::<H>(heading(first), code, &H::Value::undefined())?
                }
                Step::Fail(Failure::InDoubt) => {
                    let problem = "the broker lost the session, and may have lost this message";
                    failure::<H>("ERR_MQTT_SESSION_LOST", &[heading(0), problem])?
                }
                Step::Send | Step::Release => {
                    request.prepare(packet);
                    let is_taken = match step {
                        Step::Send => self.transmit(packet)?,
                        _ => self.acknowledge(Kind::Pubrel, request.id())?,
                    };
                    if !is_taken {
                        break;
                    } else if !session.dispatched(position, request) {
                        continue;
                    }
                    H::Value::undefined()
                }
            };
            self.conclude(position, &[error], When::Later)?;
        }
        Ok(())
    }

    /// Takes a request out of the outbox, and [replies](Self::reply).
    #[inline(never)]
    pub fn conclude(&self, position: u32, args: &[H::Value], when: When) -> Result {
        let entry = self.entry(position);
        self.session().remove(position);
        self.forget_ungranted(&entry);
        self.reply(&entry.get(entry::REPLY), args, when)
    }

    /// Concludes a request with the broker's answer, and the object for that.
    #[inline(never)]
    pub fn take_answer(&self, position: u32, answer: &Packet, object: H::Value) -> Result {
        let entry = self.entry(position);
        let (packet, mut code) = (entry.get(entry::PACKET), answer.code);
        for each in answer.payload {
            code = code.max(each.get());
        }
        let result = match answer.kind {
            Kind::Suback => self.grant(&entry, answer.payload, &mut code),
            Kind::Unsuback => object.clone(),
            _ if entry.has(entry::REPLY) => self.describe_own(&packet)?,
            _ => H::Value::undefined(),
        };
        // A PUBCOMP can only say that the broker has already let go of the message.
        let error = if code < FAILURE || answer.kind == Kind::Pubcomp {
            H::Value::null()
        } else {
            let first = contents(&packet).first().map_or(0, |first| first.get());
            refusal::<H>(heading(first), code, &object)?
        };
        self.conclude(position, &[error, result, object], When::InTurn)?;
        if self.has(OUTBOX) { Ok(()) } else { self.emit("outgoingEmpty", &[]) }
    }

    /// Gives up the message with this identifier, if it is in the outbox.
    #[inline(never)]
    pub fn withdraw(&self, id: u16) -> Result {
        let error = failure::<H>("ECANCELED", &["Message removed"])?;
        let is_message =
            |&position: &u32| self.request(position).is_some_and(|it| it.is_assured_message());
        if let Some(position) = self.session().position(id).filter(is_message) {
            // The script knows, so without a callback there is nobody to tell.
            let args =
                if self.entry(position).has(entry::REPLY) { slice::from_ref(&error) } else { &[] };
            self.conclude(position, args, When::Later)?;
            self.send_requests()?;
        }
        self.set_alarm()
    }
}

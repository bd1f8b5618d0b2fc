//! Sending a request. Its body goes a piece at a time, each once the last has been taken.

use gust_core::buffer::{contents, encoding::Encoding};
use gust_core::promise;
use gust_engine::{Result, Value, ValueExt};
use gust_http::{Encoder, Framing};

use super::exchange::{
    Exchange, INPUT, INTERIM, METHOD, OFFSET, OUTGOING, PAYLOAD, REQUEST, TLS_OPTIONS, URL,
};
use super::{options, receiving};
use crate::Host;
use crate::http_message::body::{LINK, Use};
use crate::http_message::headers;
use crate::http_message::outgoing::{self, Outgoing};
use crate::http_message::type_error;
use crate::net::link::{CHUNK, Link, OWNER};
use crate::net::secure;
use crate::net::text::fill;
use crate::sockets::record::{Record, closure};
use crate::sockets::script::{invoke, property};

const DEFAULT_HEADERS: [(&str, &str); 4] = [
    ("Accept", "*/*"),
    ("Accept-Encoding", "identity"),
    ("User-Agent", "gust"),
    ("Connection", "close"),
];

impl<H: Host> Exchange<H> {
    /// The exchange that a link is still for, if any.
    #[inline(never)]
    pub fn on(link: &Link<H>) -> Option<Self> {
        Some(Self::within(link, OWNER)).filter(|exchange| exchange.get(LINK).is(&link.0.0))
    }

    /// Opens a link to the request's URL, and starts to send.
    #[inline(never)]
    pub fn connect(&self) -> Result {
        let request = self.child(REQUEST);
        let place = options::locate(&request, &request.get(URL), Encoding::Latin1)?;
        if place.is_secure {
            place.target.set_security(&secure::client_options::<H>(&request.get(TLS_OPTIONS))?);
        }
        let draft = outgoing::draft(&request);
        let host = Some(headers::take(&draft, "host")?).filter(Value::is_truthy);
        headers::take(&draft, "transfer-encoding")?;
        headers::take(&draft, "connection")?;
        for (name, value) in &DEFAULT_HEADERS {
            headers::add_default(&draft, name, &H::Value::string(value))?;
        }
        let (declared, payload) = (outgoing::take_length(&draft)?, request.get(PAYLOAD));
        let method = request.get(METHOD);
        let framing = match payload.bytes() {
            Some(bytes) => Framing::Length(bytes.len() as u32),
            None if payload.is_truthy() => declared.map_or(Framing::Chunked, Framing::Length),
            // Servers expect a length of POST, PUT and PATCH.
            None if method.to_name().starts_with('P') => Framing::Length(0),
            None => Framing::UntilClose,
        };
        let start = [&method, &place.path, host.as_ref().unwrap_or(&place.authority)];
        let start = fill("% % HTTP/1.1\r\nHost: %\r\n", &start)?;
        Outgoing(&request, OUTGOING).begin(start, &draft, framing, Encoder::new(framing))?;
        [OFFSET, INPUT, INTERIM].into_iter().for_each(|field| request.clear(field));

        let link = Link::new(self, &H::Value::undefined());
        self.set(LINK, &link.0.0);
        link.connect(place.target, receiving::handle::<H>)?;
        self.send(&H::Value::undefined(), false)
    }

    /// Sends the next part of a byte array, or else a piece of a stream.
    #[inline(never)]
    fn send(&self, piece: &H::Value, mut is_last: bool) -> Result {
        let (request, link) = (self.child(REQUEST), self.link());
        let (payload, mut bytes) = (request.get(PAYLOAD), contents(piece));
        if payload.bytes().is_some() || payload.is_undefined() {
            let offset = request.number(OFFSET).unwrap_or(0) as usize;
            let rest = contents(&payload).get(offset..).unwrap_or_default();
            (bytes, is_last) = (rest.get(..CHUNK).unwrap_or(rest), rest.len() <= CHUNK);
            request.set_number(OFFSET, (offset + bytes.len()) as u32);
        }
        let go_on = match is_last {
            true => H::Value::undefined(),
            false => self.reaction(Self::after_piece),
        };
        let outgoing = Outgoing(&request, OUTGOING);
        outgoing.send(&link, bytes, is_last, &go_on)?;
        if is_last && !outgoing.has_kept_promise() {
            return Err(type_error::<H>(&["fetch: the body does not match its Content-Length"]));
        }
        Ok(())
    }

    /// A callback that does nothing once the link has been left, and gives up with what it throws.
    #[inline(always)]
    fn reaction(&self, code: impl Fn(&Self, &H::Value) -> Result + Copy + 'static) -> H::Value {
        type Code<'a, H, V> = &'a dyn Fn(&Exchange<H>, &V) -> Result;
        #[inline(never)]
        fn run<H: Host>(closure: &Record<H>, value: &H::Value, code: Code<H, H::Value>) -> Result {
            let Some(exchange) = Exchange::on(&Link(closure.child(0))) else {
                return Ok(());
            };
            code(&exchange, value).or_else(|it| exchange.give_up(H::Value::take_exception(it)))
        }
        closure::<H>(&[&self.get(LINK)], move |closure, call| run(closure, call.arg(0), &code))
    }

    fn after_piece(&self, error: &H::Value) -> Result {
        // The server may have answered before it closed. Reading tells.
        if error.is_truthy() {
            return Ok(());
        }
        let payload = self.child(REQUEST).get(PAYLOAD);
        if !self.is(Use::Flows) {
            self.restart_timer()?;
        }
        if payload.bytes().is_some() {
            return self.send(&H::Value::undefined(), false);
        }
        let on_step = self.reaction(|exchange, step| {
            let (nothing, is_last) = (H::Value::undefined(), property(step, "done")?.is_truthy());
            let piece = match is_last {
                true => nothing,
                false => outgoing::to_bytes::<H>(&property(step, "value")?, &nothing)?,
            };
            exchange.send(&piece, is_last)
        });
        let on_error = self.reaction(|_, error| Err(error.clone().throw()));
        let step = promise::resolved(invoke(&payload, "next", &[])?)?;
        invoke(&step, "then", &[on_step, on_error]).map(drop)
    }
}

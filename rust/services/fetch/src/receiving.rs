//! Receiving a response, and following it if it is a redirect.

use gust_core::buffer::encoding::Encoding;
use gust_core::promise;
use gust_engine::{Result, Value, ValueExt};
use gust_hal::board::Names;
use gust_http::redirect::{self, BODY_HEADERS, CREDENTIALS, Hop};
use gust_http::{Framing, Refusal, status};

use super::exchange::{
    Exchange, HAS_RESPONSE, INPUT, INTERIM, MAX_HEAD, METHOD, ORIGIN, PAYLOAD, PLEDGE,
    REDIRECT_MODE, REDIRECTS, REQUEST, TLS_OPTIONS, URL,
};
use super::{headers as headers_api, options, response};
use crate::Host;
use crate::http_message::headers::{self, HEADERS};
use crate::http_message::{Verdict, coded_error, read_head, refusal_error};
use crate::net::link::{Event, Link};
use crate::net::text::latin1;
use crate::sockets::record::Record;
use crate::sockets::script::{joined, property};

// The values of the option `redirect`, after `follow`.
const MANUAL: u32 = 1;
const ERROR: u32 = 2;

pub fn handle<H: Host>(link: &Link<H>, event: Event<H::Value>) -> Result {
    let Some(exchange) = Exchange::on(link) else {
        return Ok(());
    };
    let outcome = match event {
        Event::Data(chunk) => exchange.receive(chunk).and_then(|verdict| {
            verdict.or_else(|refusal| Err(refusal_error::<H>(refusal)?.throw()))
        }),
        Event::Ended if exchange.has(HAS_RESPONSE) && exchange.decoder().may_end() => {
            exchange.complete();
            exchange.flow()
        }
        Event::Closed(error) if error.is_truthy() => Err(error.clone().throw()),
        Event::Ended | Event::Closed(_) => {
            let problem = "the server closed the connection before the end of its response";
            Err(coded_error::<H>("ECONNRESET", problem)?.throw())
        }
        _ => Ok(()),
    };
    // Not left to the link, which a redirect has closed.
    outcome.or_else(|thrown| exchange.break_off(&H::Value::take_exception(thrown)))
}

impl<H: Host> Exchange<H> {
    fn receive(&self, chunk: &H::Value) -> Verdict {
        let request = self.child(REQUEST);
        request.set(INPUT, &joined::<H>(&request.get(INPUT), chunk)?);
        while !self.has(HAS_RESPONSE) {
            let (mut found, taken) = (None, request.number(INTERIM).unwrap_or(0));
            let limit = self.number(MAX_HEAD).unwrap_or(0).saturating_sub(taken);
            let verdict = read_head((&request, INPUT), false, limit, &mut |head, list| {
                request.set_number(INTERIM, taken + head.length as u32);
                let reason = latin1(head.text.as_bytes())?;
                found = Some((head.status, head.framing, reason, list.clone()));
                Ok(())
            })?;
            match found {
                None => return Ok(verdict),
                Some((101, ..)) => return Ok(Err(Refusal::Malformed)),
                Some((..200, ..)) => {}
                Some((status, framing, reason, list)) => {
                    let headers = headers_api::create::<H>()?;
                    headers.set(HEADERS, &list);
                    if self.follow(&request, status, &headers)? {
                        return Ok(Ok(()));
                    }
                    self.respond(&request, status, framing, reason, headers)?;
                }
            }
        }
        match self.feed(request.take(INPUT), 0)? {
            Ok(_) => self.flow().map(Ok),
            Err(refusal) => Ok(Err(refusal)),
        }
    }

    fn respond(
        &self,
        request: &Record<H>,
        status: u16,
        framing: Framing,
        reason: H::Value,
        headers: Record<H>,
    ) -> Result {
        let has_body = status::allows_body(status) && request.get(METHOD).to_name() != "HEAD";
        self.expect(if has_body { framing } else { Framing::Length(0) });
        let object = gust_core::classes::instance_of_class(&response::class::<H>()?)?;
        let object = response::set_up(object, self, has_body, status, reason, headers);
        object.put_readonly("url", request.get(URL));
        object.put_readonly("redirected", H::Value::boolean(request.has(REDIRECTS)));
        self.await_reader()?;
        self.set_flag(HAS_RESPONSE, true);
        promise::settle(&self.take(PLEDGE), Ok(object))
    }

    /// Sends the request anew if the response is a redirect, and says whether it did.
    #[inline(never)]
    fn follow(&self, request: &Record<H>, status: u16, headers: &Record<H>) -> Result<bool> {
        let mode = request.number(REDIRECT_MODE);
        let location = headers::get(headers, &H::Value::string("location"), false)?;
        if !redirect::is_redirect(status) || mode == Some(MANUAL) || location.is_undefined() {
            return Ok(false);
        }
        let (origin, payload) = (request.get(ORIGIN), request.get(PAYLOAD));
        let was_secure = origin.to_name().starts_with("https");
        let hop = Hop {
            status,
            method: &request.get(METHOD).to_name(),
            followed: request.number(REDIRECTS).unwrap_or(0),
            has_stream: payload.is_truthy() && payload.bytes().is_none(),
            is_downgrade: !options::locate(request, &location, Encoding::Latin1)?.is_secure
                && was_secure,
        };
        let becomes_get = match mode {
            _ if !location.is_string() => Err("a redirect has two locations"),
            Some(ERROR) => Err("there was a redirect, and the option redirect is 'error'"),
            _ => hop.becomes_get(),
        };
        if becomes_get.or_else(|why| Err(coded_error::<H>("ERR_HTTP_REDIRECT", why)?.throw()))? {
            request.set(METHOD, &H::Value::string("GET"));
            request.clear(PAYLOAD);
            drop_headers(request, BODY_HEADERS)?;
        }
        if !origin.is(&request.get(ORIGIN)) {
            drop_headers(request, CREDENTIALS)?;
            // A client's certificate is a credential too, and a `servername` was for the last host.
            let trust = H::Value::object();
            trust.put("ca", property(&request.get(TLS_OPTIONS), "ca")?);
            request.set(TLS_OPTIONS, &trust);
        }
        request.set_number(REDIRECTS, hop.followed + 1);
        self.hang_up()?;
        self.connect().map(|()| true)
    }
}

#[inline(never)]
fn drop_headers<H: Host>(request: &Record<H>, names: &'static str) -> Result {
    Names(names).each().try_for_each(|name| headers::remove(request, &latin1(name)?).map(drop))
}

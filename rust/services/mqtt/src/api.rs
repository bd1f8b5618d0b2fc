//! The module, and the members of a client.

use gust_core::members::{Which, getters, named, table};
use gust_core::{Call, cache, classes, promise};
use gust_engine::{Result, Value, ValueExt};

use super::client::{Client, OPTIONS, OUTBOX, SERVER_PROPERTIES, WAITER};
use super::options;
use crate::Host;
use crate::ids::mqtt::cached;
use crate::sockets::record::USER;
use crate::sockets::script::{self, without_callback};

/// The module.
pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::MQTT, || {
        let module = H::Value::object();
        let connect = H::Value::function(|call| {
            open::<H>(call, classes::instance_of_class(&class::<H>()?)?, call.undefined)
        });
        let connect_async = H::Value::function(|call| {
            promise::attempt(&|reply| {
                open::<H>(call, classes::instance_of_class(&class::<H>()?)?, reply).map(drop)
            })
        });
        module.put("connect", connect);
        module.put("connectAsync", connect_async);
        module.put("MqttClient", class::<H>()?);
        module.put("Client", class::<H>()?);
        Ok(module)
    })
}

fn class<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::CLIENT_CLASS, || {
        let members = table![
            named(
                "publish publishAsync subscribe subscribeAsync unsubscribe unsubscribeAsync \
                 end endAsync",
                request::<H>
            ),
            named("connect reconnect removeOutgoingMessage getLastMessageId", control::<H>),
            getters(
                "connected reconnecting disconnecting disconnected keepalive queueLength \
                 serverProperties options",
                describe::<H>
            ),
        ];
        let constructor = H::Value::constructor(|call| {
            open::<H>(call, classes::instance::<H>(call)?, call.undefined)
        });
        script::class::<H>("MqttClient", constructor, members)
    })
}

/// Makes an object a client. `waiter` hears of its first connection, or its first error.
#[inline(never)]
fn open<H: Host>(call: &Call<H>, object: H::Value, waiter: &H::Value) -> Result<H::Value> {
    let options = options::gather::<H>(call)?;
    let client = Client::<H>::new(&object, &options)?;
    client.set(WAITER, waiter);
    if !options.get("manualConnect")?.is_truthy() {
        client.dial()?;
    }
    Ok(object)
}

/// The methods that take a callback, each followed by the one that gives a promise.
fn request<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let (call, callback) = without_callback(call);
    let start = |reply: &H::Value| {
        let client = Client::<H>::of(call.this, which)?;
        match which.index / 2 {
            0 => client.publish(&call, reply),
            1 => client.subscribe(&call, reply),
            2 => client.unsubscribe(&call, reply),
            _ => client.end(&call, reply),
        }
    };
    if which.index % 2 == 1 {
        return promise::attempt(&start);
    }
    start(callback).map(|()| call.this.clone())
}

fn control<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let client = Client::<H>::of(call.this, which)?;
    let session = client.session();
    match which.index {
        0 if session.has_ended() || session.may_begin() => {
            session.revive();
            client.dial()?;
        }
        0 if session.takes_input() && !session.is_ending() => {}
        0 | 1 => {
            session.restart();
            client.set_alarm()?;
        }
        2 => client.withdraw(script::whole::<H>(call.arg(0), "the messageId", 0xffff)? as u16)?,
        _ => return Ok(H::Value::int(session.last_id().into())),
    }
    Ok(client.get(USER))
}

fn describe<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let client = Client::<H>::of(call.this, which)?;
    let session = client.session();
    Ok(H::Value::boolean(match which.index {
        0 => session.is_connected(),
        1 => session.is_reconnecting(),
        2 => session.is_ending(),
        3 => session.has_ended(),
        4 => return Ok(H::Value::uint(session.keep_alive())),
        5 => return Ok(H::Value::uint(client.length(OUTBOX))),
        6 => return Ok(client.get(SERVER_PROPERTIES)),
        _ => return Ok(client.get(OPTIONS)),
    }))
}

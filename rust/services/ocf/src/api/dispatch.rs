//! Gives each request that the stack has let in to the script's code, or answers it without any.

use gust_core::{events, report, tags};
use gust_engine::{Property, Result, Thrown, Value, ValueExt};
use gust_ocf::{Code, Observation, ResourceId, Ticket};

use super::resources::registry;
use super::{answers, creation, peers, representation};
use crate::Host;
use crate::ids::ocf::class;
use crate::ocf::model::exchange::{Cause, Exchange, Operation, Signs};
use crate::ocf::model::registry::{Handlers, Observer, Open, Recipient, Served};
use crate::ocf::script::{self, elements, nothing};
use crate::ocf::words::{self, Held, Word};
use crate::ocf::{values, with_stack_again};

const POLL_PERIOD: i32 = 1000;

const REQUEST_KEYS: [Word; 5] = [Word::Type, Word::Target, Word::Source, Word::Options, Word::Data];
const SOURCE_KEYS: [Word; 2] = [Word::DeviceId, Word::ResourcePath];

/// A request of a peer, while it waits for its turn.
pub struct Arrival<V> {
    pub ticket: Ticket,
    pub method: Code,
    pub resource: Option<ResourceId>,
    pub observation: Option<Observation>,
    /// It is `undefined` where there is a resource.
    pub path: V,
    /// It is `undefined` where it is empty.
    pub query: V,
    pub body: V,
}

/// What a request object would say. Most retrieves are answered without one.
struct Request<V> {
    exchange: Exchange,
    target: Served<V>,
    path: V,
    query: V,
    data: V,
    observe: Option<bool>,
}

impl<V: Value> Request<V> {
    /// A retrieve of a resource, or of none if it has gone.
    #[inline(always)]
    fn retrieve<H: Host<Value = V>>(
        id: Option<ResourceId>,
        cause: Cause,
        path: V,
        query: V,
    ) -> Self {
        let (target, path) = match id.and_then(|id| target_of::<H>(id)) {
            Some(found) => found,
            None => (no_target(), path),
        };
        let exchange = Exchange { operation: Operation::Retrieve, cause };
        Self { exchange, target, path, query, data: V::undefined(), observe: None }
    }

    fn query(&mut self) -> &V {
        if self.query.is_undefined() {
            self.query = V::object();
        }
        &self.query
    }
}

fn target_of<H: Host>(id: ResourceId) -> Option<(Served<H::Value>, H::Value)> {
    registry::<H>().with_id(id).map(|entry| (entry.served.clone(), entry.path.clone()))
}

fn no_target<V: Value>() -> Served<V> {
    Served { resource: V::undefined(), record: V::undefined(), handlers: Handlers::default() }
}

pub fn receive<H: Host>(arrival: Arrival<H::Value>) -> Result {
    let Arrival { ticket, method, resource, observation, path, query, body } = arrival;
    registry::<H>().latest_request = ticket;
    let mut request = Request::retrieve::<H>(resource, Cause::Peer(ticket), path, query);
    if (method != Code::GET || request.target.record.is_undefined())
        && let Some(status) = read_operation::<H>(&mut request, method, &body)?
    {
        return answers::fail::<H>(request.exchange.cause, status).map(drop);
    }
    match observation.zip(resource) {
        Some((Observation::Starts(observer), resource)) => {
            let query = script::copy(&request.query)?;
            let observer = Observer { ticket: observer, resource, request: ticket, query };
            if registry::<H>().add_observer(observer).is_err() {
                return answers::fail::<H>(request.exchange.cause, Code::UNAVAILABLE).map(drop);
            }
            request.observe = Some(true);
        }
        Some((Observation::Ends(ended), _)) => {
            registry::<H>().take_observer(&|observer| observer.ticket == ended);
            request.observe = Some(false);
        }
        None => {}
    }
    dispatch::<H>(&mut request)
}

/// Fills in the operation and its data, or gives the status that refuses the request.
#[inline(never)]
fn read_operation<H: Host>(
    request: &mut Request<H::Value>,
    method: Code,
    body: &H::Value,
) -> Result<Option<Code>> {
    let names_create = script::is_text(&Word::If.of::<H>(&request.query)?, "oic.if.create");
    let holder = if names_create { &H::Value::undefined() } else { &request.target.record };
    let Ok(data) = values::decode::<H>(body, holder).map_err(H::Value::take_exception) else {
        return Ok(Some(Code::UNAVAILABLE));
    };
    let data = if data.is_truthy() { data } else { H::Value::object() };
    let has_resource = !request.target.record.is_undefined();
    let signs =
        Signs { method, has_resource, names_create, has_types: Word::Rt.is_set::<H>(&data)? };
    // With no path, its resource was removed while it waited.
    let Some((operation, has_target)) = Operation::of(signs).filter(|_| request.path.is_string())
    else {
        return Ok(Some(Code::NOT_FOUND));
    };
    request.exchange.operation = operation;
    if operation == Operation::Update {
        request.data = script::without(data, "rt if")?;
    } else if operation == Operation::Create {
        request.query = script::without(request.query().clone(), "if")?;
        request.data = creation::init::<H>(&data, (!has_target).then_some(&request.path))?;
    }
    if !has_target {
        request.target = no_target();
    }
    Ok(None)
}

pub fn lose_observer<H: Host>(ticket: Ticket) -> Result {
    let observer = registry::<H>().take_observer(&|observer| observer.ticket == ticket);
    observer.map_or(Ok(()), |observer| raise::<H>(observer, Cause::Departure))
}

/// Raises a retrieve that no peer has sent.
#[inline(never)]
fn raise<H: Host>(observer: Observer<H::Value>, cause: Cause) -> Result {
    let (resource, path) = (Some(observer.resource), H::Value::undefined());
    let mut request = Request::retrieve::<H>(resource, cause, path, observer.query);
    request.observe = Some(cause == Cause::Poll);
    dispatch::<H>(&mut request)
}

/// Asks the listeners for the state of an observed resource, for as long as it is they who serve it.
fn poll<H: Host>(record: &H::Value) -> Result {
    let observer = registry::<H>().next_observer(record, None);
    let handlers = registry::<H>().with_record(record).map(|entry| entry.served.handlers);
    if let Some((observer, handlers)) = observer.zip(handlers)
        && recipient::<H>(handlers, Operation::Retrieve)? == Recipient::Listeners
    {
        return raise::<H>(observer, Cause::Poll);
    }
    script::clear_timer::<H>(&Word::Timer.read::<H>(record))?;
    Word::Timer.put::<H>(record, &H::Value::undefined());
    Ok(())
}

/// An array of the emitters that have listeners for an operation.
#[inline(never)]
fn listening<H: Host>(operation: Operation) -> Result<H::Value> {
    let (emitters, name) = (H::Value::array(), Word::HANDLERS[operation as usize].value::<H>());
    for emitter in elements(Word::Servers.read::<H>(&Held::Session.get::<H>())) {
        let emitter = emitter?;
        // On a handle with both APIs, 'update' is the client's event.
        let is_shared = Word::HasBoth.is_set::<H>(&Word::State.of::<H>(&emitter)?)?;
        if !(is_shared && operation == Operation::Update)
            && events::count::<H>(&emitter, &name)? > 0
        {
            emitters.push(&emitter);
        }
    }
    Ok(emitters)
}

fn recipient<H: Host>(handlers: Handlers, operation: Operation) -> Result<Recipient> {
    let recipient = registry::<H>().recipient(handlers, operation);
    if recipient == Recipient::Listeners && listening::<H>(operation)?.array_length() == Some(0) {
        registry::<H>().may_hear_retrieves &= operation != Operation::Retrieve;
        return Ok(Recipient::Nobody);
    }
    Ok(recipient)
}

fn dispatch<H: Host>(request: &mut Request<H::Value>) -> Result {
    let operation = request.exchange.operation;
    let word = Word::HANDLERS[operation as usize];
    let recipient = recipient::<H>(request.target.handlers, operation)?;
    if recipient == Recipient::Nobody {
        return answer_unheard::<H>(request);
    }
    let object = present::<H>(request)?;
    let (exchange, target) = (request.exchange, request.target.clone());
    registry::<H>().running = Some(Open { request: object.clone(), exchange, target });
    let outcome = match recipient {
        Recipient::Listeners => emit::<H>(request, object),
        Recipient::Resource => {
            let Served { record, resource, .. } = &request.target;
            run::<H>(&word.read::<H>(record), resource, &[object]);
            Ok(())
        }
        _ => {
            let session = Held::Session.get::<H>();
            let first = Word::Servers.read::<H>(&session).get_index(0);
            first.map(|server| run::<H>(&word.read::<H>(&session), &server, &[object]))
        }
    };
    answers::leave_open::<H>();
    outcome
}

/// With no handler and no listener, a retrieve gets the representation and the rest are refused.
fn answer_unheard<H: Host>(request: &mut Request<H::Value>) -> Result {
    let cause = request.exchange.cause;
    let (Operation::Retrieve, Cause::Peer(ticket)) = (request.exchange.operation, cause) else {
        return answers::fail::<H>(cause, Code::METHOD_NOT_ALLOWED).map(drop);
    };
    let mut is_computed = false;
    let body = representation::of::<H>(&request.target, &mut || {
        is_computed = true;
        claim::<H>(cause);
        Ok(if request.query.is_undefined() { H::Value::object() } else { request.query.clone() })
    });
    let send = |bytes: &[u8]| {
        // It fails only if a getter has stopped the stack.
        with_stack_again::<H>(&mut |stack| _ = stack.respond(ticket, Code::CONTENT, bytes));
        Ok(Ok(0))
    };
    match body.and_then(|body| representation::encode::<H>(&request.target, &body, &send)) {
        Ok(_) => {}
        // A translator's error is a rejection, as it is under a handler's `respond()`.
        Err(thrown) if is_computed => {
            script::settled::<H::Value>(Err(answers::abandon::<H>(cause, thrown)))?;
        }
        Err(thrown) => return Err(answers::abandon::<H>(cause, thrown)),
    }
    Ok(())
}

/// Script code is about to run for a request, so a duplicate must not. Gives the sender.
#[inline(never)]
fn claim<H: Host>(cause: Cause) -> Option<gust_ocf::Endpoint> {
    let mut sender = None;
    if let Cause::Peer(ticket) = cause {
        with_stack_again::<H>(&mut |stack| sender = stack.claim(ticket));
    }
    sender
}

/// Makes the object that the script is given.
fn present<H: Host>(request: &mut Request<H::Value>) -> Result<H::Value> {
    let sender = match claim::<H>(request.exchange.cause) {
        Some(endpoint) if peers::knows_any::<H>() => peers::id_at::<H>(&endpoint)?,
        _ => H::Value::undefined(),
    };
    request.query();
    let Request { exchange, target, path, query, data, observe } = &*request;
    let source = H::Value::object();
    words::fill::<H>(&source, &SOURCE_KEYS, &[&sender, path]);
    let object = blank::<H>();
    let operation = Word::HANDLERS[exchange.operation as usize].value::<H>();
    let values = [&operation, &target.resource, &source, query, data];
    if target.resource.is_undefined() {
        words::fill::<H>(&object, &REQUEST_KEYS[..1], &values);
        words::fill::<H>(&object, &REQUEST_KEYS[2..], &values[2..]);
    } else {
        words::fill::<H>(&object, &REQUEST_KEYS, &values);
    }
    if let Some(observe) = *observe {
        Word::Observe.put_flag::<H>(&object, observe);
    }
    Ok(object)
}

fn blank<H: Host>() -> H::Value {
    let object = H::Value::taggable_instance_of(&Held::RequestPrototype.get::<H>());
    tags::mark(&object, class::OCF_REQUEST, Exchange::OVER);
    object
}

/// A request and its source at each step of their making, whose layouts the engine then has ready.
pub fn specimens<H: Host>() -> H::Value {
    let specimens = H::Value::array();
    for count in 0..=REQUEST_KEYS.len() {
        for (object, keys) in
            [(blank::<H>(), &REQUEST_KEYS[..]), (H::Value::object(), &SOURCE_KEYS)]
        {
            words::fill::<H>(&object, keys, &[&H::Value::null(); REQUEST_KEYS.len()][..count]);
            specimens.push(&object);
        }
    }
    specimens
}

/// Calls the server's listeners, as programs for zephyr.js expect.
#[inline(never)]
fn emit<H: Host>(request: &Request<H::Value>, object: H::Value) -> Result {
    let Request { exchange: Exchange { operation, .. }, target, data, observe, .. } = request;
    if *operation == Operation::Update && Word::Properties.of::<H>(data)?.is_undefined() {
        data.define_by(&Word::Properties.value::<H>(), &script::copy(data)?, Property::Permanent);
    }
    let is_observed = *observe == Some(true);
    if is_observed && !Word::Timer.is_set::<H>(&target.record)? {
        let tick = H::Value::function(|call| poll::<H>(call.arg(0)).map(nothing));
        let args = [tick, H::Value::int(POLL_PERIOD), target.record.clone()];
        Word::Timer.put::<H>(&target.record, &script::timer::<H>("setInterval", &args)?);
    }
    let args = [object, H::Value::boolean(is_observed)];
    let args = if *operation == Operation::Retrieve { &args } else { &args[..1] };
    let name = Word::HANDLERS[*operation as usize].value::<H>();
    for emitter in elements(listening::<H>(*operation)?) {
        events::each_listener::<H>(&emitter?, &name, &mut |listener, this| {
            run::<H>(listener, this, args);
        })?;
    }
    Ok(())
}

/// Runs the script's code. If that fails, at once or by a promise, so does the request in `args`.
#[inline(never)]
fn run<H: Host>(handler: &H::Value, this: &H::Value, args: &[H::Value]) {
    let [request, ..] = args else { return };
    let outcome = handler.call(this, args).and_then(|result| {
        if Held::Done.is::<H>(&result) || result.promise_state().is_none() {
            return Ok(result);
        }
        let on_rejection = H::Value::function(|call| {
            failed::<H>(&call.callee.internal(), call.arg(0).clone().throw());
            Ok(H::Value::undefined())
        });
        Word::Then.call::<H>(&result, &[H::Value::undefined(), script::bind(on_rejection, request)])
    });
    if let Err(thrown) = outcome {
        failed::<H>(request, thrown);
    }
}

#[cold]
#[inline(never)]
fn failed<H: Host>(request: &H::Value, thrown: Thrown) {
    let error = H::Value::take_exception(thrown);
    answers::conclude::<H>(request, Err(Code::SERVER_ERROR));
    report::uncaught::<H>(&error);
}

//! A conversation with a device that is both a server and a client, and is short of memory.
//!
//! The input is a series of steps, each as a byte of flags, a byte of length and a datagram.

#![no_main]

use gust_ocf::coap::{Kind, Message};
use gust_ocf::*;

#[derive(Default)]
struct World {
    is_multicast: bool,
    last_sent: Vec<u8>,
    open: Vec<Ticket>,
    observers: Vec<Ticket>,
    /// Requests of the client that have not had their last event.
    unsettled: Vec<Ticket>,
    search: Option<Ticket>,
    counter: u32,
}

impl Outside for World {
    fn send(&mut self, _: Endpoint, datagram: &mut [u8]) -> bool {
        let header = Message::parse(datagram).expect("a whole message").header;
        let is_error = header.kind == Kind::Reset || header.code.decimal() >= 400;
        assert!(!(self.is_multicast && is_error));
        self.last_sent = datagram.to_vec();
        true
    }

    fn event(&mut self, event: Event<'_>) {
        match event {
            Event::Request(request) => {
                assert!(request.body.is_none_or(|it| cbor::Value::parse(it.bytes(), 4096).is_ok()));
                self.open.push(request.ticket);
                if let Some(Observation::Starts(observer)) = request.observation {
                    self.observers.push(observer);
                }
            }
            Event::ObserverLost(observer) => assert!(self.observers.contains(&observer)),
            Event::Answer(ticket, _) | Event::Failed(ticket, _) if Some(ticket) == self.search => {}
            Event::Answer(ticket, Answer { is_observing: true, .. }) => {
                assert!(self.unsettled.contains(&ticket));
            }
            Event::Answer(ticket, _) | Event::Failed(ticket, _) => {
                let index = self.unsettled.iter().position(|&it| it == ticket);
                self.unsettled.remove(index.expect("a request settles once"));
            }
        }
    }

    fn random(&mut self) -> u32 {
        self.counter += 1;
        self.counter
    }
}

fn peer(port: u16, transport: Transport) -> Endpoint {
    Endpoint { port, address: [10, 0, 0, 1].into(), transport }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut input = input;
    let (mut stack, mut world) = (Stack::new(vec![0; limits::DATAGRAM + 6000]), World::default());
    let large = [&b"\xa1\x61a\x59\x05\x00"[..], &[0; 0x500]].concat();
    let (types, interfaces) = (b"\x81\x61t", b"\x81\x68oic.if.r");
    let policy = Policy { discoverable: true, observable: true, secure: false };

    let mut turn = stack.at(0, &mut world);
    turn.serve(&Identity { id: b"d", types, device: b"\xa0", platform: b"\xa0" }).unwrap();
    let resource = turn.register(&Resource { path: b"/a", types, interfaces, policy }).unwrap();
    let search = turn.search("/oic/res").ok();
    let upload = Request {
        method: Code::POST,
        body: &large,
        ..Request::get(peer(1, Transport::Plain), "/a")
    };
    let observe = Request { observe: true, ..Request::get(peer(2, Transport::Plain), "/a") };
    world.unsettled = [upload, observe].map(|request| turn.request(&request).unwrap()).into();
    world.search = search;

    let mut now = 0;
    while let [flags, length, rest @ ..] = input {
        let (datagram, rest) = rest.split_at(rest.len().min((*length).into()));
        let (mut datagram, has) = (datagram.to_vec(), |bit: u8| flags >> bit & 1 == 1);
        input = rest;
        if has(0) && datagram.len() >= 4 {
            // Ids are hard to guess, so this makes it an answer to the last message.
            datagram[2..4].copy_from_slice(&world.last_sent[2..4]);
        }
        let transport = if has(1) { Transport::Group } else { Transport::Plain };
        // A response that arrives there can set off a queued message of any kind.
        world.is_multicast = has(1) && datagram.get(1).is_some_and(|&code| Code(code).is_request());
        stack.at(now, &mut world).receive(peer(1 + u16::from(has(2)), transport), &datagram);
        world.is_multicast = false;

        let body = if has(3) { &large[..] } else { b"\xa0" };
        for ticket in if has(4) { std::mem::take(&mut world.open) } else { Vec::new() } {
            let _ = stack.at(now, &mut world).respond(ticket, Code::CONTENT, body);
        }
        for observer in if has(5) { world.observers.clone() } else { Vec::new() } {
            let _ = stack.at(now, &mut world).notify(observer, body);
        }
        if *flags == u8::MAX {
            stack.at(now, &mut world).unregister(resource);
        }
        now += [0, 0, 600, 20_000][usize::from(flags >> 6)];
        if stack.deadline().is_some_and(|due| due <= now) {
            stack.at(now, &mut world).tick();
        }
    }

    // Left alone, every request settles and every timer runs out.
    stack.at(now, &mut world).stop_searching();
    for _ in 0..10_000 {
        let Some(due) = stack.deadline() else {
            return assert_eq!(world.unsettled, []);
        };
        stack.at(due, &mut world).tick();
    }
    panic!("the stack never comes to rest");
});

//! Stacks that talk in memory, in virtual time, over a network that can misbehave from a seed.

#![allow(dead_code, reason = "each test file uses its own part")]

use std::collections::BTreeMap;

use gust_ocf::cbor::{Head, Value, Writer};
use gust_ocf::coap::{Builder, Header, Kind, Message, Token, option};
use gust_ocf::*;

pub const DEVICE_ID: &str = "00000000-0000-4000-8000-000000000000";

/// An event, owned.
#[derive(Clone, Debug, PartialEq)]
pub enum Seen {
    Request {
        ticket: Ticket,
        method: Code,
        path: String,
        body: Vec<u8>,
        observation: Option<Observation>,
    },
    ObserverLost(Ticket),
    Answer {
        ticket: Ticket,
        peer: Endpoint,
        status: Code,
        body: Vec<u8>,
        is_observing: bool,
    },
    Failed(Ticket, Failure),
}

#[derive(Default)]
pub struct Random(pub u64);

impl Random {
    /// SplitMix64.
    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    pub fn percent(&mut self, chance: u64) -> bool {
        self.next() % 100 < chance
    }
}

#[derive(Default)]
pub struct Recorder {
    pub sent: Vec<(Endpoint, Vec<u8>)>,
    pub seen: Vec<Seen>,
    random: Random,
}

impl Outside for Recorder {
    fn send(&mut self, peer: Endpoint, datagram: &mut [u8]) -> bool {
        assert!(
            datagram.len() <= 1232,
            "a datagram of {} bytes would be fragmented",
            datagram.len()
        );
        self.sent.push((peer, datagram.to_vec()));
        peer.address.is_ipv4()
    }

    fn event(&mut self, event: Event<'_>) {
        self.seen.push(match event {
            Event::Request(it) => Seen::Request {
                ticket: it.ticket,
                method: it.method,
                path: str::from_utf8(it.path).unwrap().into(),
                body: it.body.map_or(Vec::new(), |body| body.bytes().to_vec()),
                observation: it.observation,
            },
            Event::ObserverLost(ticket) => Seen::ObserverLost(ticket),
            Event::Answer(ticket, Answer { peer, status, body, is_observing, .. }) => {
                Seen::Answer { ticket, peer, status, body: body.to_vec(), is_observing }
            }
            Event::Failed(ticket, failure) => Seen::Failed(ticket, failure),
        });
    }

    fn random(&mut self) -> u32 {
        self.random.next() as u32
    }
}

pub fn endpoint(index: usize) -> Endpoint {
    let address = [10, 0, (index >> 8) as u8, index as u8].into();
    Endpoint { port: 40000, address, transport: Transport::Plain }
}

pub fn encode(write: impl Fn(&mut Writer)) -> Vec<u8> {
    let mut bytes = vec![0; 70_000];
    let mut writer = Writer::new(&mut bytes, 0);
    write(&mut writer);
    let length = writer.length();
    bytes[..length].to_vec()
}

pub fn names(names: &[&str]) -> Vec<u8> {
    encode(|writer| {
        writer.head(Head::Array(names.len()));
        names.iter().for_each(|name| writer.text(name.as_bytes()));
    })
}

/// `{"n": number, "pad": bytes}`, where the bytes depend on the number.
pub fn numbered(number: u32, padding: usize) -> Vec<u8> {
    encode(|writer| {
        writer.head(Head::Map(2));
        writer.text(b"n");
        writer.head(Head::Integer(number.into()));
        writer.text(b"pad");
        writer.head(Head::Bytes(padding));
        writer.raw(&(0..padding).map(|at| (at / 7 + number as usize) as u8).collect::<Vec<_>>());
    })
}

pub fn number_in(body: &[u8]) -> u32 {
    Value::parse(body, 100).expect("the body is whole").get("n").integer_or(u32::MAX)
}

pub struct Node {
    stack: Box<Stack<Vec<u8>>>,
    pub outside: Recorder,
    pub now: Millis,
}

impl Node {
    pub fn client(seed: u64) -> Self {
        Self::with_memory(seed, limits::MEMORY)
    }

    pub fn with_memory(seed: u64, memory: usize) -> Self {
        let outside = Recorder { random: Random(seed), ..Recorder::default() };
        Self { stack: Box::new(Stack::new(vec![0; memory])), outside, now: 0 }
    }

    /// Makes it device number `index`, with an observable resource at each path.
    pub fn serving(mut self, index: usize, paths: &[&str]) -> Self {
        let id = format!("{}{index:04}", &DEVICE_ID[..32]);
        let (types, info) = (names(&["oic.wk.d"]), numbered(index as u32, 0));
        let identity =
            Identity { id: id.as_bytes(), types: &types, device: &info, platform: &info };
        self.turn().serve(&identity).unwrap();
        self.turn().advertise([Some(endpoint(index)), None]);
        for path in paths {
            self.register(path, Policy { discoverable: true, observable: true, secure: false })
                .unwrap();
        }
        self
    }

    pub fn register(&mut self, path: &str, policy: Policy) -> Result<ResourceId, Error> {
        let (types, interfaces) =
            (names(&["x.test"]), names(&["oic.if.rw", "oic.if.r", "oic.if.baseline"]));
        self.turn().register(&Resource {
            path: path.as_bytes(),
            types: &types,
            interfaces: &interfaces,
            policy,
        })
    }

    pub fn turn(&mut self) -> Turn<'_> {
        self.stack.at(self.now, &mut self.outside)
    }

    pub fn take_seen(&mut self) -> Vec<Seen> {
        std::mem::take(&mut self.outside.seen)
    }

    pub fn take_sent(&mut self) -> Vec<Vec<u8>> {
        self.outside.sent.drain(..).map(|(_, datagram)| datagram).collect()
    }

    /// Lets time pass with nobody answering.
    pub fn wait(&mut self, duration: Millis) {
        let end = self.now + duration;
        while let Some(due) = self.stack.deadline().filter(|&due| due <= end) {
            self.now = self.now.max(due);
            self.turn().tick();
        }
        self.now = end;
    }

    pub fn is_idle(&self) -> bool {
        self.stack.deadline().is_none()
    }

    /// Takes a datagram, and gives what was sent at once.
    pub fn exchange(&mut self, peer: Endpoint, datagram: &[u8]) -> Vec<Vec<u8>> {
        self.turn().receive(peer, datagram);
        self.take_sent()
    }
}

/// A message to build by hand. Its token is its id, unless one is set.
#[derive(Clone)]
pub struct Packet {
    pub header: Header,
    pub options: Vec<(u16, Vec<u8>)>,
    pub payload: Vec<u8>,
}

impl Packet {
    pub fn new(code: Code, id: u16, path: &str) -> Self {
        let token = Token::new(&id.to_be_bytes()).unwrap();
        let options = path.split('/').skip(1).map(|it| (option::URI_PATH, it.into())).collect();
        Self {
            header: Header { kind: Kind::Confirmable, code, id, token },
            options,
            payload: Vec::new(),
        }
    }

    /// The piggybacked response to a request.
    pub fn reply_to(request: &[u8], code: Code) -> Self {
        let header = Header { kind: Kind::Acknowledgement, code, ..parse(request).header };
        Self { header, options: Vec::new(), payload: Vec::new() }
    }

    pub fn kind(mut self, kind: Kind) -> Self {
        self.header.kind = kind;
        self
    }

    pub fn id(mut self, id: u16) -> Self {
        self.header.id = id;
        self
    }

    pub fn option(mut self, number: u16, value: &[u8]) -> Self {
        self.options.push((number, value.to_vec()));
        self
    }

    pub fn number(self, number: u16, value: u32) -> Self {
        self.option(number, &value.to_be_bytes()[value.leading_zeros() as usize / 8..])
    }

    pub fn payload(self, payload: &[u8]) -> Self {
        Self { payload: payload.to_vec(), ..self }
    }

    pub fn bytes(mut self) -> Vec<u8> {
        let mut buffer = vec![0; 4096];
        let mut builder = Builder::new(&mut buffer, &self.header);
        self.options.sort_by_key(|(number, _)| *number);
        self.options.iter().for_each(|(number, value)| builder.option(*number, value));
        let length = builder.finish(!self.payload.is_empty());
        [&buffer[..length], &self.payload].concat()
    }
}

pub fn parse(datagram: &[u8]) -> Message<'_> {
    Message::parse(datagram).expect("a stack sends only whole messages")
}

/// An empty acknowledgement or reset of a message.
pub fn signal(kind: Kind, datagram: &[u8]) -> Vec<u8> {
    vec![0x40 | (kind as u8) << 4, 0, datagram[2], datagram[3]]
}

/// Node `index` is at `endpoint(index)`.
#[derive(Default)]
pub struct Network {
    pub nodes: Vec<Node>,
    pub now: Millis,
    /// The chances, in percent, that a datagram is lost and that it comes twice.
    pub loss: u64,
    pub duplication: u64,
    /// Each datagram takes a random part of this, so they overtake each other.
    pub jitter: Millis,
    pub random: Random,
    pub in_flight: BTreeMap<(Millis, u64), (usize, Endpoint, Vec<u8>)>,
}

impl Network {
    fn collect(&mut self) {
        for from in 0..self.nodes.len() {
            for (peer, datagram) in std::mem::take(&mut self.nodes[from].outside.sent) {
                let is_group = peer.address == GROUPS[0];
                let transport = if is_group { Transport::Group } else { Transport::Plain };
                for to in (0..self.nodes.len()).filter(|&to| is_group || peer == endpoint(to)) {
                    for _ in 0..1 + u8::from(self.random.percent(self.duplication)) {
                        if !self.random.percent(self.loss) {
                            let arrival = self.now + 1 + self.random.next() % (self.jitter + 1);
                            let sender = Endpoint { transport, ..endpoint(from) };
                            self.in_flight.insert(
                                (arrival, self.random.next()),
                                (to, sender, datagram.clone()),
                            );
                        }
                    }
                }
            }
        }
    }

    /// Runs for `duration`, giving each event to `application` with the index of its node.
    pub fn run(&mut self, duration: Millis, mut application: impl FnMut(usize, &mut Node, Seen)) {
        let end = self.now + duration;
        for _ in 0..1_000_000 {
            for (index, node) in self.nodes.iter_mut().enumerate() {
                while !node.outside.seen.is_empty() {
                    let seen = node.outside.seen.remove(0);
                    application(index, node, seen);
                }
            }
            self.collect();
            let deadlines = self.nodes.iter().filter_map(|node| node.stack.deadline());
            let next = deadlines.chain(self.in_flight.keys().next().map(|key| key.0)).min();
            self.now = next.unwrap_or(end).clamp(self.now, end);
            self.nodes.iter_mut().for_each(|node| node.now = self.now);
            if next.is_none_or(|next| next > end) {
                return;
            }
            if let Some(entry) = self.in_flight.first_entry().filter(|it| it.key().0 <= self.now) {
                let (to, sender, datagram) = entry.remove();
                self.nodes[to].turn().receive(sender, &datagram);
            }
            self.nodes.iter_mut().for_each(|node| node.wait(0));
        }
        panic!("the network never settles");
    }
}

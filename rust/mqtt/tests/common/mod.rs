//! A client that carries out what its session says, as the service does, and notes all that happens.

#![allow(dead_code, reason = "each test and fuzz target uses a part")]

use std::cell::{Cell, RefCell};

use gust_mqtt::{
    Alarm, Bytes, Event, Failure, Frame, Kind, Message, Packet, Piece, Request, Room, STATE_SIZE,
    Session, Setting, Step, Store, Violation, Writer, acknowledgement,
};

pub const LIMIT: u32 = 200;

pub fn cells(bytes: &[u8]) -> Vec<Cell<u8>> {
    bytes.iter().copied().map(Cell::new).collect()
}

pub fn plain(bytes: &Bytes) -> Vec<u8> {
    bytes.iter().map(Cell::get).collect()
}

/// Bytes in hexadecimal, with any spaces.
pub fn hex(text: &str) -> Vec<u8> {
    let digits: Vec<_> = text.chars().filter_map(|it| it.to_digit(16)).collect();
    digits.chunks(2).map(|pair| (pair[0] << 4 | pair[1]) as u8).collect()
}

pub fn build(is_v5: bool, write: impl Fn(&mut Writer)) -> Vec<Cell<u8>> {
    let mut counter = Writer::new(&[], is_v5);
    write(&mut counter);
    let bytes = cells(&vec![0; counter.length]);
    write(&mut Writer::new(&bytes, is_v5));
    bytes
}

#[derive(Default)]
pub struct Heap(pub Vec<Cell<u8>>);

impl Room for Heap {
    fn reserve(&mut self, length: usize) -> bool {
        assert!(length <= 2048, "no input may ask for more");
        self.0 = cells(&vec![0; length]);
        true
    }

    fn bytes(&self) -> &Bytes {
        &self.0
    }
}

#[derive(Default)]
pub struct Lists {
    pub outbox: RefCell<Vec<(Request, Vec<Cell<u8>>)>>,
    pub unreleased: RefCell<Vec<u16>>,
}

impl Store for Lists {
    fn request(&self, position: u32) -> Option<Request> {
        self.outbox.borrow().get(position as usize).map(|entry| entry.0)
    }

    fn size(&self, position: u32) -> u32 {
        self.outbox.borrow()[position as usize].1.len() as u32
    }

    fn update(&self, position: u32, request: Request) {
        self.outbox.borrow_mut()[position as usize].0 = request;
    }

    fn remove(&self, position: u32) {
        self.outbox.borrow_mut().remove(position as usize);
    }

    fn unreleased(&self, position: u32) -> Option<u16> {
        self.unreleased.borrow().get(position as usize).copied()
    }

    fn hold(&self, id: u16) {
        self.unreleased.borrow_mut().push(id);
    }

    fn release(&self, id: Option<u16>) {
        self.unreleased.borrow_mut().retain(|&held| id.is_some_and(|id| id != held));
    }
}

/// What a user would be told. Messages go by their payloads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Told {
    Accepted { is_subscribed: bool },
    Dropped,
    Broken(Violation),
    Message(Vec<u8>),
    TooLarge(u32),
    Done(Vec<u8>),
    Failed(Vec<u8>, Failure),
}

pub struct Client {
    state: Vec<Cell<u8>>,
    pub lists: Lists,
    body: RefCell<Heap>,
    pub now: Cell<u32>,
    pub told: RefCell<Vec<Told>>,
    pub output: RefCell<Vec<u8>>,
}

impl Client {
    /// One with a keep-alive of 10 s, whose clock is about to wrap.
    pub fn new(version: u32) -> Self {
        let client = Self {
            state: cells(&[0; STATE_SIZE]),
            lists: Lists::default(),
            body: RefCell::default(),
            now: Cell::new(u32::MAX - 7000),
            told: RefCell::default(),
            output: RefCell::default(),
        };
        for (setting, value) in [
            (Setting::Version, version),
            (Setting::KeepAlive, 10),
            (Setting::ConnectTimeout, 3000),
            (Setting::ReconnectPeriod, 1000),
            (Setting::MaxReconnectPeriod, 8000),
            (Setting::MaxPacketSize, LIMIT),
            (Setting::MaxQueueSize, 4096),
        ] {
            client.session().set(setting, value);
        }
        client
    }

    /// One that has had this CONNACK.
    pub fn online(version: u32, connack: &str) -> Self {
        let client = Self::new(version);
        client.connect();
        client.feed(&hex(connack));
        assert!(client.session().is_connected());
        client.told.take();
        client
    }

    pub fn session(&self) -> Session<'_> {
        Session::new(&self.state, &self.lists)
    }

    /// Begins an attempt. Its CONNECT is left out of the output.
    pub fn connect(&self) {
        self.output.take();
        self.session().begin(self.now.get());
        self.session().note_output(self.now.get());
    }

    pub fn cut(&self, random: u8) -> bool {
        self.session().closing();
        self.session().closed(self.now.get(), random)
    }

    /// Says whether there was room.
    pub fn submit(&self, write: impl Fn(&mut Writer)) -> bool {
        let packet = build(self.session().is_v5(), write);
        let request = self.session().admit(&packet, true);
        self.lists.outbox.borrow_mut().extend(request.map(|request| (request, packet)));
        self.take_steps();
        request.is_some()
    }

    pub fn publish(&self, payload: &[u8], qos: u8, retain: bool) -> bool {
        let (topic, payload) = (&cells(b"t"), &cells(payload));
        self.submit(|it| it.publish(&Message { topic, payload, qos, retain, properties: &[] }))
    }

    fn send(&self, packet: &Bytes) {
        self.output.borrow_mut().extend(plain(packet));
        self.session().note_output(self.now.get());
    }

    fn tell(&self, told: Told) {
        self.told.borrow_mut().push(told);
    }

    /// Removes a request, and gives its payload.
    fn conclude(&self, position: u32) -> Vec<u8> {
        let packet = self.lists.outbox.borrow()[position as usize].1.clone();
        self.session().remove(position);
        plain(Packet::parse_whole(&packet, self.session().is_v5()).unwrap().payload)
    }

    fn take_steps(&self) {
        while let Some((step, position, request)) = self.session().step() {
            match step {
                Step::Fail(failure) => {
                    self.tell(Told::Failed(self.conclude(position), failure));
                    continue;
                }
                Step::Release => {
                    self.send(acknowledgement(Kind::Pubrel, request.id(), &mut [0; 4]))
                }
                Step::Send => {
                    let packet = &self.lists.outbox.borrow()[position as usize].1;
                    request.prepare(packet);
                    self.send(packet);
                }
            }
            if self.session().dispatched(position, request) {
                self.tell(Told::Done(self.conclude(position)));
            }
        }
    }

    pub fn feed(&self, bytes: &[u8]) {
        let (session, bytes) = (self.session(), cells(bytes));
        let (mut input, body) = (&bytes[..], &mut *self.body.borrow_mut());
        session.note_input(self.now.get());
        while session.takes_input() {
            let outcome = match session.framer().feed(&mut input, body) {
                Ok(None) => break,
                Ok(Some(Frame::Whole(first))) => Packet::parse(first, &body.0, session.is_v5())
                    .and_then(|packet| self.react(&packet, false)),
                Ok(Some(Frame::Skipped(packet))) => self.react(&packet, true),
                Ok(Some(Frame::TooLarge { size, .. })) => {
                    self.tell(Told::TooLarge(size));
                    Ok(())
                }
                Err(violation) => Err(violation),
            };
            if let Err(violation) = outcome {
                self.tell(Told::Broken(violation));
                session.closing();
            }
            self.take_steps();
        }
        session.note_input(self.now.get());
    }

    fn react(&self, packet: &Packet, is_skipped: bool) -> Result<(), Violation> {
        let reaction = self.session().receive(packet, self.now.get())?;
        match reaction.event {
            Event::Accepted { is_subscribed } => self.tell(Told::Accepted { is_subscribed }),
            Event::Refused | Event::Dismissed => {
                self.tell(Told::Dropped);
                self.session().closing();
            }
            Event::Message if !is_skipped => self.tell(Told::Message(plain(packet.payload))),
            Event::Done(position) => self.tell(Told::Done(self.conclude(position))),
            Event::Message | Event::None => {}
        }
        reaction.answer.inspect(|&kind| self.send(acknowledgement(kind, packet.id, &mut [0; 4])));
        Ok(())
    }

    /// Sleeps until the next alarm, and gives that with the time that it took.
    pub fn sleep(&self) -> Option<(Alarm, u32)> {
        let delay = self.session().delay(self.now.get())?;
        self.pass(delay);
        let alarm = self.session().alarm(self.now.get()).expect("the delay has passed");
        if alarm == Alarm::Ping {
            self.send(acknowledgement(Kind::Pingreq, 0, &mut [0; 4]));
        }
        Some((alarm, delay))
    }

    pub fn pass(&self, milliseconds: u32) {
        self.now.set(self.now.get().wrapping_add(milliseconds));
    }
}

/// All that comes of a stream which arrives in pieces of `size`, while some requests are in flight.
pub fn outcome(version: u32, stream: &[u8], size: usize) -> (Vec<Told>, Vec<u8>) {
    let client = Client::new(version);
    (0..6).for_each(|number| assert!(client.publish(&[number], number % 3, number > 3)));
    client.connect();
    stream.chunks(size).for_each(|piece| client.feed(piece));
    (client.told.take(), client.output.take())
}

/// The data and the pings in a server's frames, and how those ended if they did.
pub fn unwrapped(stream: &[u8], size: usize) -> (Vec<u8>, Vec<Vec<u8>>, Option<&'static str>) {
    let (client, mut room) = (Client::new(4), Heap::default());
    let (mut data, mut pings) = (Vec::new(), Vec::new());
    for piece in cells(stream).chunks(size) {
        let mut input = piece;
        loop {
            match client.session().tunnel().feed(&mut input, &mut room) {
                Ok(None) => break,
                Ok(Some(Piece::Data(bytes))) => data.extend(plain(bytes)),
                Ok(Some(Piece::Ping)) => pings.push(plain(&room.0)),
                Ok(Some(Piece::Close)) => return (data, pings, Some("closed")),
                Err(_) => return (data, pings, Some("broken")),
            }
        }
        assert!(input.is_empty());
    }
    (data, pings, None)
}

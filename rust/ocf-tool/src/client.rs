//! A stack on the simulator's sockets, with calls that wait.

use std::cell::Cell;
use std::collections::VecDeque;
use std::net::SocketAddr;
use std::time::{Duration, Instant};

use gust_ocf::{
    Code, Endpoint, Error, Event, Failure, Generation, Outside, Request, Stack, Ticket, Transport,
    Turn, limits,
};
use gust_port_sim::net::{self, Driver as Sockets};
use gust_services::sockets::driver::{Family, Net, Protocol, Readiness, Socket};

use crate::Result;

/// How long to wait for a server to confirm that an observation is over.
const FAREWELL: Duration = Duration::from_secs(1);

pub struct Answer {
    pub peer: Endpoint,
    pub status: Code,
    pub body: Vec<u8>,
    pub generation: Generation,
    pub is_observing: bool,
}

type Outcome = std::result::Result<Answer, Failure>;

struct Network {
    sockets: Vec<(Family, Socket)>,
    outcomes: VecDeque<(Ticket, Outcome)>,
}

impl Outside for Network {
    fn send(&mut self, peer: Endpoint, datagram: &mut [u8]) -> bool {
        let bytes = Cell::from_mut(datagram).as_slice_of_cells();
        let address = SocketAddr::new(peer.address, peer.port);
        let socket = self.sockets.iter().find(|(family, _)| *family == Family::of(peer.address));
        peer.transport == Transport::Plain
            && socket.is_some_and(|&(_, socket)| Sockets::send_to(socket, bytes, address).is_ok())
    }

    fn event(&mut self, event: Event<'_>) {
        match event {
            Event::Answer(
                ticket,
                gust_ocf::Answer { peer, status, body, generation, is_observing },
            ) => {
                let answer = Answer { peer, status, body: body.to_vec(), generation, is_observing };
                self.outcomes.push_back((ticket, Ok(answer)));
            }
            Event::Failed(ticket, failure) => self.outcomes.push_back((ticket, Err(failure))),
            Event::Request(_) | Event::ObserverLost(_) => {}
        }
    }

    fn random(&mut self) -> u32 {
        let mut bytes = [0; 4];
        Sockets::random(&mut bytes).expect("the PC has a source of randomness");
        u32::from_le_bytes(bytes)
    }
}

pub struct Client {
    stack: Box<Stack<Vec<u8>>>,
    network: Network,
    start: Instant,
}

fn explain(error: Error) -> String {
    match error {
        Error::TooLong => format!(
            "a URI holds {} bytes, each of its parts 255, and a body {}",
            limits::URI,
            limits::BODY
        ),
        Error::Unreachable => "cannot send on this network interface".into(),
        other => format!("the request was refused: {other:?}"),
    }
}

fn status_name(status: Code) -> &'static str {
    match status {
        Code::BAD_REQUEST => " (bad request)",
        Code::UNAUTHORIZED => " (unauthorized; Gust has no OCF security)",
        Code::FORBIDDEN => " (forbidden)",
        Code::NOT_FOUND => " (not found)",
        Code::METHOD_NOT_ALLOWED => " (method not allowed)",
        Code::TOO_LARGE => " (too large)",
        Code::SERVER_ERROR => " (server error)",
        Code::UNAVAILABLE => " (busy)",
        _ => "",
    }
}

impl Client {
    pub fn open(interface: Option<&str>) -> Result<Self> {
        net::use_interface(interface).map_err(|error| error.to_string())?;
        let open = |family: Family| {
            let socket = Sockets::open(Protocol::Udp, family).ok()?;
            Sockets::bind(socket, SocketAddr::new(family.any(), 0)).ok()?;
            Sockets::watch(socket, Readiness::READ);
            Some((family, socket))
        };
        let sockets: Vec<_> = [Family::V4, Family::V6].into_iter().filter_map(open).collect();
        if sockets.is_empty() {
            return Err("cannot open a UDP socket on this network interface".into());
        }
        Ok(Self {
            stack: Box::new(Stack::new(vec![0; limits::MEMORY])),
            network: Network { sockets, outcomes: VecDeque::new() },
            start: Instant::now(),
        })
    }

    fn stack(&mut self) -> Turn<'_> {
        self.stack.at(self.start.elapsed().as_millis() as u64, &mut self.network)
    }

    pub fn search(&mut self, uri: &str) -> Result<Ticket> {
        self.stack().search(uri).map_err(explain)
    }

    pub fn stop_searching(&mut self) {
        self.stack().stop_searching();
    }

    pub fn request(&mut self, request: &Request) -> Result<Ticket> {
        self.stack().request(request).map_err(explain)
    }

    pub fn stop_observing(&mut self, ticket: Ticket) {
        if self.stack().stop_observing(ticket).is_ok() {
            let end = Instant::now() + FAREWELL;
            while self.next(ticket, Some(end)).is_some_and(|it| it.is_ok_and(|it| it.is_observing))
            {
            }
        }
    }

    /// Waits for what comes of `ticket`, until `end` if there is one.
    pub fn next(&mut self, ticket: Ticket, end: Option<Instant>) -> Option<Outcome> {
        let mut datagram = [0; limits::DATAGRAM + 1];
        loop {
            while let Some((owner, outcome)) = self.network.outcomes.pop_front() {
                if owner == ticket {
                    return Some(outcome);
                }
            }
            let now = Instant::now();
            if end.is_some_and(|end| end <= now) {
                return None;
            }
            let due = self.stack.deadline().map(|due| self.start + Duration::from_millis(due));
            if due.is_some_and(|due| due <= now) {
                self.stack().tick();
                continue;
            }
            let limit = due.into_iter().chain(end).min().map(|wake| wake - now);
            for (socket, _) in net::poll_sockets(limit).unwrap_or_default() {
                let into = Cell::from_mut(&mut datagram[..]).as_slice_of_cells();
                if let Ok((length, sender)) = Sockets::receive_from(socket, into) {
                    let received = datagram.get(..length).unwrap_or(&datagram);
                    self.stack().receive(Endpoint::new(sender, Transport::Plain), received);
                }
            }
        }
    }

    /// Waits for the next answer, which must be a success.
    pub fn answer(&mut self, ticket: Ticket) -> Result<Answer> {
        match self.next(ticket, None).unwrap_or(Err(Failure::TimedOut)) {
            Ok(answer) if answer.status.is_success() => Ok(answer),
            Ok(Answer { status, .. }) => {
                let (class, detail) = (status.decimal() / 100, status.decimal() % 100);
                Err(format!("the device answered {class}.{detail:02}{}", status_name(status)))
            }
            Err(Failure::TimedOut) => Err("no answer in 15 s".into()),
            Err(Failure::Unreachable) => Err(explain(Error::Unreachable)),
            Err(Failure::Rejected) => Err("the device rejected the request".into()),
            Err(Failure::Garbled) => Err("the blocks of the answer do not fit together".into()),
            Err(Failure::TooLarge | Failure::MemoryFull) => {
                Err(format!("the answer is longer than {} bytes", limits::BODY))
            }
        }
    }
}

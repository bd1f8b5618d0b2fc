//! The server, against messages made by hand.

mod common;

use common::*;
use gust_ocf::coap::{Block, Kind, option};
use gust_ocf::*;

fn server() -> Node {
    Node::client(1).serving(1, &["/a"])
}

fn get(id: u16, path: &str) -> Packet {
    Packet::new(Code::GET, id, path)
}

fn post(id: u16, body: &[u8]) -> Packet {
    Packet::new(Code::POST, id, "/a").payload(body)
}

fn status(node: &mut Node, packet: Packet) -> u32 {
    let sent = node.exchange(endpoint(0), &packet.bytes());
    assert_eq!(sent.len(), 1);
    parse(&sent[0]).header.code.decimal()
}

/// Sends a request that must reach the application.
fn open(node: &mut Node, peer: Endpoint, packet: Packet) -> (Ticket, Option<Observation>) {
    assert_eq!(node.exchange(peer, &packet.bytes()), [[]; 0]);
    match &node.take_seen()[..] {
        [Seen::Request { ticket, observation, .. }] => (*ticket, *observation),
        other => panic!("{other:?}"),
    }
}

fn observer(node: &mut Node, peer: Endpoint) -> Option<Ticket> {
    let (ticket, observation) = open(node, peer, get(1, "/a").number(option::OBSERVE, 0));
    node.turn().respond(ticket, Code::CONTENT, &numbered(0, 0)).unwrap();
    assert_eq!(
        parse(&node.take_sent()[0]).number(option::OBSERVE).is_some(),
        observation.is_some()
    );
    observation.map(|(Observation::Starts(ticket) | Observation::Ends(ticket))| ticket)
}

fn refusals() -> Vec<(Packet, u32)> {
    let nested = [[0x81; 17].as_slice(), &[0]].concat();
    let query = |packet: Packet, term: &str| packet.option(option::URI_QUERY, term.as_bytes());
    vec![
        (get(0, "/none"), 404),
        (get(0, &"/long".repeat(60)), 404),
        (Packet::new(Code::POST, 0, "/oic/d"), 405),
        (Packet::new(Code(5), 0, "/a"), 405),
        (Packet::new(Code(5), 0, "/none"), 405),
        (query(get(0, "/a"), "if=oic.if.s"), 403),
        (query(post(0, &[0xa0]), "if=oic.if.r"), 403),
        (get(0, "/a").option(option::URI_QUERY, &[0xff]), 400),
        ((0..33).fold(get(0, "/a"), |packet, _| query(packet, "x")), 400),
        ((0..3).fold(get(0, "/a"), |packet, _| query(packet, &"x".repeat(200))), 400),
        (get(0, "/a").number(option::ACCEPT, 50), 406),
        (get(0, "/a").number(option::ACCEPT, 60).number(option::ACCEPT, 60), 402),
        (get(0, "/a").option(65001, &[]), 402),
        (get(0, "/a").option(option::PROXY_URI, b"coap://x/"), 505),
        (get(0, "/a").number(option::BLOCK2, 7), 400),
        (get(0, "/oic/d").number(option::BLOCK2, 0x96), 402),
        (post(0, &[0xa0]).number(option::CONTENT_FORMAT, 50), 415),
        (post(0, &[0xa0]).number(option::CONTENT_VERSION, 1), 415),
        (post(0, &[0xa1, 0x61]), 400),
        (post(0, &[0xa1, 1, 2]), 400),
        (post(0, &[0xa0, 0]), 400),
        (post(0, &[7]), 400),
        (post(0, &nested), 413),
        (post(0, &numbered(0, 2000)), 413),
        (post(0, &[0; 16]).number(option::BLOCK1, 0x18), 408),
        (post(0, &[0; 15]).number(option::BLOCK1, 0x08), 400),
        (post(0, &[0; 16]).number(option::BLOCK1, 0x08).number(option::SIZE1, 1 << 20), 413),
    ]
}

#[test]
fn bad_requests_get_their_status_and_never_reach_the_application() {
    let mut node = server();
    for (id, (packet, expected)) in (0..).zip(refusals()) {
        assert_eq!(status(&mut node, packet.id(id)), expected, "case {id}");
    }
    assert_eq!(node.take_seen(), []);
}

#[test]
fn what_may_be_multicast_never_draws_an_error_or_a_reset() {
    let mut node = server();
    let group = Endpoint { transport: Transport::Group, ..endpoint(0) };
    let mut packets: Vec<_> = refusals().into_iter().map(|(packet, _)| packet).collect();
    packets.push(get(0, "/oic/res").option(option::URI_QUERY, b"rt=none"));
    packets.push(Packet::new(Code::CONTENT, 0, "").number(option::OBSERVE, 1));
    for (id, packet) in (0..).step_by(2).zip(packets) {
        node.turn().receive(group, &packet.clone().id(id).bytes());
        node.turn().receive(group, &packet.id(id + 1).kind(Kind::NonConfirmable).bytes());
        node.wait(1000);
    }
    node.turn().receive(group, &[0x40, 0, 1, 0]);
    node.turn().receive(group, &[0x49, 1, 1, 1]);
    // Nor does one that the application refuses, or forgets.
    for id in [900, 901] {
        node.turn().receive(group, &get(id, "/a").kind(Kind::NonConfirmable).bytes());
    }
    node.wait(1000);
    let Seen::Request { ticket, .. } = node.take_seen()[0] else { panic!() };
    node.turn().respond(ticket, Code::FORBIDDEN, &[]).unwrap();
    node.wait(20_000);
    assert_eq!(node.take_sent(), [[]; 0]);

    node.turn().receive(group, &get(902, "/oic/res").kind(Kind::NonConfirmable).bytes());
    node.wait(1000);
    assert_eq!(node.outside.sent.iter().map(|(peer, _)| *peer).collect::<Vec<_>>(), [endpoint(0)]);
}

#[test]
fn a_ping_and_a_broken_confirmable_message_are_reset() {
    let mut node = server();
    for datagram in
        [&[0x40, 0, 1, 2][..], &[0x49, 1, 1, 2], &[0x40, 1, 1, 2, 0xff], &[0x40, 1, 1, 2, 0xf0]]
    {
        assert_eq!(node.exchange(endpoint(0), datagram), [[0x70, 0, 1, 2]]);
    }
    for datagram in [&[][..], &[0x40, 1, 0], &[0x80, 1, 1, 2], &[0x59, 1, 1, 2], &[0x60, 0, 1, 2]] {
        assert_eq!(node.exchange(endpoint(0), datagram), [[]; 0]);
    }
}

#[test]
fn a_secure_resource_answers_only_over_a_secure_transport() {
    let mut node = server();
    node.register("/secret", Policy { secure: true, ..Policy::default() }).unwrap();
    assert_eq!(status(&mut node, get(1, "/secret")), 401);
    open(&mut node, Endpoint { transport: Transport::Secure, ..endpoint(0) }, get(2, "/secret"));
}

#[test]
fn a_plain_get_is_remembered_only_once_it_is_claimed() {
    let mut node = server();
    for _ in 0..2 {
        let (ticket, _) = open(&mut node, endpoint(0), get(1, "/a"));
        node.turn().respond(ticket, Code::CONTENT, &numbered(1, 0)).unwrap();
        assert_eq!(node.take_sent().len(), 1);
    }
    let (ticket, _) = open(&mut node, endpoint(0), get(1, "/a"));
    assert_eq!(node.turn().claim(ticket), Some(endpoint(0)));
    node.turn().respond(ticket, Code::CONTENT, &numbered(2, 0)).unwrap();
    let answer = node.take_sent();
    assert_eq!(node.exchange(endpoint(0), &get(1, "/a").bytes()), answer);
    assert_eq!((node.take_seen(), node.turn().claim(ticket)), (vec![], None));
}

#[test]
fn a_duplicate_never_gets_the_reply_that_had_its_place_before() {
    let mut node = server();
    let mut earlier = None;
    for id in 0..3 * limits::RECENT as u16 {
        let request = get(id, "/a").bytes();
        let (ticket, _) = open(&mut node, endpoint(0), get(id, "/a"));
        node.turn().claim(ticket);
        if id % 3 == 0 {
            let sent = node.exchange(endpoint(0), &request);
            assert_eq!((sent.len(), parse(&sent[0]).header.code), (1, Code::EMPTY));
        }
        let body = numbered(id.into(), usize::from(id % 5));
        node.turn().respond(ticket, Code::CONTENT, &body).unwrap();
        let answer = node.take_sent();
        if id % 3 != 0 {
            for (request, answer) in
                earlier.take().iter().chain([&(request.clone(), answer.clone())])
            {
                assert_eq!(&node.exchange(endpoint(0), request), answer);
            }
            earlier = Some((request, answer));
        }
    }
}

#[test]
fn a_slow_answer_is_separate_and_is_repeated_four_times() {
    let mut node = server();
    let (ticket, _) = open(&mut node, endpoint(0), get(7, "/a"));
    node.turn().claim(ticket);
    node.wait(1000);
    assert_eq!(node.take_sent(), [[0x60, 0, 0, 7]]);
    assert_eq!(node.exchange(endpoint(0), &get(7, "/a").bytes()), [[0x60, 0, 0, 7]]);
    node.turn().respond(ticket, Code::CONTENT, &[0xa0]).unwrap();
    assert_eq!(node.turn().respond(ticket, Code::CONTENT, &[0xa0]), Err(Error::Gone));
    node.wait(1999);
    assert_eq!(node.outside.sent.len(), 1);
    node.wait(100_000);
    let sent = node.take_sent();
    assert_eq!(sent, vec![sent[0].clone(); 5]);
    assert_eq!(parse(&sent[0]).header.kind, Kind::Confirmable);
    assert_eq!(node.take_seen(), []);
}

#[test]
fn a_flood_of_requests_is_refused_until_the_open_ones_time_out() {
    let mut node = server();
    for id in 0..limits::EXCHANGES {
        open(&mut node, endpoint(0), get(id as u16, "/a"));
    }
    assert!((1000..2000).all(|id| status(&mut node, get(id, "/a")) == 503));
    assert_eq!(status(&mut node, get(2000, "/oic/d")), 205);
    node.wait(10_000);
    let errors =
        node.take_sent().iter().filter(|it| parse(it).header.code == Code::SERVER_ERROR).count();
    assert_eq!(errors, limits::EXCHANGES);
    open(&mut node, endpoint(0), get(2001, "/a"));
}

#[test]
fn one_peers_flood_does_not_make_anothers_update_run_twice() {
    let mut node = Node::with_memory(1, limits::DATAGRAM + 3000).serving(1, &["/a"]);
    let (ticket, _) = open(&mut node, endpoint(2), post(1, &[0xa0]));
    node.turn().respond(ticket, Code::CHANGED, &numbered(0, 900)).unwrap();
    for id in 0..1000 {
        node.take_sent();
        let (ticket, _) = open(&mut node, endpoint(0), get(id, "/a"));
        node.turn().respond(ticket, Code::CONTENT, &numbered(0, 900)).unwrap();
    }
    node.take_sent();
    let replay = node.exchange(endpoint(2), &post(1, &[0xa0]).bytes());
    assert_eq!((parse(&replay[0]).header.code, node.take_seen()), (Code::CHANGED, vec![]));
}

#[test]
fn an_endless_upload_is_cut_off_at_the_limit() {
    let mut node = server();
    let mut statuses = (0..).map(|index: usize| {
        let block = Block::FIRST.at(index * 1024, true);
        status(&mut node, post(index as u16, &[0; 1024]).number(option::BLOCK1, block.0))
    });
    assert!(statuses.by_ref().take(limits::BODY / 1024).all(|status| status == 231));
    assert_eq!([statuses.next(), statuses.next()], [Some(413), Some(408)]);
}

#[test]
fn uploads_that_fill_the_memory_leave_the_server_working_and_then_expire() {
    let mut node = Node::with_memory(1, limits::DATAGRAM + 8192).serving(1, &["/a"]);
    let upload = |node: &mut Node, peer| {
        let packet = post(1, &[0; 1024]).number(option::BLOCK1, Block::FIRST.at(0, true).0);
        parse(&node.exchange(endpoint(peer), &packet.bytes())[0]).header.code.decimal()
    };
    let statuses: Vec<_> = (10..18).map(|peer| upload(&mut node, peer)).collect();
    assert_eq!(statuses, [231, 231, 231, 231, 231, 231, 503, 503]);
    let (ticket, _) = open(&mut node, endpoint(0), get(1, "/a"));
    node.turn().respond(ticket, Code::CONTENT, &numbered(1, 900)).unwrap();
    assert_eq!(number_in(parse(&node.take_sent()[0]).payload), 1);
    node.wait(30_000);
    assert_eq!(upload(&mut node, 20), 231);
}

#[test]
fn surplus_observers_get_a_plain_answer_and_silent_ones_make_room() {
    let mut node = server();
    let accepted = (0..200).filter_map(|peer| observer(&mut node, endpoint(peer))).count();
    assert_eq!(accepted, limits::OBSERVERS);
    node.wait(200_000);
    assert_eq!(node.take_seen().len(), limits::OBSERVERS);
    node.take_sent();
    assert!(observer(&mut node, endpoint(201)).is_some());
}

#[test]
fn a_reset_ends_an_observation_unless_it_answers_a_ping() {
    let mut node = server();
    let ticket = observer(&mut node, endpoint(0)).unwrap();
    node.wait(90_000);
    let ping = node.take_sent().remove(0);
    node.exchange(endpoint(0), &signal(Kind::Reset, &ping));
    node.turn().notify(ticket, &numbered(1, 0)).unwrap();
    let notification = node.take_sent().remove(0);
    node.exchange(endpoint(0), &signal(Kind::Reset, &notification));
    assert_eq!(node.take_seen(), [Seen::ObserverLost(ticket)]);
    assert_eq!(node.turn().notify(ticket, &numbered(2, 0)), Err(Error::Gone));
}

#[test]
fn a_backlog_loses_its_oldest_says_so_and_ends_with_the_deletion() {
    let mut node = server();
    let ticket = observer(&mut node, endpoint(0)).unwrap();
    let dropped =
        (0..200).filter(|&it| node.turn().notify(ticket, &numbered(it, 900)).unwrap()).count();
    node.turn().unregister(ResourceId(3));
    let mut numbers = Vec::new();
    let mut sent = node.take_sent().remove(0);
    while parse(&sent).header.code == Code::CONTENT {
        numbers.push(number_in(parse(&sent).payload));
        sent = node.exchange(endpoint(0), &signal(Kind::Acknowledgement, &sent)).remove(0);
    }
    assert_eq!(parse(&sent).header.code, Code::NOT_FOUND);
    assert!(dropped > 0 && numbers.is_sorted());
    assert_eq!((numbers.len() + dropped, numbers.last()), (200, Some(&199)));
}

#[test]
fn the_table_of_resources_has_a_limit_and_gives_its_rows_back() {
    let mut node = server();
    assert_eq!(node.register("/a", Policy::default()), Err(Error::Exists));
    assert_eq!(node.register(&"/x".repeat(128), Policy::default()), Err(Error::TooLong));
    let ids: Vec<_> =
        (0..).map_while(|it| node.register(&format!("/{it}"), Policy::default()).ok()).collect();
    assert_eq!(ids.len(), limits::RESOURCES);
    node.turn().unregister(ids[5]);
    assert_eq!(node.register("/again", Policy::default()), Ok(ids[5]));
}

#[test]
fn blocks_of_different_formats_are_not_joined() {
    let body = numbered(1, 20);
    let part = |id, block, format, payload| {
        let packet = post(id, payload).number(option::ACCEPT, 10000);
        packet.number(option::BLOCK1, block).number(option::CONTENT_FORMAT, format)
    };
    let mut node = server();
    assert_eq!(status(&mut node, part(1, 0x08, 60, &body[..16])), 231);
    assert_eq!(status(&mut node, part(2, 0x10, 10000, &body[16..])), 408);
    assert_eq!(status(&mut node, part(3, 0x08, 60, &body[..16])), 231);
    open(&mut node, endpoint(0), part(4, 0x10, 60, &body[16..]));
}

#[test]
fn only_its_own_token_cancels_an_observation() {
    let mut node = server();
    let ticket = observer(&mut node, endpoint(0)).unwrap();
    let cancel = |token| get(token, "/a").number(option::OBSERVE, 1);
    assert_eq!(open(&mut node, endpoint(0), cancel(2)).1, None);
    assert_eq!(open(&mut node, endpoint(0), cancel(1).id(3)).1, Some(Observation::Ends(ticket)));
}

//! The client, against answers made by hand, some as IoTivity-Lite gives them.

mod common;

use common::*;
use gust_ocf::coap::{Block, Kind, option};
use gust_ocf::*;

fn asking(request: &Request) -> (Node, Ticket, Vec<u8>) {
    let mut node = Node::client(1);
    let ticket = node.turn().request(request).unwrap();
    let sent = node.take_sent().remove(0);
    (node, ticket, sent)
}

fn get() -> Request<'static> {
    Request::get(endpoint(1), "/a")
}

fn bodies(node: &mut Node) -> Vec<Vec<u8>> {
    let body = |seen| if let Seen::Answer { body, .. } = seen { body } else { panic!("{seen:?}") };
    node.take_seen().into_iter().map(body).collect()
}

fn block(request: &[u8], body: &[u8], tag: u8) -> Packet {
    let offset = parse(request).number(option::BLOCK2).map_or(0, |it| Block(it).offset());
    let end = body.len().min(offset + 64);
    Packet::reply_to(request, Code::CONTENT)
        .option(option::ETAG, &[tag])
        .number(option::BLOCK2, Block(2).at(offset, end < body.len()).0)
        .payload(&body[offset..end])
}

#[test]
fn a_uri_becomes_decoded_options() {
    let (_, _, sent) = asking(&Request::get(endpoint(1), "/a%2Fb//%zz?x=1%262&y"));
    assert!(parse(&sent).values(option::URI_PATH).eq([&b"a/b"[..], b"", b"%zz"]));
    assert!(parse(&sent).values(option::URI_QUERY).eq([&b"x=1&2"[..], b"y"]));
    for uri in [format!("/{}", "x".repeat(256)), "/x".repeat(257)] {
        assert_eq!(
            Node::client(1).turn().request(&Request::get(endpoint(1), &uri)),
            Err(Error::TooLong)
        );
    }
}

#[test]
fn silence_times_out_at_fifteen_seconds_and_then_the_next_request_goes() {
    let (mut node, ticket, first) = asking(&get());
    node.turn().request(&Request::get(endpoint(1), "/b")).unwrap();
    node.wait(14_999);
    assert!(node.take_seen().is_empty() && node.take_sent().iter().all(|sent| *sent == first));
    node.wait(1);
    assert_eq!(node.take_seen(), [Seen::Failed(ticket, Failure::TimedOut)]);
    assert!(parse(&node.take_sent()[0]).values(option::URI_PATH).eq([b"b"]));
}

#[test]
fn a_refused_generation_is_changed_once() {
    for refusal in [Code::NOT_ACCEPTABLE, Code::UNSUPPORTED_FORMAT, Code::BAD_OPTION] {
        let (mut node, _, first) = asking(&get());
        let second =
            node.exchange(endpoint(1), &Packet::reply_to(&first, refusal).bytes()).remove(0);
        let form = |sent| [option::ACCEPT, option::ACCEPT_VERSION].map(|it| parse(sent).number(it));
        assert_eq!([form(&first), form(&second)], [[Some(10000), Some(2048)], [Some(60), None]]);
        assert!(node.exchange(endpoint(1), &Packet::reply_to(&second, refusal).bytes()).is_empty());
        assert!(matches!(node.take_seen()[..], [Seen::Answer { status, .. }] if status == refusal));
    }
}

#[test]
fn a_last_block_may_come_separately_twice_and_with_a_requests_options() {
    let body = numbered(1, 100);
    let (mut node, _, first) = asking(&get());
    let second = node.exchange(endpoint(1), &block(&first, &body, 1).bytes()).remove(0);
    node.exchange(endpoint(1), &signal(Kind::Acknowledgement, &second));
    let last = block(&second, &body, 1).kind(Kind::Confirmable).id(9);
    let last = last.number(option::ACCEPT, 10000).number(option::ACCEPT_VERSION, 2048).bytes();
    for _ in 0..2 {
        assert_eq!(node.exchange(endpoint(1), &last), [[0x60, 0, 0, 9]]);
    }
    assert_eq!(bodies(&mut node), [body]);
}

#[test]
fn a_download_starts_again_when_its_etag_changes() {
    let (old, new) = (numbered(1, 200), numbered(2, 200));
    let (mut node, _, first) = asking(&get());
    let mut sent = node.exchange(endpoint(1), &block(&first, &old, 1).bytes());
    while let Some(request) = sent.pop() {
        sent = node.exchange(endpoint(1), &block(&request, &new, 2).bytes());
    }
    assert_eq!(bodies(&mut node), [new]);
}

#[test]
fn a_download_that_never_ends_or_never_settles_fails() {
    let endless = vec![0; 2 * limits::BODY];
    for (changes, failure) in [(0, Failure::TooLarge), (1, Failure::Garbled)] {
        let (mut node, ticket, first) = asking(&get());
        let (mut sent, mut tag) = (vec![first], 0);
        while let Some(request) = sent.pop() {
            tag += changes;
            sent = node.exchange(endpoint(1), &block(&request, &endless, tag).bytes());
        }
        assert_eq!(node.take_seen(), [Seen::Failed(ticket, failure)]);
    }
}

#[test]
fn an_upload_takes_the_smaller_block_size() {
    let body = numbered(1, 1500);
    let (mut node, _, first) = asking(&Request { method: Code::POST, body: &body, ..get() });
    let (mut sent, mut received) = (vec![first], Vec::new());
    while let Some(request) = sent.pop() {
        let block = Block(parse(&request).number(option::BLOCK1).unwrap());
        assert_eq!(
            (block.offset(), block.size()),
            (received.len(), if received.is_empty() { 1024 } else { 128 })
        );
        received.extend(parse(&request).payload);
        let code = if block.has_more() { Code::CONTINUE } else { Code::CHANGED };
        let echo = Block(3).at(block.offset(), block.has_more());
        sent = node.exchange(
            endpoint(1),
            &Packet::reply_to(&request, code).number(option::BLOCK1, echo.0).bytes(),
        );
    }
    assert_eq!((received, bodies(&mut node).len()), (body, 1));
}

#[test]
fn stale_notifications_and_strangers_are_ignored_and_sequences_wrap() {
    let (mut node, ticket, first) = asking(&Request { observe: true, ..get() });
    let notification = |sequence: u32, id: u16| {
        let packet = Packet::reply_to(&first, Code::CONTENT).kind(Kind::NonConfirmable).id(id);
        packet.number(option::OBSERVE, sequence).payload(&[id as u8]).bytes()
    };
    for (id, sequence) in (1..).zip([0xff_fffe, 0xff_fffd, 1, 0xff_ffff, 1, 2]) {
        node.exchange(endpoint(1), &notification(sequence, id));
    }
    assert_eq!(node.exchange(endpoint(2), &notification(9, 9)), [[0x70, 0, 0, 9]]);
    assert_eq!(bodies(&mut node), [[1], [3], [6]]);

    node.turn().stop_observing(ticket).unwrap();
    let cancel = node.take_sent().remove(0);
    assert_eq!(parse(&cancel).header.token, parse(&first).header.token);
    assert_eq!(parse(&cancel).number(option::OBSERVE), Some(1));
    node.exchange(endpoint(1), &notification(3, 7));
    node.exchange(endpoint(1), &Packet::reply_to(&cancel, Code::CONTENT).payload(&[8]).bytes());
    assert_eq!(bodies(&mut node), [[8]]);
}

#[test]
fn a_piggybacked_answer_needs_the_id_and_the_token_of_one_request() {
    let (mut node, _, observe) = asking(&Request { observe: true, ..get() });
    let content = |request| Packet::reply_to(request, Code::CONTENT);
    node.exchange(endpoint(1), &content(&observe).number(option::OBSERVE, 1).payload(&[1]).bytes());
    node.turn().request(&Request::get(endpoint(1), "/b")).unwrap();
    let other = parse(&node.take_sent()[0]).header.id;
    let crossed = content(&observe).id(other).number(option::OBSERVE, 2).payload(&[2]);
    node.exchange(endpoint(1), &crossed.bytes());
    assert_eq!(bodies(&mut node), [[1]]);
}

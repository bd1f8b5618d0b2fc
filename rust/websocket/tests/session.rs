//! The life of a connection, after its handshake.

use std::cell::Cell;

use gust_websocket::frame::Opcode;
use gust_websocket::session::{BROKEN, Reaction, Session, State};
use gust_websocket::{Role, Violation};

fn open(role: Role) -> Session {
    let mut session = Session::new(role);
    session.advance(State::Open);
    session
}

fn cells<const N: usize>(bytes: [u8; N]) -> [Cell<u8>; N] {
    bytes.map(Cell::new)
}

#[test]
fn connecting_sends_no_close_frame_and_cannot_open_once_dropped() {
    let mut session = Session::new(Role::Client);
    assert!(!session.start_closing());
    session.advance(State::Closing);
    session.advance(State::Open);
    assert_eq!((session.state(), session.has_opened()), (State::Closing, false));
    assert_eq!(session.close_code(), BROKEN);
}

#[test]
fn open_answers_a_close_frame_and_only_a_server_ends_the_stream() {
    for (role, ends_stream) in [(Role::Server, true), (Role::Client, false)] {
        let mut session = open(role);
        let reaction = session.receive(Opcode::Close, &cells(4999_u16.to_be_bytes()));
        assert_eq!(reaction, Reaction::Close { ends_stream });
        assert!(session.start_closing() && !session.takes_input());
        session.advance(State::Closed);
        assert!(session.to_bits() < 1 << 20);
        let session = Session::from_bits(session.to_bits());
        assert_eq!((session.role(), session.close_code()), (role, 4999));
        assert!(session.has_opened() && !session.has_failed());
    }
}

#[test]
fn closing_ignores_messages_and_sends_no_second_close_frame() {
    let mut session = open(Role::Client);
    assert_eq!(session.receive(Opcode::Text, &[]), Reaction::Deliver);
    assert!(session.start_closing() && session.takes_input());
    assert_eq!(session.receive(Opcode::Text, &[]), Reaction::Ignore);
    session.receive(Opcode::Close, &[]);
    assert_eq!((session.start_closing(), session.close_code()), (false, 1005));
}

#[test]
fn a_ping_is_owed_a_pong_until_one_is_sent_or_closing_starts() {
    let mut session = open(Role::Server);
    assert_eq!(session.receive(Opcode::Ping, &[]), Reaction::Deliver);
    assert!(session.owes_pong());
    session.note_pong();
    assert!(!session.owes_pong());
    session.receive(Opcode::Ping, &[]);
    session.start_closing();
    assert!(!session.owes_pong());
}

#[test]
fn a_violation_gives_its_code_and_is_an_error_only_while_open() {
    let (mut session, mut closing) = (open(Role::Server), open(Role::Server));
    closing.start_closing();
    assert!(session.fail(Violation::TooLarge) && !closing.fail(Violation::Protocol));
    assert_eq!([session.close_code(), closing.close_code()], [1009, 1002]);
    assert!(session.has_failed() && !session.takes_input());
}

#[test]
fn only_a_server_sends_bytes_as_text() {
    assert_eq!(open(Role::Server).opcode_for(&cells(*b"a")), Opcode::Text);
    assert_eq!(open(Role::Server).opcode_for(&cells([0xff])), Opcode::Binary);
    assert_eq!(open(Role::Client).opcode_for(&cells(*b"a")), Opcode::Binary);
}

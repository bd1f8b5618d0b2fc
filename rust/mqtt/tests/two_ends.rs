//! A client and a broker in memory, whose link is cut at seeded points.

mod common;

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use common::{Client, Told, cells, plain};
use gust_mqtt::{Kind, Packet, Setting};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// It passes a message on as soon as it has it, which is the worst case for duplicates.
#[derive(Default)]
struct Broker {
    is_v5: bool,
    has_session: bool,
    /// The payloads that it has passed on.
    taken: Vec<u8>,
    unreleased: BTreeSet<u16>,
    /// For the client, by identifier: the packet that has had no answer.
    outbox: BTreeMap<u16, Vec<u8>>,
    input: Vec<u8>,
    output: VecDeque<u8>,
}

fn qos_of(payload: u8) -> u8 {
    1 + payload % 2
}

impl Broker {
    fn accept(&mut self) {
        self.input.clear();
        self.output = [0x20, 2, self.has_session.into(), 0].into();
        self.has_session = true;
        self.output.extend(self.outbox.values().flatten());
    }

    /// A new session takes identifiers from 1 again, so that the client must forget the old ones.
    fn publish(&mut self, payload: u8) {
        let id = self.outbox.last_key_value().map_or(1, |(id, _)| id + 1);
        let mut packet = vec![0x30 | qos_of(payload) << 1, 6, 0, 1, b't', 0, id as u8, payload];
        if self.is_v5 {
            packet[1] += 1;
            packet.insert(7, 0);
        }
        self.output.extend(&packet);
        self.outbox.insert(id, packet);
    }

    fn feed(&mut self, bytes: impl Iterator<Item = u8>) {
        self.input.extend(bytes);
        while let Some(size) =
            self.input.get(1).map(|&it| 2 + usize::from(it)).filter(|&it| it <= self.input.len())
        {
            let bytes = cells(self.input.drain(..size).as_slice());
            let packet = Packet::parse_whole(&bytes, self.is_v5).unwrap();
            let answer = |first| vec![first, 2, (packet.id >> 8) as u8, packet.id as u8];
            match packet.kind {
                Kind::Publish => {
                    if packet.qos() == 1 || self.unreleased.insert(packet.id) {
                        self.taken.extend(plain(packet.payload));
                    }
                    self.output.extend(answer(0x30 + 0x10 * packet.qos()));
                }
                Kind::Pubrel => {
                    self.unreleased.remove(&packet.id);
                    self.output.extend(answer(0x70));
                }
                Kind::Pubrec => {
                    self.outbox.insert(packet.id, answer(0x62));
                    self.output.extend(answer(0x62));
                }
                Kind::Puback | Kind::Pubcomp => _ = self.outbox.remove(&packet.id),
                kind => panic!("{kind:?}"),
            }
        }
    }
}

#[derive(Clone, Debug)]
enum Happening {
    ClientPublishes,
    BrokerPublishes,
    BytesGoUp(usize),
    BytesGoDown(usize),
    LinkIsCut,
    BrokerIsKilled,
}

fn happenings(kills: u32) -> impl Strategy<Value = Vec<Happening>> {
    let happening = prop_oneof![
        30 => Just(Happening::ClientPublishes),
        20 => Just(Happening::BrokerPublishes),
        50 => (1_usize..40).prop_map(Happening::BytesGoUp),
        50 => (1_usize..40).prop_map(Happening::BytesGoDown),
        10 => Just(Happening::LinkIsCut),
        1 + kills => Just(if kills > 0 { Happening::BrokerIsKilled } else { Happening::LinkIsCut }),
    ];
    prop::collection::vec(happening, 0..250)
}

fn check(version: u32, happenings: &[Happening]) {
    let (client, mut broker) =
        (Client::new(version), Broker { is_v5: version == 5, ..Broker::default() });
    client.session().set(Setting::MaxQueueSize, 3000);
    let (mut admitted, mut offered, mut forgotten) = (Vec::new(), Vec::new(), Vec::new());
    let go_up = |broker: &mut Broker, count: usize| {
        let mut output = client.output.borrow_mut();
        let count = count.min(output.len());
        broker.feed(output.drain(..count));
    };
    let go_down = |broker: &mut Broker, count: usize| {
        client.feed(&broker.output.drain(..count.min(broker.output.len())).collect::<Vec<_>>());
    };
    let connect = |broker: &mut Broker| {
        client.cut(0);
        client.connect();
        broker.accept();
    };
    connect(&mut broker);
    for (number, happening) in (0..).zip(happenings) {
        match *happening {
            Happening::ClientPublishes if client.publish(&[number], qos_of(number), false) => {
                admitted.push(number)
            }
            Happening::ClientPublishes => {}
            Happening::BrokerPublishes => {
                broker.publish(number);
                offered.push(number);
            }
            Happening::BytesGoUp(count) => go_up(&mut broker, count),
            Happening::BytesGoDown(count) => go_down(&mut broker, count),
            Happening::LinkIsCut => connect(&mut broker),
            Happening::BrokerIsKilled => {
                let old = std::mem::take(&mut broker);
                forgotten.extend(
                    old.outbox.values().filter(|it| it[0] != 0x62).map(|it| it[it.len() - 1]),
                );
                (broker.is_v5, broker.taken) = (old.is_v5, old.taken);
                connect(&mut broker);
                // Only this CONNACK says that the session is new, so MQTT itself needs it to arrive.
                go_down(&mut broker, 4);
            }
        }
    }
    while !broker.output.is_empty() || !client.output.borrow().is_empty() {
        go_up(&mut broker, usize::MAX);
        go_down(&mut broker, usize::MAX);
    }

    let told = client.told.take();
    let times_told = |what: Told| told.iter().filter(|&it| *it == what).count();
    for &number in &admitted {
        let taken = broker.taken.iter().filter(|&&it| it == number).count();
        let in_doubt = times_told(Told::Failed(vec![number], gust_mqtt::Failure::InDoubt));
        assert_eq!(times_told(Told::Done(vec![number])) + in_doubt, 1);
        assert!(if qos_of(number) == 1 {
            taken >= 1 && in_doubt == 0
        } else {
            taken == 1 || taken < in_doubt
        });
        assert!(
            in_doubt == 0 || happenings.iter().any(|it| matches!(it, Happening::BrokerIsKilled))
        );
    }
    for number in offered {
        let delivered = times_told(Told::Message(vec![number]));
        assert!(delivered >= 1 || forgotten.contains(&number));
        assert!(delivered <= 1 || qos_of(number) == 1);
    }
    let mut seen = BTreeSet::new();
    assert!(broker.taken.iter().filter(|&&it| seen.insert(it)).is_sorted(), "order is kept");
    assert!(client.lists.outbox.borrow().is_empty() && client.lists.unreleased.borrow().is_empty());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1883), ..Default::default() })]

    #[test]
    fn cuts_lose_nothing_and_repeat_no_qos_2(version in 4_u32..6, happenings in happenings(0)) {
        check(version, &happenings);
    }

    #[test]
    fn nor_does_a_broker_that_forgets_make_the_client_do_either(version in 4_u32..6, happenings in happenings(4)) {
        check(version, &happenings);
    }
}

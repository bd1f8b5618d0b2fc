//! Whole stacks against each other, on a network that loses, repeats and reorders.

mod common;

use std::collections::{BTreeMap, BTreeSet};

use common::*;
use gust_ocf::*;

const SEEDS: u64 = 40;

/// Node 0 is a client, and node 1 serves `/a`.
fn bad_network(seed: u64) -> Network {
    let nodes = vec![Node::client(seed), Node::client(!seed).serving(1, &["/a"])];
    Network {
        nodes,
        loss: 20,
        duplication: 20,
        jitter: 400,
        random: Random(seed),
        ..Network::default()
    }
}

/// One body in three takes several blocks.
fn padding(number: u32) -> usize {
    if number.is_multiple_of(3) { 2500 } else { 10 }
}

#[test]
fn every_request_settles_once_and_no_update_runs_twice() {
    const COUNT: u32 = 40;
    let mut answered = 0;
    for seed in 0..SEEDS {
        let mut network = bad_network(seed);
        let tickets: Vec<_> = (0..COUNT)
            .map(|number| {
                let body = numbered(number, padding(number));
                let request =
                    Request { method: Code::POST, body: &body, ..Request::get(endpoint(1), "/a") };
                network.nodes[0].turn().request(&request).unwrap()
            })
            .collect();

        let (mut ran, mut settled, mut slow) = (BTreeSet::new(), Vec::new(), Vec::new());
        for _ in 0..1000 {
            network.run(1500, |_, node, seen| match seen {
                Seen::Request { ticket, body, .. } => {
                    let number = number_in(&body);
                    assert_eq!(body, numbered(number, padding(number)));
                    assert!(ran.insert(number), "seed {seed}: update {number} ran twice");
                    // Odd ones are answered late, which mostly takes a separate response.
                    match number % 2 {
                        0 => node.turn().respond(ticket, Code::CHANGED, &body).unwrap(),
                        _ => slow.push((ticket, body)),
                    }
                }
                Seen::Answer { ticket, status, body, .. } => {
                    let number = settled.len() as u32;
                    assert_eq!((status, body), (Code::CHANGED, numbered(number, padding(number))));
                    settled.push(ticket);
                    answered += 1;
                }
                Seen::Failed(ticket, Failure::TimedOut) => settled.push(ticket),
                other => panic!("seed {seed}: {other:?}"),
            });
            for (ticket, body) in slow.drain(..) {
                network.nodes[1].turn().respond(ticket, Code::CHANGED, &body).unwrap();
            }
        }
        assert_eq!(settled, tickets, "seed {seed}");
        assert!(network.nodes.iter().all(Node::is_idle), "seed {seed}");
    }
    // There is time for three or four tries of each message, and a large update has five messages.
    assert!(answered * 100 > 88 * SEEDS * u64::from(COUNT), "only {answered} were answered");
}

#[test]
fn observers_end_on_the_last_value_and_never_go_back() {
    const LAST: u32 = 30;
    for seed in 0..SEEDS {
        let mut network = bad_network(seed);
        let observe = |node: &mut Node, uri: &str| {
            node.turn()
                .request(&Request { observe: true, ..Request::get(endpoint(1), uri) })
                .unwrap()
        };
        let mut uris: BTreeMap<_, _> =
            ["/a", "/a?x=1"].map(|uri| (observe(&mut network.nodes[0], uri), uri)).into();
        let (mut observers, mut latest) = (Vec::new(), BTreeMap::new());

        for value in 0..=LAST {
            let current = numbered(value, padding(value));
            for &observer in &observers {
                assert_eq!(network.nodes[1].turn().notify(observer, &current), Ok(false));
            }
            network.run(if value == LAST { 900_000 } else { 700 }, |_, node, seen| match seen {
                Seen::Request { ticket, observation, .. } => {
                    if let Some(Observation::Starts(observer)) = observation {
                        observers.push(observer);
                    }
                    node.turn().respond(ticket, Code::CONTENT, &current).unwrap();
                }
                Seen::ObserverLost(lost) => observers.retain(|&observer| observer != lost),
                Seen::Answer { ticket, body, is_observing, .. } => {
                    let number = number_in(&body);
                    assert!(is_observing && body == numbered(number, padding(number)));
                    let before = latest.insert(uris[&ticket], number);
                    assert!(before <= Some(number), "seed {seed}: {number} came after {before:?}");
                }
                // Only a first request may fail, and its caller is told. It asks again.
                Seen::Failed(ticket, failure) => {
                    let uri = uris[&ticket];
                    assert!(!latest.contains_key(uri), "seed {seed}: {failure:?}");
                    uris.insert(observe(node, uri), uri);
                }
            });
        }
        assert_eq!(latest.into_values().collect::<Vec<_>>(), [LAST; 2], "seed {seed}");
    }
}

#[test]
fn without_loss_every_notification_arrives_once_and_in_order() {
    let mut network = Network { loss: 0, ..bad_network(1) };
    let request = Request { observe: true, ..Request::get(endpoint(1), "/a") };
    network.nodes[0].turn().request(&request).unwrap();
    let (mut requests, mut received) = (0, Vec::new());
    // Long enough for many refreshes, none of which may be seen at either end.
    network.run(600_000, |_, node, seen| match seen {
        Seen::Request { ticket, observation: Some(Observation::Starts(observer)), .. } => {
            requests += 1;
            for number in 1..20 {
                node.turn().notify(observer, &numbered(number / 2, padding(number / 2))).unwrap();
            }
            node.turn().respond(ticket, Code::CONTENT, &numbered(0, padding(0))).unwrap();
        }
        Seen::Answer { body, .. } => received.push(number_in(&body)),
        other => panic!("{other:?}"),
    });
    assert_eq!((requests, received), (1, (0..20).map(|number| number / 2).collect()));
}

#[test]
fn a_search_finds_fifty_devices_of_ten_resources_and_not_itself() {
    let paths: Vec<_> = (0..10).map(|index| format!("/resource/{index}")).collect();
    let paths: Vec<_> = paths.iter().map(String::as_str).collect();
    let nodes = (0..=50).map(|index| Node::client(index as u64).serving(index, &paths)).collect();
    let mut network = Network { nodes, jitter: 20, ..Network::default() };
    network.nodes[0].turn().search("/oic/res").unwrap();

    let mut found = BTreeSet::new();
    network.run(1000, |_, _, seen| {
        let Seen::Answer { peer, body, .. } = seen else { panic!("{seen:?}") };
        assert!(links::each(cbor::Value::parse(&body, usize::MAX).unwrap(), peer, &mut |link| {
            assert_eq!(link.route, endpoint(link.device[32..].parse().unwrap()));
            assert_ne!(link.route, endpoint(0));
            found.insert((link.device.to_owned(), link.path.to_owned()));
        }));
    });
    assert_eq!(found.len(), 50 * 13);

    network.nodes[0].turn().stop_searching();
    network.run(300_000, |_, _, seen| panic!("{seen:?}"));
    assert!(network.nodes.iter().all(Node::is_idle));
}

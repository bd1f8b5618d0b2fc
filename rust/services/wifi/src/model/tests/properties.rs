//! Scripts and drivers that do anything, in any order.

use gust_hal::Errno;
use proptest::prelude::*;
use proptest::sample::select;

use super::*;

#[derive(Clone, Copy, Debug)]
enum Action {
    Submit(Request),
    Report(Report),
    /// Takes a step. If that is a command, it returns so.
    Step(Outcome),
    Sleep(Micros),
    Deliver,
    EndScript,
}

fn action() -> impl Strategy<Value = Action> {
    let requests = alloc::vec![
        Request::Scan,
        Request::Connect(plan("home")),
        Request::Connect(Plan { finds_security: true, saves: true, ..plan("other") }),
        Request::Disconnect,
        Request::Measure,
        Request::Forget,
        Request::StartPoint(point(false)),
        Request::StopPoint,
    ];
    let reports = alloc::vec![
        Report::Found(sighting("other", Security::Wpa2, -50)),
        Report::Scanned(Ok(())),
        Report::Joined(Ok(())),
        Report::Joined(Err(Failure::Refused)),
        Report::Addressed,
        Report::Left,
        Report::InterfaceDown,
        Report::Opened(Ok(())),
        Report::Opened(Err(Failure::Refused)),
    ];
    prop_oneof![
        3 => select(requests).prop_map(Action::Submit),
        10 => select(reports).prop_map(Action::Report),
        10 => Just(Action::Step(Ok(()))),
        1 => Just(Action::Step(Err(Failure::Driver(Errno::BUSY)))),
        2 => (0..8 * SECOND).prop_map(Action::Sleep),
        4 => Just(Action::Deliver),
        1 => Just(Action::EndScript),
    ]
}

/// Plays a driver that works, until the link rests. Gives the count of answers.
fn settle(bench: &mut Bench) -> usize {
    let mut answers = 0;
    for _ in 0..200 {
        let step = bench.link.next(bench.now);
        if let Step::Do(command) = step {
            bench.link.returned(bench.now, Ok(()));
            match command {
                Command::Scan => bench.report(Report::Scanned(Ok(()))),
                Command::Join(_) => bench.report(Report::Joined(Ok(()))),
                Command::Address => bench.report(Report::Addressed),
                _ => {}
            }
        } else if bench.answer().is_some() {
            answers += 1;
        } else if let Step::Wait(Some(deadline)) = step {
            bench.now = deadline;
        } else {
            return answers;
        }
    }
    panic!("the link never rests");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, ..seeded() })]

    #[test]
    fn each_request_is_answered_once_and_the_link_comes_to_rest(
        shares_interface: bool,
        actions in prop::collection::vec(action(), 0..150),
    ) {
        let (mut bench, mut waiting) = (Bench::at_home(shares_interface), 0_usize);
        let mut is_up = true;
        for action in actions {
            match action {
                Action::Submit(request) => waiting += usize::from(bench.link.submit(request).is_ok()),
                Action::Report(report) => bench.report(report),
                Action::Step(outcome) => match bench.link.next(bench.now) {
                    Step::Do(_) => bench.link.returned(bench.now, outcome),
                    Step::Wait(deadline) => prop_assert!(deadline.is_none_or(|it| it > bench.now)),
                },
                Action::Sleep(time) => bench.now += time,
                Action::Deliver => waiting -= usize::from(bench.answer().is_some()),
                Action::EndScript => {
                    bench.link.detach();
                    bench.link.attach();
                    waiting = 0;
                }
            }
            for news in bench.news() {
                if let News::Connected(_) | News::Disconnected { .. } = news {
                    is_up = !is_up;
                    prop_assert_eq!(is_up, matches!(news, News::Connected(_)));
                }
            }
            prop_assert_eq!(is_up, matches!(bench.link.status(), Status::Connected(..)));
        }
        prop_assert_eq!(settle(&mut bench), waiting);

        bench.link.detach();
        prop_assert_eq!(settle(&mut bench), 0);
        prop_assert_eq!(bench.link.point(), None);
        prop_assert!(!matches!(bench.link.status(), Status::Connecting(_)));
    }
}

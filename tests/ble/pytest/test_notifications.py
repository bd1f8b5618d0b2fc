"""Subscriptions, and load."""

import re

import pytest
from bench import pattern, until

# Reading `bbbb` gives the use of both heaps and the handle table.
MEMORY = """
    const memory = require('test_memory');
    const usage = { uuid: 'bbbb', properties: ['read'], onReadRequest(_, done) {
      done(0, [memory.scriptHeap(), memory.nativeHeap(), memory.handles()].join());
    } };
"""


async def usage(central):
    return [int(each) for each in (await central["bbbb"].read_value()).split(b",")]


def check_flat(before, after):
    print(f"script heap, native heap, handles: {before} before, {after} after")
    assert after[1:] == before[1:]
    # A leak would be 8 bytes a round at least.
    assert after[0] - before[0] < 256


async def test_notifications_and_indications(bench):
    first = await bench.serve("""
        let send;
        serve([{
          uuid: 'aaaa',
          properties: ['write', 'notify', 'indicate'],
          onWriteRequest: (_, __, ___, done) => done(0, send(pattern(300))),
          onSubscribe: (size, update) => say('on', size, typeof (send = update)),
          onUnsubscribe: () => say('off'),
          onNotify: () => say('notified'),
          onIndicate: () => say('indicated')
        }]);
    """)
    second = await (await bench.central()).connect()
    await first.peer.request_mtu(247)
    notified = await first.subscribe("aaaa")
    assert await bench.heard() == ["on", 244, "function"]
    indicated = await second.subscribe("aaaa", prefer_notify=False)
    await first["aaaa"].write_value(b"", with_response=True)
    assert [await bench.heard(), await bench.heard()] == [["notified"], ["indicated"]]
    await until(lambda: notified)
    assert (notified, indicated) == ([pattern(244)], [pattern(20)])

    await first["aaaa"].unsubscribe()
    await first["aaaa"].write_value(b"", with_response=True)
    assert await bench.heard() == ["indicated"]
    await second.connection.disconnect()
    assert await bench.heard() == ["off"]
    assert len(notified) == 1


async def test_notifying_faster_than_the_link_is_bounded_and_reported(bench):
    central = await bench.serve("""
        serve([{ uuid: 'aaaa', properties: ['notify'], onSubscribe(_, update) {
          const accepted = [];
          let next = 0;
          const timer = setInterval(() => {
            if (update(Buffer(244).fill([next]))) accepted.push(next);
            if (++next === 200) {
              clearInterval(timer);
              say('accepted', accepted);
            }
          }, 2);
        } }]);
    """)
    await central.peer.request_mtu(247)
    bench.controller.stall()
    values = await central.subscribe("aaaa")
    _, accepted = await bench.heard()
    # The queue's 2 KiB, and what the host's buffers hold.
    assert 9 <= len(accepted) <= 9 + 16
    bench.controller.resume()
    await until(lambda: len(values) == len(accepted))
    assert [value[0] for value in values] == accepted

    def reported():
        return sum(map(int, re.findall(r"(\d+) notifications were dropped", bench.errors)))

    await until(lambda: reported() == 200 - len(accepted))


@pytest.mark.slow
async def test_500_connections_leave_both_heaps_as_they_were(bench):
    watcher = await bench.serve(f"""{MEMORY}
        const onSubscribe = (_, update) => update('hi');
        serve([usage, {{ uuid: 'aaaa', properties: ['notify'], onSubscribe }}])
          .on('disconnect', () => say('gone'));
    """)
    bench.controller.is_hurried = True
    visitor = await bench.central()
    configuration = watcher["aaaa"].descriptors[0].handle
    use = []
    for rounds in [10, 500]:
        for _ in range(rounds):
            await visitor.connect(discover=False)
            values = []
            visitor.client.notification_subscribers[watcher["aaaa"].handle] = {values.append}
            await visitor.client.write_value(configuration, b"\1\0", with_response=True)
            await until(values.__len__)
            await visitor.connection.disconnect()
            assert await bench.heard() == ["gone"]
        await usage(watcher)
        use.append(await usage(watcher))
    check_flat(*use)


@pytest.mark.slow
async def test_50000_notifications_leave_both_heaps_as_they_were(bench):
    central = await bench.serve(f"""{MEMORY}
        let [next, end, send] = [0, 0];
        const sendNext = () => next < end && send([next >> 8, next++]);
        serve([usage, {{
          uuid: 'aaaa',
          properties: ['notify', 'write'],
          onSubscribe: (_, update) => (send = update),
          onNotify: sendNext,
          onWriteRequest: (data, _, __, done) => done(0, (end = Number(data)), sendNext())
        }}]);
    """)
    values = await central.subscribe("aaaa")
    use = []
    for end in [100, 50_100]:
        await central["aaaa"].write_value(str(end).encode(), with_response=True)
        for step in [*range(0, end, 1000), end]:
            await until(lambda step=step: len(values) >= step)
        await usage(central)
        use.append(await usage(central))
    assert values == [number.to_bytes(2, "big") for number in range(50_100)]
    check_flat(*use)
    assert "dropped" not in bench.errors

"""Discovery, reads and writes, with good requests and bad."""

import asyncio
import time

import pytest
from bench import pattern, until
from bumble import att
from bumble.core import UUID

NUS = "6e400001-b5a3-f393-e0a9-e50e24dcca9e"

STORE = """
    let stored = Buffer(0);
    serve([{
      uuid: 'aaaa',
      properties: ['read', 'write', 'writeWithoutResponse'],
      onReadRequest(offset, done) {
        setTimeout(done, 1, offset > stored.length ? 7 : 0, stored.slice(offset));
      },
      onWriteRequest(data, offset, withoutResponse, done) {
        stored = data;
        say('write', data.length, offset, withoutResponse);
        setTimeout(done, 1, data[0] === 0xff ? 0x80 : 0);
      }
    }]);
"""


async def error_of(request):
    with pytest.raises(att.ATT_Error) as caught:
        await request
    return caught.value.error_code


async def prepare(central, offset, part):
    """Gives the error code, or 0."""
    handle = central["aaaa"].handle
    response = await central.client.send_request(
        att.ATT_Prepare_Write_Request(
            attribute_handle=handle, value_offset=offset, part_attribute_value=part
        )
    )
    return getattr(response, "error_code", 0)


async def execute(central, flags=1):
    response = await central.client.send_request(att.ATT_Execute_Write_Request(flags=flags))
    return getattr(response, "error_code", 0)


async def write_long(central, value):
    size = central.connection.att_mtu - 5
    for offset in range(0, len(value), size):
        if error := await prepare(central, offset, value[offset : offset + size]):
            await execute(central, flags=0)
            return error
    return await execute(central)


async def test_discovery_of_every_kind_of_attribute(bench):
    central = await bench.serve(f"""
        const peripheral = require('bluetooth-peripheral');
        const descriptors = [
          {{ uuid: '2901', value: 'Level', flags: ['read', 'write'] }},
          {{ uuid: '2900', value: [0, 0], flags: ['read'] }},
          {{ uuid: '{NUS}', value: pattern(100), flags: ['read'] }}
        ];
        const level = {{ uuid: '12345678', flags: ['notify'], descriptors }};
        serve([]);
        peripheral.addService({{
          uuid: '{NUS}',
          primary: true,
          characteristics: [level],
          includedServices: ['fc00', {{ uuid: '180f', characteristics: [{{ uuid: '2a19' }}] }}]
        }});
    """)
    services = {service.uuid: service for service in central.peer.services}
    assert list(services) == [UUID(each) for each in ["1801", "1800", "fc00", NUS]]
    included = await central.peer.discover_included_services(services[UUID(NUS)])
    assert [service.uuid for service in included] == [UUID("fc00"), UUID("180f")]

    level = central["12345678"]
    assert level.properties == 0x10
    assert [each.type for each in level.descriptors] == [
        UUID(each) for each in ["2902", "2901", "2900", NUS]
    ]
    assert await level.descriptors[3].read_value() == pattern(100)
    await level.descriptors[1].write_value(b"Depth", with_response=True)
    assert await level.descriptors[1].read_value() == b"Depth"
    assert await error_of(level.read_value()) == att.ATT_READ_NOT_PERMITTED_ERROR


async def test_values_longer_than_the_mtu(bench):
    central = await bench.serve(STORE)
    for mtu in [23, 247]:
        if mtu > 23:
            assert await central.peer.request_mtu(517) == mtu
        for size in [mtu - 1, mtu, 512]:
            assert await write_long(central, pattern(size)) == 0
            assert await bench.heard() == ["write", size, 0, False]
            assert await central["aaaa"].read_value() == pattern(size)


async def test_a_burst_of_writes_without_response_loses_none(bench):
    central = await bench.serve(STORE)
    for size in range(100):
        await central["aaaa"].write_value(pattern(size % 21), with_response=False)
    for size in range(100):
        assert await bench.heard() == ["write", size % 21, 0, True]


async def test_bad_offsets_and_lengths(bench):
    central = await bench.serve(STORE)
    # More often than the host has buffers, so that losing one each time would show.
    for _ in range(35):
        assert await write_long(central, pattern(513)) == att.ATT_INVALID_ATTRIBUTE_LENGTH_ERROR
        assert await prepare(central, 0, b"ab") == 0
        assert await prepare(central, 3, b"cd") == att.ATT_INVALID_OFFSET_ERROR
        assert await prepare(central, 0xFFFF, b"cd") == att.ATT_INVALID_OFFSET_ERROR
        assert await execute(central, flags=0) == 0
    assert await write_long(central, pattern(512)) == 0
    assert await bench.heard() == ["write", 512, 0, False]

    assert await prepare(central, 5, b"abc") == 0
    assert await execute(central) == 0
    assert await bench.heard() == ["write", 3, 5, False]
    for offset in [4, 513, 0xFFFF]:
        response = await central.client.send_request(
            att.ATT_Read_Blob_Request(attribute_handle=central["aaaa"].handle, value_offset=offset)
        )
        assert response.error_code == att.ATT_INVALID_OFFSET_ERROR
    assert await error_of(central["aaaa"].write_value(b"\xff", with_response=True)) == 0x80


async def test_a_handler_that_throws_or_never_answers(bench):
    central = await bench.serve("""
        let late;
        serve([
          { uuid: 'aaaa', properties: ['read'], onReadRequest: () => null.member },
          { uuid: 'bbbb', properties: ['read'], onReadRequest(_, done) {
            late = done;
            setTimeout(say, 100, 'not blocked');
          } },
          { uuid: 'cccc', properties: ['read'], onReadRequest(_, done) {
            late(0, 'stale');
            done(0, 'fresh');
          } }
        ]);
    """)
    assert await error_of(central["aaaa"].read_value()) == att.ATT_UNLIKELY_ERROR_ERROR
    await until(lambda: "TypeError" in bench.errors)
    assert "no answer" not in bench.errors

    start = time.monotonic()
    read = asyncio.create_task(error_of(central["bbbb"].read_value()))
    assert await bench.heard() == ["not blocked"]
    assert not read.done()
    assert await read == att.ATT_UNLIKELY_ERROR_ERROR
    assert time.monotonic() - start > 4
    assert await central["cccc"].read_value() == b"fresh"
    await until(lambda: "no answer in 5 s" in bench.errors)


async def test_a_disconnect_in_mid_request(bench):
    central = await bench.serve("""
        const peripheral = require('bluetooth-peripheral');
        let pending;
        const slow = peripheral.Characteristic({ uuid: 'aaaa', flags: ['read'] });
        slow.onread((request) => {
          if (pending) return request.respond('again');
          pending = request;
          say('asked');
        });
        serve([]);
        peripheral.addService({ uuid: 'fc01', primary: true, characteristics: [slow] });
        peripheral.ondisconnect = () => {
          try { pending.respond('late'); } catch (error) { say(error.message); }
        };
    """)
    read = asyncio.create_task(central["aaaa"].read_value())
    assert await bench.heard() == ["asked"]
    await central.connection.disconnect()
    read.cancel()
    assert await bench.heard() == ["BluetoothSendResponse"]
    assert await (await central.connect())["aaaa"].read_value() == b"again"
    # So the lost link released the receiving thread, and not the time-out.
    assert "no answer" not in bench.errors


async def test_a_handler_calls_into_bluetooth(bench):
    central = await bench.serve("""
        const later = { uuid: 'cccc', properties: ['read'], onReadRequest: () => ble.disconnect() };
        const ble = serve([
          { uuid: 'aaaa', properties: ['read', 'notify'],
            onSubscribe(_, update) { this.update = update; },
            onReadRequest(_, done) {
              this.update('meanwhile');
              ble.stopAdvertising();
              ble.startAdvertising('Other', () => ble.updateRssi(() => done(0, 'answered')));
            } },
          { uuid: 'bbbb', properties: ['read'],
            onReadRequest: () => ble.setServices([{ uuid: 'fc01', characteristics: [later] }]) }
        ]);
    """)
    values = await central.subscribe("aaaa")
    assert await central["aaaa"].read_value() == b"answered"
    assert values == [b"meanwhile"]
    assert await error_of(central["bbbb"].read_value()) == att.ATT_UNLIKELY_ERROR_ERROR
    await central.discover()
    assert central.peer.services[-1].uuid == UUID("fc01")
    read = asyncio.create_task(central["cccc"].read_value())
    await until(central.gone.is_set)
    read.cancel()
    await central.connect()
    assert "no answer" not in bench.errors


async def test_the_next_script_starts_clean_however_one_ends(bench):
    central = None
    endings = [
        "stopJS()",
        "process.exit(1)",
        "for (const all = [];;) all.push({})",
        "for (;;);",
        "",
    ]
    for number, ending in enumerate(endings + [""]):
        await bench.run(f"""
            require('ble').on('stateChange', (state) => say(state));
            serve([{{ uuid: 'aaa{number}', properties: ['read', 'notify'], onReadRequest() {{
              say('asked');
              {ending}
            }} }}]);
        """)
        assert await bench.heard() == ["poweredOn"]
        assert await bench.heard() == ["ready", None]
        if central:
            await until(central.gone.is_set)
        central = await (await bench.central()).connect()
        own = [each.characteristics for each in central.peer.services[2:]]
        assert [[each.uuid for each in service] for service in own] == [[UUID(f"aaa{number}")]]
        await central.subscribe(f"aaa{number}")
        await central.client.send_command(att.ATT_Read_Request(attribute_handle=own[0][0].handle))
        assert await bench.heard() == ["asked"]
    await bench.run("say('idle')")
    assert await bench.heard() == ["idle"]
    await until(central.gone.is_set)
    assert not bench.advertiser.enabled

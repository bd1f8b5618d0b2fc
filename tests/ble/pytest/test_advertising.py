"""Power, advertisements and connections."""

import asyncio

from bench import ADDRESS, until


async def test_without_a_controller_the_state_is_unsupported(bench):
    await bench.boot(has_controller=False)
    await bench.run("""
        const ble = require('ble');
        ble.on('stateChange', (state) => say(state));
        ble.startAdvertising('a', (error) => say(error.message));
        require('ble-peripheral').on('error', (error) => say(error.name)).enable();
    """)
    assert await bench.heard() == ["unsupported"]
    assert await bench.heard() == ["Bluetooth is unsupported"]
    assert await bench.heard() == ["SystemError"]


async def test_a_central_scans_the_advertising_bytes(bench):
    await bench.run("""
        const ble = require('ble');
        ble.on('stateChange', (state) => {
          ble.startAdvertising('Thermometer', ['fc00'], 'https://goo.gl/x.org', (error) =>
            say(state, ble.address, error));
        });
    """)
    assert await bench.heard() == ["poweredOn", ADDRESS, None]
    report = await bench.scan()
    assert report.address.to_string(False) == ADDRESS
    assert report.data == bytes.fromhex("020106 0503aafe00fc 0f16aafe100003") + b"goo.gl/x\x08"
    # Bumble's controller does not pass scan responses on.
    assert bench.advertiser.scan_response_data == b"\x0c\x09Thermometer"


async def test_the_peripheral_module_sets_the_parameters(bench):
    await bench.run("""
        const peripheral = require('bluetooth-peripheral');
        const options = { connectable: false, minInterval: 250, maxInterval: 32000 };
        peripheral.startAdvertising({ uuids: ['12345678'], includeTxPower: true }, options)
          .then(() => say(peripheral.addressType, peripheral.name));
    """)
    assert await bench.heard() == ["public", "Gust"]
    advertiser = bench.advertiser
    assert advertiser.enabled
    assert advertiser.advertising_type == 3  # ADV_NONCONN_IND
    assert (advertiser.advertising_interval_min, advertiser.advertising_interval_max) == (
        320,
        16384,
    )
    assert advertiser.advertising_data == bytes.fromhex("020106 050578563412 020a00")


async def test_four_centrals_and_then_a_vacancy(bench):
    first = await bench.serve("""
        const ble = serve([{ uuid: 'aaaa', properties: ['read'], value: 'here' }]);
        ble.on('accept', (address) => say('accept', address));
        ble.on('disconnect', (address) => say('disconnect', address));
    """)
    centrals = [first] + [await (await bench.central()).connect() for _ in range(3)]
    for central in centrals:
        assert await bench.heard() == ["accept", central.address]
    assert await asyncio.gather(*(each["aaaa"].read_value() for each in centrals)) == [b"here"] * 4
    assert not bench.advertiser.enabled

    await first.connection.disconnect()
    assert await bench.heard() == ["disconnect", first.address]
    fifth = await (await bench.central()).connect()
    assert await bench.heard() == ["accept", fifth.address]


async def test_the_rssi_is_that_of_the_newest_connection(bench):
    first = await bench.serve("""
        const ble = serve([{ uuid: 'aaaa', properties: ['read'], onReadRequest(_, done) {
          ble.updateRssi((error, rssi) => done(0, String(rssi)));
        } }]);
    """)

    def read_rssi(command):
        return command.return_parameters_class(0, command.handle, -70 - command.handle)

    bench.controller.on_hci_read_rssi_command = read_rssi
    assert await first["aaaa"].read_value() == b"-71"
    await (await bench.central()).connect()
    assert await first["aaaa"].read_value() == b"-72"


async def test_disabling_drops_peers_and_stops_advertising(bench):
    central = await bench.serve("""
        const ble = serve([{ uuid: 'aaaa', properties: ['write'], onWriteRequest(_, __, ___, done) {
          done(0);
          ble.updateRssi((error, rssi) => say('rssi', rssi));
          require('ble-peripheral').disable();
          ble.on('stateChange', (state) => say(state));
        } }]);
    """)
    await central["aaaa"].write_value(b"", with_response=True)
    # Bumble's controller has no Read RSSI command, so this is the placeholder.
    assert await bench.heard() == ["rssi", -50]
    assert await bench.heard() == ["poweredOff"]
    await until(central.gone.is_set)
    await asyncio.sleep(0.2)
    assert not bench.advertiser.enabled


async def test_each_script_can_choose_its_address(bench):
    # The identity is made, then changed, and then found again.
    for given, address in [("01", "C1"), ("42", "C2"), ("42", "C2")]:
        await bench.run(f"""
            const ble = serve([{{ uuid: 'aaaa', properties: ['read'], value: 'here' }}]);
            require('netconfig').setBleAddress('{given}:02:03:04:05:0a');
            ble.on('stateChange', () => say(ble.address));
        """)
        assert await bench.heard() == [f"{address}:02:03:04:05:0A"]
        assert await bench.heard() == ["ready", None]
        central = await (await bench.central()).connect(f"{address}:02:03:04:05:0A")
        assert await central["aaaa"].read_value() == b"here"

    await bench.run("""
        setTimeout(() => {
          require('netconfig').setBleAddress('01:02:03:04:05:06');
          require('ble').on('stateChange', function () { say(this.address); });
        });
    """)
    assert await bench.heard() == [ADDRESS]
    await until(lambda: "first turn" in bench.errors)

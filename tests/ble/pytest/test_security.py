"""Secure characteristics, pairing and bonds."""

import asyncio

import pytest
from bench import until
from bumble import att
from bumble.core import ProtocolError
from test_gatt import error_of, prepare

VAULT = """
    serve([{
      uuid: 'aaaa',
      properties: ['read', 'write', 'writeWithoutResponse', 'notify'],
      secure: ['read', 'write', 'notify'],
      onReadRequest: (_, done) => done(0, 'secret', say('read')),
      onWriteRequest: (_, __, ___, done) => done(0, say('write')),
      onSubscribe: (_, update) => update('news', say('subscribe'))
    }, {
      uuid: 'bbbb',
      properties: ['read'],
      onReadRequest: (_, done) => done(0, 'open', say('open'))
    }]);
"""


async def check_locked_out(bench, central, code):
    vault = central["aaaa"]
    assert await error_of(vault.read_value()) == code
    assert await error_of(vault.write_value(b"x", with_response=True)) == code
    assert await prepare(central, 0, b"x") == code
    assert await error_of(vault.descriptors[0].write_value(b"\1\0", with_response=True)) == code
    await vault.write_value(b"x", with_response=False)
    assert await central["bbbb"].read_value() == b"open"
    # So no handler has run before this one.
    assert await bench.heard() == ["open"]


async def test_only_a_paired_central_reaches_the_handlers(bench):
    central = await bench.serve(VAULT)
    await check_locked_out(bench, central, att.ATT_INSUFFICIENT_AUTHENTICATION_ERROR)
    await central.connection.pair()
    assert await central["aaaa"].read_value() == b"secret"
    await central["aaaa"].write_value(b"x", with_response=True)
    values = await central.subscribe("aaaa")
    assert [await bench.heard() for _ in range(3)] == [["read"], ["write"], ["subscribe"]]
    await until(lambda: values == [b"news"])

    stranger = await (await bench.central(secure_connections=False)).connect()
    with pytest.raises(ProtocolError, match="AUTHENTICATION_REQUIREMENTS"):
        await stranger.connection.pair()
    await check_locked_out(bench, stranger, att.ATT_INSUFFICIENT_AUTHENTICATION_ERROR)


async def test_a_bond_and_its_subscription_outlast_a_reboot(bench):
    central = await bench.serve(VAULT)
    await central.connection.pair()
    await central.subscribe("aaaa")
    assert await bench.heard() == ["subscribe"]
    await central.connection.disconnect()
    # Once it takes another connection, the host has stored what the last one left.
    await (await (await bench.central()).connect()).connection.disconnect()
    await asyncio.sleep(0.1)

    await bench.power_off()
    await bench.power_on()
    await bench.run(VAULT)
    assert await bench.heard() == ["ready", None]
    await central.connect()
    await check_locked_out(bench, central, att.ATT_INSUFFICIENT_ENCRYPTION_ERROR)
    await central.connection.encrypt()
    assert await bench.heard() == ["subscribe"]
    assert await central["aaaa"].read_value() == b"secret"

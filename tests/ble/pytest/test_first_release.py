"""A bond that the first release stored still holds. Never write the fixtures again.

This folder's image, built at commit d1da5ca, served VAULT to a central that paired and subscribed.
The fixtures are its flash, and the keys that the central kept.
"""

import json
import lzma
from pathlib import Path

from bumble import att
from bumble.keys import PairingKeys
from test_security import VAULT, check_locked_out

FIXTURES = Path(__file__).with_name("fixtures")


async def test_the_bond_and_its_subscription_are_there(bench):
    bench.flash.write_bytes(lzma.decompress((FIXTURES / "d1da5ca-flash.xz").read_bytes()))
    central = await bench.serve(VAULT)
    for peer, keys in json.loads((FIXTURES / "d1da5ca-central.json").read_text()).items():
        await central.device.keystore.update(peer, PairingKeys.from_dict(keys))
    # A central that it did not know would be told to authenticate.
    await check_locked_out(bench, central, att.ATT_INSUFFICIENT_ENCRYPTION_ERROR)
    await central.connection.encrypt()
    assert await bench.heard() == ["subscribe"]
    assert await central["aaaa"].read_value() == b"secret"

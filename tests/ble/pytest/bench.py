"""The firmware on one of Bumble's virtual controllers, and Bumble's centrals on others."""

import asyncio
import json

from bumble import hci
from bumble.controller import Controller
from bumble.core import UUID
from bumble.device import Device, Peer
from bumble.host import Host
from bumble.link import LocalLink
from bumble.pairing import PairingConfig, PairingDelegate
from bumble.transport.common import AsyncPipeSink, PacketParser

ADDRESS = "00:11:22:33:44:55"
PATIENCE = 30

# Each script starts with this. `say` is heard by `Bench.heard`.
PRELUDE = """
const say = (...values) => console.log(JSON.stringify(values));
const pattern = (length) => Buffer(length).map((_, index) => index % 251);
function serve(characteristics) {
  const ble = require('ble');
  ble.setServices([{ uuid: 'fc00', characteristics }]);
  ble.startAdvertising('Gust', ['fc00'], (error) => say('ready', error && error.message));
  return ble;
}
"""


def pattern(length):
    return bytes(index % 251 for index in range(length))


async def until(condition):
    async with asyncio.timeout(PATIENCE):
        while not condition():
            await asyncio.sleep(0.005)


class FirmwareController(Controller):
    """Can also stall, by not acknowledging packets, and advertise more often than it is told to."""

    held = None
    is_hurried = False

    def on_hci_le_set_advertising_enable_command(self, command):
        if self.is_hurried:
            self.le_legacy_advertiser.advertising_interval_min = 5
        return super().on_hci_le_set_advertising_enable_command(command)

    def send_hci_packet(self, packet):
        if self.held is not None and isinstance(packet, hci.HCI_Number_Of_Completed_Packets_Event):
            self.held.append(packet)
        else:
            super().send_hci_packet(packet)

    def stall(self):
        self.held = []

    def resume(self):
        held, self.held = self.held, None
        for packet in held:
            self.send_hci_packet(packet)


class HciSocket(asyncio.Protocol):
    def __init__(self, controller):
        self.parser = PacketParser(controller)
        controller.set_packet_sink(self)

    def connection_made(self, transport):
        self.transport = transport

    def data_received(self, data):
        self.parser.feed_data(data)

    def on_packet(self, packet):
        if not self.transport.is_closing():
            self.transport.write(packet)


class Central:
    def __init__(self, device):
        self.device = device
        self.address = device.random_address.to_string(False)

    async def connect(self, address=f"{ADDRESS}/P", discover=True):
        self.connection = await self.device.connect(hci.Address(address), timeout=PATIENCE)
        self.gone = asyncio.Event()
        self.connection.on("disconnection", lambda _: self.gone.set())
        self.peer = Peer(self.connection)
        self.client = self.peer.gatt_client
        if discover:
            await self.discover()
        return self

    async def discover(self):
        self.client.services = []
        for service in await self.peer.discover_services():
            for characteristic in await service.discover_characteristics():
                await characteristic.discover_descriptors()

    def __getitem__(self, uuid):
        (characteristic,) = self.peer.get_characteristics_by_uuid(UUID(uuid))
        return characteristic

    async def subscribe(self, uuid, **how):
        """Gives the list that the values are added to."""
        values = []
        await self[uuid].subscribe(values.append, **how)
        return values


class Bench:
    def __init__(self, image, folder):
        self.image = image
        self.flash = folder / "flash.bin"
        self.process = None
        self.central_count = 0
        self.errors = ""

    async def boot(self, has_controller=True):
        self.link = LocalLink()
        self.controller = FirmwareController("firmware", link=self.link, public_address=ADDRESS)
        # Bumble's link labels every packet with the sender's random address.
        self.controller.random_address = self.controller.public_address
        self.advertiser = self.controller.le_legacy_advertiser
        await self.power_on(has_controller)

    async def power_on(self, has_controller=True):
        self.server = await asyncio.get_running_loop().create_server(
            lambda: HciSocket(self.controller), "127.0.0.1", 0
        )
        port = self.server.sockets[0].getsockname()[1]
        options = [f"--bt-dev=127.0.0.1:{port}"] if has_controller else []
        pipe = asyncio.subprocess.PIPE
        self.process = await asyncio.create_subprocess_exec(
            self.image, f"--flash={self.flash}", *options, stdin=pipe, stdout=pipe, stderr=pipe
        )
        self.reader = asyncio.create_task(self._read_errors())

    async def power_off(self):
        if self.process.returncode is None:
            self.process.kill()
        await self.process.wait()
        await self.reader
        self.server.close()
        self.advertiser.stop()
        self.process = None

    async def _read_errors(self):
        async for line in self.process.stderr:
            self.errors += line.decode()

    async def run(self, source):
        """Stops the script that is running, and starts this one."""
        if self.process is None:
            await self.boot()
        self.process.stdin.write((PRELUDE + source).encode() + b"\0")
        await self.process.stdin.drain()

    async def serve(self, source):
        """Runs a script that calls `serve`, and gives a central that is connected to it."""
        await self.run(source)
        assert await self.heard() == ["ready", None]
        return await (await self.central()).connect()

    async def heard(self):
        async with asyncio.timeout(PATIENCE):
            async for line in self.process.stdout:
                if line.startswith(b'["'):
                    return json.loads(line)
                self.errors += line.decode()
        raise AssertionError("the firmware has ended")

    async def central(self, secure_connections=True):
        self.central_count += 1
        address = hci.Address(f"F0:00:00:00:00:{self.central_count:02X}")
        controller = Controller("central", link=self.link)
        device = Device(address=address, host=Host(controller, AsyncPipeSink(controller)))
        device.pairing_config_factory = lambda _: PairingConfig(
            sc=secure_connections,
            mitm=False,
            bonding=True,
            delegate=PairingDelegate(),
            identity_address_type=PairingConfig.AddressType.RANDOM,
        )
        await device.power_on()
        return Central(device)

    async def scan(self):
        """The next advertising report that a central receives."""
        device = (await self.central()).device
        report = asyncio.get_running_loop().create_future()
        device.host.once("advertising_report", report.set_result)
        await device.start_scanning()
        return await asyncio.wait_for(report, PATIENCE)

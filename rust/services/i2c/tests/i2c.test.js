const {
  test,
  equal,
  throws,
  takeUncaught,
  leavesNothing
} = require('../../../../tests/js/harness');
const i2c = require('i2c');
const sim = require('sim');

const hex = (buffer) => buffer.toString('hex');

function recorder(address) {
  const log = [];
  sim.attachI2c(address, {
    write: (bytes) => log.push(`w ${hex(bytes)}`),
    read: (size) => (log.push(`r ${size}`), [0xaa])
  });
  return log;
}

test('options', () => {
  equal(i2c.open(), { bus: 0, speed: 100 });
  equal(i2c.open({ bus: 'i2c0', speed: 34000 }), { bus: 'i2c0', speed: 34000 });
  [1, 127, 'sensor_i2c'].forEach((bus) => throws(() => i2c.open({ bus }), 'InvalidAccessError'));
  [-1, 128].forEach((bus) => throws(() => i2c.open({ bus }), 'RangeError'));
  [0, { bus: null }, { speed: '100' }].forEach((options) =>
    throws(() => i2c.open(options), 'TypeError')
  );
});

test('what goes on the bus', () => {
  const log = recorder(0x20);
  const bus = i2c.open({ speed: 400 });
  const data = Buffer([1, 2]);
  equal(
    [bus.write(0x20, data), bus.write(0x20, data, 9), bus.write(0x20, 'é'), bus.write(0x20, [])],
    [0, 0, 0, 0]
  );
  equal([bus.read(0x20, 2), bus.read(0x20, 1, 7), bus.burstRead(0x20, 1)].map(hex), [
    'aaff',
    'aa',
    'aa'
  ]);
  equal(log, ['w 0102', 'w 0902', 'w c3a9', 'w ', 'r 2', 'w 07', 'r 1', 'w 00', 'r 1']);
  equal(hex(data), '0102');
});

test('a register map', () => {
  const chip = sim.attachI2c(0x77, { 0xd0: 0x58, 0xff: 1 });
  const bus = i2c.open();
  bus.write(0x77, [0xd1, 5, 6]);
  equal(
    [hex(bus.burstRead(0x77, 3, 0xd0)), chip.registers[0xd2], hex(bus.read(0x77, 2, 0xff))],
    ['580506', 6, '0100']
  );
  chip.detach();
  throws(() => bus.read(0x77, 1), 'SystemError');
});

test('a device that does not acknowledge is an error, never data', async () => {
  const bus = i2c.open();
  throws(() => bus.read(0x68, 1), 'SystemError', 'address 104');
  throws(() => bus.burstRead(0x68, 1), 'SystemError');
  equal(bus.write(0x68, [0]), -5);
  const strict = await require('board').i2c();
  throws(() => strict.write(0x68, [0]), 'SystemError');

  sim.attachI2c(0x30, { write: () => false });
  sim.attachI2c(0x31, {
    write: () => {
      throw 'broken model';
    }
  });
  equal([bus.write(0x30, [0]), bus.write(0x31, [0]), takeUncaught()], [-5, -5, ['broken model']]);
});

test('wrong arguments', () => {
  const bus = i2c.open();
  for (const address of [-1, 128, '32', undefined, NaN]) {
    ['write', 'read', 'burstRead'].forEach((method) =>
      throws(() => bus[method](address, 1), 'TypeError')
    );
  }
  [0, -1, 1e9].forEach((size) => throws(() => bus.read(0x20, size), 'RangeError'));
  throws(() => bus.read(0x20), 'TypeError');
  throws(() => bus.write(0x20, 5), 'TypeError');
  throws(() => bus.read(0x20, 1, 256), 'RangeError');
  bus.abort();
  bus.close();
  bus.close();
  throws(() => bus.write(0x20, [1]), 'InvalidAccessError');
});

test('10,000 buses leave nothing behind', () => leavesNothing(10000, () => i2c.open().close()));

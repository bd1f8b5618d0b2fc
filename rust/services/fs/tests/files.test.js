const { test, ok, equal, throws, sleep, leavesNothing } = require('../../../../tests/js/harness');
const fs = require('fs');

const text = (path) => fs.readFileSync(path, 'utf8');

function fails(action, code) {
  const error = throws(action, 'Error', code);
  equal(error.code, code);
  ok(error.errno < 0, 'a negative errno');
  return error;
}

function removeAll(folder) {
  for (const name of fs.readdirSync(folder)) {
    const path = `${folder}/${name}`;
    if (fs.statSync(path).isDirectory()) {
      removeAll(path);
    }
    fs.unlinkSync(path);
  }
}

// A run that was cut short leaves this behind.
if (fs.existsSync('/t')) {
  removeAll('/t');
  fs.rmdirSync('/t');
}

/** A test that starts with the empty directory /t. */
function inFolder(name, body) {
  test(name, async () => {
    fs.mkdirSync('/t');
    try {
      await body();
    } finally {
      removeAll('/t');
      fs.rmdirSync('/t');
    }
  });
}

function withOpen(path, flag, action) {
  const fd = fs.openSync(path, flag);
  try {
    return action(fd);
  } finally {
    fs.closeSync(fd);
  }
}

function read(fd, count, position) {
  const buffer = Buffer(count);
  return buffer.toString('utf8', 0, fs.readSync(fd, buffer, 0, count, position));
}

const called = (name, ...args) =>
  new Promise((resolve) => fs[name](...args, (...results) => resolve(results)));

inFolder('whole files hold any bytes, in any encoding', () => {
  fs.writeFileSync('/t/A long Name.text', 'é\0😀');
  equal(text('t/A long Name.text'), 'é\0😀');
  equal(fs.readdirSync('/t'), ['A long Name.text']);
  fs.writeFileSync('/t/a', [1, 256 + 2]);
  fs.appendFileSync('/t/a', 'ff', 'hex');
  fs.writeFileSync('/t/a', Buffer([4]), { flag: 'a' });
  ok(Buffer.isBuffer(fs.readFileSync('/t/a')));
  equal(fs.readFileSync('/t/a', { encoding: 'hex' }), '0102ff04');
  fs.writeFileSync('/t/a', '');
  equal(text('/t/a'), '');
  const large = Buffer(20000).fill('0123456');
  fs.writeFileSync('/t/a', large);
  ok(fs.readFileSync('/t/a').equals(large));
});

inFolder('paths are made normal, and cannot leave the root', () => {
  fs.writeFileSync('../../..//t/./x/../a', 'here');
  equal(text('/t/a'), 'here');
  equal(fs.readdirSync('/../..'), fs.readdirSync('/'));
  const longest = '/t/' + 'n'.repeat(124);
  fs.writeFileSync(longest, 'fits');
  equal(text(longest), 'fits');
  fails(() => fs.writeFileSync(longest + 'n', ''), 'ENAMETOOLONG');
  fails(() => fs.writeFileSync(longest.slice(0, -1) + 'é', ''), 'ENAMETOOLONG');
  fails(() => fs.openSync('/t/a\0b', 'w'), 'EINVAL');
  fails(() => fs.openSync('', 'w'), 'ENOENT');
  fails(() => fs.writeFileSync('/t/../.GUST-x', ''), 'EACCES');
  throws(() => fs.readFileSync({}), 'TypeError');
});

inFolder('each flag reads, writes, creates and empties as it should', () => {
  const expected = {
    r: ['ENOENT', 'old', 'EBADF', 'old'],
    'r+': ['ENOENT', 'old', 1, 'Xld'],
    w: ['made', 'EBADF', 1, 'X'],
    'w+': ['made', '', 1, 'X'],
    a: ['made', 'EBADF', 1, 'oldX'],
    'a+': ['made', 'old', 1, 'oldX']
  };
  const attempt = (action) => {
    try {
      return action();
    } catch (error) {
      return error.code;
    }
  };
  for (const flag of Object.keys(expected)) {
    fs.unlinkSync('/t/a');
    const seen = [attempt(() => withOpen('/t/a', flag, () => fs.existsSync('/t/a') && 'made'))];
    fs.writeFileSync('/t/a', 'old');
    withOpen('/t/a', flag, (fd) => {
      seen.push(attempt(() => read(fd, 9)));
      seen.push(attempt(() => fs.writeSync(fd, Buffer('X'))));
    });
    equal([...seen, text('/t/a')], expected[flag]);
  }
  throws(() => fs.openSync('/t/a', 'wx'), 'TypeError');
  throws(() => fs.openSync('/t/a', 1), 'TypeError');
});

inFolder('positions and the cursor follow zephyr.js', () => {
  withOpen('/t/a', 'w+', (fd) => {
    equal(fs.writeSync(fd, Buffer('..abcdef..'), 2, 6), 6);
    fs.writeSync(fd, Buffer('g'), 0, 1, null);
    fs.writeSync(fd, 'h');
    fs.writeSync(fd, '4a', 9, 'hex');
    fs.writeSync(fd, '.B.', 1, 1, 1);
    equal(read(fd, 2), 'cd');
    equal(read(fd, 2, 6), 'gh');
    equal(read(fd, 9), '\0J');
    equal([read(fd, 9), read(fd, 9, 500)], ['', '']);
    const buffer = Buffer('....');
    equal(fs.readSync(fd, buffer, 1, 2, 0), 2);
    equal(buffer.toString(), '.aB.');
    for (const range of [[-1], [5], [0, -1], [1, 4], [0, 1, -1], [NaN]]) {
      throws(() => fs.readSync(fd, buffer, ...range), 'RangeError');
      throws(() => fs.writeSync(fd, buffer, ...range), 'RangeError');
    }
    throws(() => fs.readSync(fd, [0]), 'TypeError');
    throws(() => fs.readSync(fd, buffer, '0'), 'TypeError');
  });
  withOpen('/t/a', 'a+', (fd) => {
    equal(read(fd, 1), 'a');
    fs.writeSync(fd, Buffer('!'), 0, 1, 0);
    equal(read(fd, 20), 'Bcdefgh\0J!');
  });
});

inFolder('what one descriptor writes, every other reader sees at once', () => {
  withOpen('/t/a', 'w', (writer) =>
    withOpen('/t/a', 'r', (reader) => {
      for (const piece of ['one', 'two'.repeat(2000)]) {
        fs.writeSync(writer, piece);
        equal(read(reader, 9000), piece);
      }
      fs.writeSync(writer, '!');
      equal(fs.statSync('/t/a').size, 6004);
      fs.writeSync(writer, '?');
      equal(text('/t/a').slice(-2), '!?');
      fs.writeFileSync('/t/a', 'new');
      equal(read(reader, 9, 0), 'new');
    })
  );
});

inFolder('a descriptor follows its file through a rename, and fails once it is removed', () => {
  fs.mkdirSync('/t/d');
  withOpen('/t/d/a', 'a', (fd) => {
    fs.writeSync(fd, '1');
    fs.renameSync('/t/d', '/t/e');
    fs.writeSync(fd, '2');
    fs.renameSync('/t/e/a', '/t/b');
    fs.writeSync(fd, '3');
    equal(text('/t/b'), '123');
    fs.unlinkSync('/t/b');
    fs.writeFileSync('/t/b', 'another');
    fails(() => fs.writeSync(fd, '4'), 'ENOENT');
    equal(text('/t/b'), 'another');
  });
});

inFolder('eight descriptors can be open, and calls by path still work then', () => {
  const all = [0, 1, 2, 3, 4, 5, 6, 7].map((index) => fs.openSync(`/t/${index}`, 'w'));
  ok(all.every((fd, index) => fd > 0 && all.indexOf(fd) === index));
  fails(() => fs.openSync('/t/more', 'w'), 'EMFILE');
  fs.writeFileSync('/t/a', 'x');
  fs.appendFileSync('/t/a', 'yz');
  fs.truncateSync('/t/a', 2);
  equal(text('/t/a'), 'xy');
  all.forEach((fd) => fs.closeSync(fd));
  for (const fd of [all[0], 0, -1, 1e9]) {
    fails(() => fs.closeSync(fd), 'EBADF');
    fails(() => read(fd, 1), 'EBADF');
  }
});

inFolder('truncate shortens, or extends with zeros', () => {
  fs.writeFileSync('/t/a', 'abcdef');
  fs.truncateSync('/t/a', 2);
  withOpen('/t/a', 'r+', (fd) => fs.truncateSync(fd, 4));
  equal(text('/t/a'), 'ab\0\0');
  withOpen('/t/a', 'r', (fd) => fails(() => fs.truncateSync(fd), 'EBADF'));
  fs.truncateSync('/t/a');
  equal(fs.statSync('/t/a'), { size: 0 });
  fails(() => fs.truncateSync('/t/none'), 'ENOENT');
  throws(() => fs.truncateSync('/t/a', -1), 'RangeError');
});

inFolder('directories, and mistaking one for a file', () => {
  fails(() => fs.mkdirSync('/t/d/e'), 'ENOENT');
  fs.mkdirSync('/t/d/e', { recursive: true });
  fs.mkdirSync('/t/d');
  fs.mkdirSync('/');
  fs.writeFileSync('/t/a', 'x');
  equal(fs.readdirSync('/t'), ['a', 'd']);
  equal([fs.statSync('/').isDirectory(), fs.statSync('/t/d').isFile()], [true, false]);
  fails(() => fs.mkdirSync('/t/a'), 'EEXIST');
  fails(() => fs.mkdirSync('/t/a/b', { recursive: true }), 'ENOTDIR');
  fails(() => fs.readdirSync('/t/a'), 'ENOTDIR');
  fails(() => fs.writeFileSync('/t/a/b', ''), 'ENOTDIR');
  equal(fails(() => fs.writeFileSync('/t/none/b', ''), 'ENOENT').path, '/t/none/b');
  for (const path of ['/', '/t/d']) {
    fails(() => fs.openSync(path), 'EISDIR');
    fails(() => fs.readFileSync(path), 'EISDIR');
    fails(() => fs.writeFileSync(path, ''), 'EISDIR');
  }
});

inFolder('rename replaces a file, and refuses what would lose one', () => {
  fs.mkdirSync('/t/d/e', { recursive: true });
  fs.mkdirSync('/t/empty');
  fs.writeFileSync('/t/a', 'a');
  fs.writeFileSync('/t/b', 'b');
  fs.renameSync('/t/a', '/t/a');
  fs.renameSync('/t/a', '/t/b');
  equal([fs.existsSync('/t/a'), text('/t/b')], [false, 'a']);
  fails(() => fs.renameSync('/t/a', '/t/c'), 'ENOENT');
  fails(() => fs.renameSync('/t/d', '/t/d/e/f'), 'EINVAL');
  fails(() => fs.renameSync('/t/d', '/t/b'), 'ENOTDIR');
  fails(() => fs.renameSync('/t/b', '/t/d'), 'EISDIR');
  fails(() => fs.renameSync('/t/empty', '/t/d'), 'ENOTEMPTY');
  fails(() => fs.renameSync('/', '/t/root'), 'EINVAL');
  equal(fs.readdirSync('/t'), ['b', 'd', 'empty']);
});

inFolder('the synchronous forms pass over what the callback forms report', async () => {
  fs.writeFileSync('/t/a', 'x');
  equal([fs.readFileSync('/t/none'), fs.statSync('/t/none')], [undefined, undefined]);
  fails(() => fs.statSync('/t/none', { throwIfNoEntry: true }), 'ENOENT');
  const codes = { '/t/none': 'ENOENT', '/t': 'ENOTEMPTY', '/': 'EINVAL' };
  for (const name of ['unlink', 'rmdir']) {
    for (const path of Object.keys(codes)) {
      equal(fs[name + 'Sync'](path), undefined);
      equal((await called(name, path))[0].code, codes[path]);
    }
  }
  equal((await called('readFile', '/t/none'))[0].code, 'ENOENT');
  equal((await called('stat', '/t/none'))[0].path, '/t/none');
  equal(await called('mkdir', '/t'), [null]);
  equal(text('/t/a'), 'x');
});

inFolder('callbacks come later and in order, and wrong types still throw', async () => {
  const order = [];
  fs.writeFile('/t/a', 'one', (error) => order.push(error));
  fs.appendFile('/t/a', 'two', () => order.push('appended'));
  fs.readFile('/t/a', 'utf8', (_, data) => order.push(data));
  await Promise.resolve();
  equal(order, []);
  await sleep();
  equal(order, [null, 'appended', 'onetwo']);

  const [, fd] = await called('open', '/t/a', 'r+');
  const buffer = Buffer(8);
  const [error, count, same] = await called('read', fd, buffer);
  equal([error, count, same === buffer], [null, 6, true]);
  equal(await called('write', fd, '!'), [null, 1, '!']);
  equal(await called('close', fd), [null]);
  equal((await called('close', fd))[0].code, 'EBADF');
  equal(await called('readdir', '/t'), [null, ['a']]);
  throws(() => fs.readFile('/t/a'), 'TypeError');
  throws(() => fs.readFile(7, () => {}), 'TypeError');
  throws(() => fs.writeFile('/t/a', 7, () => {}), 'TypeError');
  throws(() => fs.writeFileSync('/t/a', 'x', 'utf7'), 'NotSupportedError');
  equal(text('/t/a'), 'onetwo!');
});

inFolder('use leaves nothing behind', () =>
  leavesNothing(200, (round) => {
    withOpen('/t/a', 'w+', (fd) => fs.writeSync(fd, `${round}`));
    equal(text('/t/a'), `${round}`);
    fails(() => fs.openSync('/t/none'), 'ENOENT');
  })
);

inFolder('an error names the step that failed, and the path of its descriptor', () => {
  const message = (action, code) => fails(action, code).message.split(':')[0];
  equal(
    [
      message(() => fs.appendFileSync('/t//none/a', ''), 'ENOENT'),
      message(() => fs.appendFileSync('/t', '', { flag: 'w+' }), 'EISDIR'),
      message(() => fs.truncateSync('/t/none'), 'ENOENT'),
      message(() => fs.rmdirSync('.gust'), 'EACCES'),
      message(() => fs.closeSync(99), 'EBADF')
    ],
    ['open /t//none/a', 'writeFile /t', 'open /t/none', 'unlink .gust', 'close']
  );
  fs.writeFileSync('/t/a', 'x');
  equal(
    message(() => fs.writeFileSync('/t/./a', 'y', { flag: 'r' }), 'EBADF'),
    'write t/a'
  );
  withOpen('/t//a', 'a', (fd) => equal(fails(() => read(fd, 1), 'EBADF').path, 't/a'));
});

inFolder('options, and numbers at their limits', async () => {
  for (const options of [null, false, 0, '', {}, { encoding: null }]) {
    fs.writeFileSync('/t/a', 'é', options);
    equal([...fs.readFileSync('/t/a', options)], [0xc3, 0xa9]);
  }
  [1, true, ok].forEach((options) => throws(() => fs.readFileSync('/t/a', options), 'TypeError'));
  throws(() => fs.readFileSync('/t/none', { encoding: 8 }), 'TypeError');
  throws(() => fs.writeFileSync('/t/a', '', { flag: null }), 'TypeError');
  throws(() => fs.readFile('/t/a', 'utf7', ok), 'NotSupportedError');
  withOpen('/t/a', 'r', (fd) => {
    equal(fs.readSync(fd, new Uint8Array(2), -0.9, 2.9, 0.5), 2);
    equal(fs.readSync(fd, Buffer(2), null, null, 1), 1);
    for (const position of [2 ** 31, 2 ** 32, Infinity, -1]) {
      throws(() => read(fd, 1, position), 'RangeError');
    }
  });
  const reentrant = {
    get flag() {
      return fs.existsSync('/t/a') && 'a';
    }
  };
  equal(await called('writeFile', '/t/a', [33], reentrant), [null]);
  equal([text('/t/a'), [undefined, 7, '', '/t/a/b'].some(fs.existsSync)], ['é!', false]);
});

test('the functions are plain properties, and work when detached', () => {
  const { statSync, rename } = fs;
  const { isFile, isDirectory } = statSync('/');
  equal([isFile(), isDirectory(), Object.keys(fs).length], [false, true, 31]);
  fs.rename = ok;
  ok({ ...fs }.rename === ok);
  delete fs.rename;
  equal([fs.rename, Object.keys(fs).length], [undefined, 30]);
  fs.rename = rename;
});

inFolder('statfs measures the volume that a path is on', async () => {
  const { bsize, blocks, bfree, bavail } = fs.statfsSync('/t');
  ok(bsize >= 512 && bavail > 0 && bavail === bfree && bfree < blocks);
  equal(fs.statfsSync().blocks, blocks);
  equal(fails(() => fs.statfsSync('/t/none'), 'ENOENT').path, '/t/none');
  const [error, later] = await new Promise((resolve) => fs.statfs('/', (...all) => resolve(all)));
  equal([error, later.blocks], [null, blocks]);
});

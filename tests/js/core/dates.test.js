const { test, equal, throws } = require('../harness');

const MOMENT = Date.UTC(2024, 2, 5, 10, 20, 30);

test('dates as servers and people write them', () => {
  for (const text of [
    '2024-03-05T10:20:30.000999999999Z',
    '2024-03-05T12:20:30+0200',
    '2024-03-05 10:20:30',
    '2024-03-05 11:20:30+01',
    'Tue, 05 Mar 2024 10:20:30 GMT',
    'Tuesday, 05-Mar-24 10:20:30 GMT',
    'Tue, 5 Mar 2024 02:20:30 -0800 (PST)',
    'Tue Mar  5 10:20:30 2024',
    'Tue Mar 05 2024 11:20:30 GMT+0100 (Central European Standard Time)',
    'March 5, 2024 5:20:30 AM EST',
    '3/5/2024, 10:20:30\u202fAM',
    '2024/03/05 10:20:30',
    new Date(MOMENT).toString()
  ]) {
    equal([text, Date.parse(text), +new Date(text)], [text, MOMENT, MOMENT]);
  }
  for (const text of ['', 'soon', '2024-13-01', '2024-03-05T25:00Z', '5 Mar 2024 10:20 CET']) {
    equal([text, String(new Date(text))], [text, 'Invalid Date']);
  }
});

test('new Date converts its one argument', () => {
  class Later extends Date {}
  const values = [new Date(MOMENT), { valueOf: () => MOMENT }, ['5 Mar 2024 10:20:30']];
  equal(
    values.map((value) => new Later(value).getTime()),
    [MOMENT, MOMENT, MOMENT]
  );
  throws(() => new Date({ [Symbol.toPrimitive]: () => ({}) }), 'TypeError');
});

test('local time is UTC, and there are no locales', () => {
  const date = new Date(2024, 2, 5, 10, 20, 30);
  equal([date.getTime(), date.getHours(), date.getTimezoneOffset()], [MOMENT, 10, 0]);
  equal(date.toLocaleString(), 'Tue Mar 05 2024 10:20:30 GMT+0000');
  equal(`${date.toLocaleDateString()} ${date.toLocaleTimeString()}`, String(date));
});

test('a setter starts from the time before its arguments were converted', () => {
  const date = new Date(MOMENT);
  const meddling = { valueOf: () => (date.setTime(0), 31) };
  equal([date.setSeconds(meddling), +date], [MOMENT + 1000, MOMENT + 1000]);
  date.setTime(NaN);
  equal([String(date.setDate(meddling)), +date], ['NaN', 0]);
});

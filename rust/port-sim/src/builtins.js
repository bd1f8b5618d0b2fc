'use strict';

/**
 * @typedef {object} Native
 * @property {(text: string) => number} parseDate
 * @property {(value: number, radix: number) => string} inRadix
 * @property {(time: number, isLocal?: boolean) => number} offsetAt Of the zone, in milliseconds.
 * @property {() => number} readClock
 */

const { apply, construct } = Reflect;

/**
 * @param {object} owner
 * @param {Record<string, unknown>} methods
 */
function replace(owner, methods) {
  for (const [name, value] of Object.entries(methods)) {
    Object.defineProperty(owner, name, { value });
  }
}

/**
 * Puts Date's local methods in the zone of `require('time')`. The engine's own are in UTC, so each
 * is given a date that is shifted by the offset.
 * @param {Native} native
 */
function applyZone({ offsetAt }) {
  const Real = Date;
  const { getTime, setTime } = Real.prototype;
  const { slice, padStart } = String.prototype;
  const timeOf = (/** @type {unknown} */ date) => apply(getTime, date, []);
  const shifted = (/** @type {number} */ time) => new Real(time + offsetAt(time));

  /** @type {Record<string, (date: any, method: Function, args: unknown[]) => unknown>} */
  const kinds = {
    get: (date, method) => apply(method, shifted(timeOf(date)), []),
    set(date, method, args) {
      const before = timeOf(date);
      const local = apply(method, shifted(before), args);
      // An argument's valueOf may have set a date that was invalid, and that stays.
      const stores = before === before || local === local;
      return stores ? apply(setTime, date, [local - offsetAt(local, true)]) : local;
    },
    text(date, method) {
      const time = timeOf(date);
      const text = apply(method, shifted(time), []);
      const offset = offsetAt(time);
      const minutes = ((offset < 0 ? -offset : offset) / 60000) | 0;
      const digits = apply(padStart, `${((minutes / 60) | 0) * 100 + (minutes % 60)}`, [4, '0']);
      const hasZone = apply(slice, text, [-5]) === '+0000';
      return hasZone ? apply(slice, text, [0, -5]) + (offset < 0 ? '-' : '+') + digits : text;
    },
    offset(date) {
      const time = timeOf(date);
      return (time - (time + offsetAt(time))) / 60000;
    }
  };
  const parts = 'FullYear Year Month Date Hours Minutes Seconds Milliseconds'.split(' ');
  const names = {
    get: [...parts, 'Day'].map((part) => `get${part}`),
    set: parts.map((part) => `set${part}`),
    text: ['toString', 'toDateString', 'toTimeString'],
    offset: ['getTimezoneOffset']
  };
  for (const [kind, list] of Object.entries(names)) {
    for (const name of list) {
      const method = Reflect.get(Real.prototype, name);
      const named = {
        [name](/** @type {unknown[]} */ ...args) {
          return kinds[kind](this, method, args);
        }
      };
      replace(named[name], { length: method.length });
      replace(Real.prototype, named);
    }
  }
}

/** @param {Native} native */
function alignDates({ parseDate, offsetAt, readClock }) {
  const Real = Date;
  const { getTime, setTime, toString, toDateString, toTimeString } = Real.prototype;
  const toPrimitive = Real.prototype[Symbol.toPrimitive];
  const now = () => readClock();

  /** Takes the zone's offset from a date that was made of local parts. */
  const fromLocal = (/** @type {Date} */ date) => {
    const local = apply(getTime, date, []);
    apply(setTime, date, [local - offsetAt(local, true)]);
    return date;
  };

  /** What `new Date` makes of its one argument. */
  const timeOf = (/** @type {any} */ value) => {
    if (Object(value) === value) {
      try {
        return apply(getTime, value, []);
      } catch {
        const own = value[Symbol.toPrimitive];
        value = apply(own ?? toPrimitive, value, [own ? 'default' : 'number']);
      }
    }
    if (Object(value) === value) {
      throw new TypeError('cannot convert the object to a primitive value');
    }
    return typeof value === 'string' ? parseDate(value) : value;
  };

  replace(Real, { now, parse: (/** @type {unknown} */ text) => parseDate(`${text}`) });
  replace(Real.prototype, {
    toLocaleString: toString,
    toLocaleDateString: toDateString,
    toLocaleTimeString: toTimeString
  });
  Real.prototype.constructor = globalThis.Date = new Proxy(Real, {
    construct: (_, args, target) =>
      args.length > 1
        ? fromLocal(construct(Real, args, target))
        : construct(Real, [args.length ? timeOf(args[0]) : now()], target),
    apply: () => apply(toString, new Real(now()), [])
  });
}

/** @param {Native} native */
function alignNumbers({ inRadix }) {
  const { toString, valueOf } = Number.prototype;
  replace(Number.prototype, {
    toString(/** @type {any} */ radix) {
      const value = apply(valueOf, this, []);
      const base = radix === undefined ? 10 : Math.trunc(radix);
      return base >= 2 && base <= 36 ? inRadix(value, base) : apply(toString, value, [base]);
    }
  });
}

module.exports = (/** @type {Native} */ native) => {
  applyZone(native);
  alignDates(native);
  alignNumbers(native);
};

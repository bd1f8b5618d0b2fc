'use strict';

/**
 * @typedef {object} Native
 * @property {(text: string) => number} parseDate
 * @property {(value: number, radix: number) => string} inRadix
 * @property {() => number} [elapsed] Virtual time, in milliseconds.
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

/** @param {Native} native */
function alignDates({ parseDate, elapsed }) {
  const Real = Date;
  const { getTime, toString, toDateString, toTimeString } = Real.prototype;
  const toPrimitive = Real.prototype[Symbol.toPrimitive];
  const start = Real.now();
  const now = elapsed ? () => Math.floor(start + elapsed()) : Real.now;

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
      construct(Real, args.length > 1 ? args : [args.length ? timeOf(args[0]) : now()], target),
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
  alignDates(native);
  alignNumbers(native);
};

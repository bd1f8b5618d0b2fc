// Makes Date follow the virtual clock, from the real time at which the run began.
'use strict';

module.exports = (/** @type {() => number} */ elapsed) => {
  const start = Date.now();
  const now = () => Math.floor(start + elapsed());
  Date.now = now;
  Date.prototype.constructor = globalThis.Date = new Proxy(Date, {
    construct: (real, args, target) =>
      Reflect.construct(real, args.length ? args : [now()], target),
    apply: (real) => new real(now()).toString()
  });
};

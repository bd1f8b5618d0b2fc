// What net, dgram, netconfig and ws share. The natives are described in modules/net/.
'use strict';

/**
 * @typedef {{ port: number, family: string, address: string }} Endpoint
 * @typedef {{ wanted: number, ready(readiness: number): void }} Owner
 * @typedef {{
 *   errors: Record<string, new (message: string) => Error>,
 *   isIP(text: unknown): number,
 *   ownAddress(version: number): string | undefined,
 *   bytes(data: unknown): Uint8Array,
 *   error(code: string, operation: string): Error,
 *   defer(callback: Function, self: unknown, ...args: unknown[]): void,
 *   dispatch(emitter: object, name: string, ...args: unknown[]): void,
 *   open(owner: Owner, protocol: number, version: number): void,
 *   close(owner: Owner): void,
 *   watch(owner: Owner, readiness: number): void,
 *   set(owner: Owner, option: number, on: boolean): boolean,
 *   bind(owner: Owner, address: string, port: number): void,
 *   local(owner: Owner): Endpoint
 * }} Natives
 * @typedef {Natives & typeof helpers} Sockets
 */

/** @type {Natives} */
var host = $native;
var Buffer = require('buffer').Buffer;
var EventEmitter = require('events');

var helpers = {
  /**
   * Defines internal state, which is not enumerable.
   * @param {object} target
   * @param {string} key
   * @param {unknown} value
   */
  hide: function (target, key, value) {
    Object.defineProperty(target, key, { value: value, writable: true, configurable: true });
  },

  /**
   * Makes a constructor's instances emitters, with these methods and readonly properties.
   * @param {Function} constructor
   * @param {Record<string, Function>} methods
   * @param {Record<string, () => unknown>} getters
   */
  defineClass: function (constructor, methods, getters) {
    var prototype = (constructor.prototype = Object.create(EventEmitter.prototype));
    helpers.hide(prototype, 'constructor', constructor);
    Object.keys(methods).forEach(function (name) {
      helpers.hide(prototype, name, methods[name]);
    });
    Object.keys(getters).forEach(function (name) {
      Object.defineProperty(prototype, name, { get: getters[name], configurable: true });
    });
  },

  /**
   * The object that a constructor is to fill in, whether or not it was called with `new`.
   * @param {unknown} self
   * @param {Function} constructor
   * @returns {any}
   */
  instance: function (self, constructor) {
    return self instanceof constructor ? self : Object.create(constructor.prototype);
  },

  /**
   * An optional integer from 0 to `max`. Without a fallback it is required.
   * @param {unknown} value
   * @param {string} name
   * @param {number} max
   * @param {number} [fallback]
   */
  integer: function (value, name, max, fallback) {
    var given = value === undefined ? fallback : value;
    if (typeof given !== 'number') {
      throw new TypeError(name + ' must be a number');
    }
    if (!(given > -1 && given < max + 1)) {
      throw new RangeError(name + ' is out of range');
    }
    return Math.abs(Math.trunc(given));
  },

  /**
   * @param {unknown} value
   * @param {number} [fallback]
   */
  port: function (value, fallback) {
    return helpers.integer(value, 'the port', 65535, fallback);
  },

  /** @param {number} version */
  anyAddress: function (version) {
    return version === 6 ? '::' : '0.0.0.0';
  },

  /**
   * Takes the last argument off, if it is a function.
   * @param {IArguments} given
   * @returns {{ args: any[], callback?: Function }}
   */
  split: function (given) {
    var args = Array.prototype.slice.call(given);
    while (args.length > 0 && args[args.length - 1] === undefined) {
      args.pop();
    }
    var hasCallback = typeof args[args.length - 1] === 'function';
    return { args: args, callback: hasCallback ? args.pop() : undefined };
  },

  /**
   * @param {unknown} data
   * @param {unknown} [encoding]
   * @returns {Uint8Array}
   */
  toBytes: function (data, encoding) {
    return typeof data === 'string' ? Buffer(data, encoding || undefined) : host.bytes(data);
  },

  /**
   * Emits in a later turn.
   * @param {object} emitter
   * @param {string} name
   * @param {unknown} [argument]
   */
  later: function (emitter, name, argument) {
    if (argument === undefined) {
      host.defer(host.dispatch, undefined, emitter, name);
    } else {
      host.defer(host.dispatch, undefined, emitter, name, argument);
    }
  },

  /**
   * Sets what an owner waits for: 1 to read, 2 to write.
   * @param {Owner} owner
   * @param {number} readiness
   */
  want: function (owner, readiness) {
    if (owner.wanted !== readiness) {
      owner.wanted = readiness;
      host.watch(owner, readiness);
    }
  }
};

module.exports = /** @type {Sockets} */ (Object.assign(host, helpers));

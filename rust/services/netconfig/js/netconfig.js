// `netconfig`.
'use strict';

/**
 * @type {import('../../sockets/js/sockets').Sockets & {
 *   watchInterface(owner: import('../../sockets/js/sockets').Owner): void,
 *   isUp(): boolean,
 *   setAddress(address: unknown): boolean,
 *   startDhcp(): void,
 *   lease(): string[] | undefined,
 *   setBleAddress(bytes: Uint8Array): void
 * }}
 */
var host = $native;
var Buffer = require('buffer').Buffer;
var netconfig = require('events')();

var wasUp = false;
/** @type {Function[]} Those that wait for a lease. */
var waiting = [];

var watcher = {
  // A host build stays for a lease, or for the interface to come up, but not for it to go down.
  get wanted() {
    return waiting.length + (wasUp ? 0 : netconfig.listenerCount('netup'));
  },

  ready: function () {
    if (host.isUp() !== wasUp) {
      wasUp = !wasUp;
      host.dispatch(netconfig, wasUp ? 'netup' : 'netdown');
    }
    var lease = host.lease();
    while (lease && waiting.length > 0) {
      host.defer(
        /** @type {Function} */ (waiting.shift()),
        netconfig,
        lease[0],
        lease[1],
        lease[2]
      );
    }
  }
};

host.hide(netconfig, 'setStaticIP', host.setAddress);

host.hide(netconfig, 'dhcp', function (/** @type {unknown} */ callback) {
  if (typeof callback !== 'function') {
    throw new TypeError('dhcp: the callback must be a function');
  }
  host.startDhcp();
  waiting.push(callback);
  host.defer(watcher.ready, undefined);
});

host.hide(netconfig, 'setBleAddress', function (/** @type {unknown} */ address) {
  var parts = typeof address === 'string' ? address.split(':') : [];
  var bytes = Buffer(parts.join(''), 'hex');
  var areAllPairs = parts.every(function (part) {
    return part.length === 2;
  });
  if (!areAllPairs || parts.length !== 6 || bytes.length !== 6) {
    throw new TypeError("setBleAddress: the address must be like 'C0:11:22:33:44:55'");
  }
  host.setBleAddress(bytes);
});

host.watchInterface(watcher);
host.defer(watcher.ready, undefined);
module.exports = netconfig;

// Prints the path of each global, and of each member of the built-in classes and their prototypes.
'use strict';

{
  const { getOwnPropertyDescriptor, getPrototypeOf } = Object;
  const isObject = (value) => Object(value) === value;
  // Each of these is listed under a name of its own, and not again for all that inherit from it.
  const roots = new Map([
    [Object.prototype, 'Object.prototype'],
    [Function.prototype, 'Function.prototype'],
    [Error, 'Error'],
    [Error.prototype, 'Error.prototype'],
    [Uint8Array, 'Uint8Array'],
    [Uint8Array.prototype, 'Uint8Array.prototype'],
    [getPrototypeOf(Uint8Array), 'TypedArray'],
    [getPrototypeOf(Uint8Array.prototype), 'TypedArray.prototype'],
    [getPrototypeOf(getPrototypeOf([].keys())), 'Iterator.prototype'],
    [getPrototypeOf([].keys()), 'ArrayIterator.prototype'],
    [getPrototypeOf(new Map().keys()), 'MapIterator.prototype'],
    [getPrototypeOf(new Set().keys()), 'SetIterator.prototype'],
    [getPrototypeOf(''[Symbol.iterator]()), 'StringIterator.prototype'],
    [getPrototypeOf(function* () {}).prototype, 'Generator.prototype'],
    [getPrototypeOf(async function* () {}).prototype, 'AsyncGenerator.prototype']
  ]);

  const list = (path, object) => {
    const isClass = typeof object === 'function' && object !== Function.prototype;
    for (let owner = object; owner; owner = getPrototypeOf(owner)) {
      if (owner !== object && roots.has(owner)) break;
      for (const key of Reflect.ownKeys(owner)) {
        if (isClass && ['name', 'length', 'prototype', 'arguments', 'caller'].includes(key))
          continue;
        console.log(typeof key === 'symbol' ? `${path}[${key.description}]` : `${path}.${key}`);
      }
    }
  };

  roots.forEach((path, object) => list(path, object));
  for (const name of Object.getOwnPropertyNames(globalThis)) {
    console.log(name);
    const value = globalThis[name];
    if (isObject(value) && value !== globalThis) {
      list(name, value);
      const prototype = getOwnPropertyDescriptor(value, 'prototype')?.value;
      if (prototype && /^[A-Z]/.test(name)) list(`${name}.prototype`, prototype);
    }
  }
}

// What bundles call. Each bundle gets only those that it uses, after its own code.
/* eslint-disable no-unused-vars */
/* global console, process */

/** Gives the function that runs one of `bodies`, at most once, and returns its exports. */
function $gust_loader(bodies) {
  const modules = [];
  return (index) => {
    if (!modules[index]) {
      // Listed before it runs, so that a cycle ends here.
      const module = (modules[index] = { exports: {} });
      try {
        bodies[index].call(module.exports, module.exports, module);
      } catch (error) {
        modules[index] = undefined;
        throw error;
      }
      // The collector can now have the code that only ran once.
      bodies[index] = undefined;
    }
    return modules[index].exports;
  };
}

/** The two rules for a bare name that rust/core/js/loader.js keeps from zephyr.js. */
function $gust_named(stem, load) {
  const shared = globalThis.module && globalThis.module.exports;
  if (Object.hasOwn(Object(shared), stem) && Object(shared[stem]) === shared[stem]) {
    return shared[stem];
  }
  const exports = load();
  return Object.hasOwn(Object(exports), stem) ? exports[stem] : exports;
}

/** `export *`, from a module whose names are known only now. */
function $gust_star(exports, from, ownNames) {
  for (const name of Object.keys(Object(from))) {
    if (name !== 'default' && !ownNames.includes(name) && !Object.hasOwn(exports, name)) {
      $gust_export(exports, name, () => from[name]);
    }
  }
}

function $gust_export(exports, name, get) {
  Object.defineProperty(exports, name, { get, enumerable: true });
}

function $gust_default(exports) {
  return exports && exports.__esModule ? exports.default : exports;
}

function $gust_namespace(exports) {
  return exports && exports.__esModule ? exports : { ...exports, default: exports };
}

function $gust_import(load, name) {
  return Promise.resolve(name).then(load);
}

/** An error after a top-level `await` stops the script, as one before it would. */
function $gust_fail(error) {
  console.error('Uncaught', error);
  process.exit(1);
}

/**
 * What oxc lowers `using` to: `u` and `a` take a resource, `e` is the block's error, and `d` ends
 * the block. JerryScript has neither symbol, so a script needs the same stand-ins as for Babel.
 */
function $gust_using() {
  const resources = [];
  const method = (value, name) => value[Symbol[name] || Symbol.for(`Symbol.${name}`)];
  const take = (isAsync) => (value) => {
    if (value !== null && value !== undefined) {
      const dispose = (isAsync && method(value, 'asyncDispose')) || method(value, 'dispose');
      if (typeof dispose !== 'function') {
        throw new TypeError('using: the value has no dispose method');
      }
      resources.push({ value, dispose, isAsync });
    }
    return value;
  };
  const scope = { u: take(false), a: take(true) };
  const failed = (error) => {
    const both = { name: 'SuppressedError', error, suppressed: scope.e };
    scope.e = 'e' in scope ? Object.assign(new Error('a disposal failed as well'), both) : error;
    return scope.d();
  };
  scope.d = () => {
    while (resources.length > 0) {
      const { value, dispose, isAsync } = resources.pop();
      try {
        const result = dispose.call(value);
        if (isAsync) {
          return Promise.resolve(result).then(scope.d, failed);
        }
      } catch (error) {
        return failed(error);
      }
    }
    if ('e' in scope) {
      throw scope.e;
    }
  };
  return scope;
}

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
 * the block. Without the library there is neither symbol, so a script then sets the usual stand-ins.
 */
function $gust_using() {
  const resources = [];
  const method = (value, name) => value[Symbol[name] || Symbol.for(`Symbol.${name}`)];
  const take = (isAsync) => (value) => {
    if (value === null || value === undefined) {
      return value;
    }
    const own = isAsync ? method(value, 'asyncDispose') : undefined;
    const plain = own ?? method(value, 'dispose');
    if (typeof plain !== 'function' || Object(value) !== value) {
      throw new TypeError('using: the value has no dispose method');
    }
    // Nothing waits for what an ordinary dispose method returns.
    const dispose = isAsync && !own ? async () => void plain.call(value) : () => plain.call(value);
    resources.push({ dispose, isAsync });
    return value;
  };
  const scope = { u: take(false), a: take(true) };
  const message = 'a disposal failed as well';
  const suppress = (error, suppressed) =>
    typeof SuppressedError === 'function'
      ? new SuppressedError(error, suppressed, message)
      : Object.assign(new Error(message), { name: 'SuppressedError', error, suppressed });
  const failed = (error) => {
    scope.e = 'e' in scope ? suppress(error, scope.e) : error;
    return scope.d();
  };
  scope.d = () => {
    while (resources.length > 0) {
      const { dispose, isAsync } = resources.pop();
      try {
        const result = dispose();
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

// Finds and runs the script files that `require` names.
// zephyr/scripts/buildlib/bundle.py and rust/bundler search the same places.
'use strict';

/**
 * @typedef {{ exports: any }} Module
 * @typedef {(module: Module, exports: object, require: Function, native: unknown) => void} Body
 * @type {{
 *   global: any,
 *   main: string,
 *   pause(milliseconds: number): void,
 *   builtin(name: unknown): object | undefined,
 *   unclaimed(name: string): object | undefined,
 *   compile(path: string): Body | undefined,
 *   compileStored(path: string): Body | undefined,
 *   compileShipped(file: string): Body | undefined,
 *   fail(name: string): never
 * }}
 */
var native = $native;

/** @type {Record<string, Module | undefined>} By path. */
var loaded = Object.create(null);
var mainFolder = folderOf(native.main);

/** @param {string} path */
function folderOf(path) {
  return path.slice(0, path.lastIndexOf('/') + 1);
}

/**
 * Resolves `.` and `..`, so that a file has one path however it is reached.
 * @param {string} path
 */
function normalise(path) {
  /** @type {string[]} */
  var parts = [];
  path.split('/').forEach(function (part) {
    if (part === '..' && parts.length > 0 && parts[parts.length - 1] !== '..') {
      parts.pop();
    } else if (part !== '' && part !== '.') {
      parts.push(part);
    }
  });
  return (path.startsWith('/') ? '/' : '') + parts.join('/');
}

/**
 * @param {any} object
 * @param {string} key
 */
function own(object, key) {
  return Object.prototype.hasOwnProperty.call(Object(object), key);
}

/**
 * Runs a file unless it has been run.
 * @param {string} key
 * @param {string} path
 * @param {(path: string) => Body | undefined} compile
 */
function load(key, path, compile) {
  var body = loaded[key] ? undefined : compile(path);
  if (body) {
    // Listed before it runs, so that a cycle ends here.
    var record = (loaded[key] = { exports: {} });
    var ownRequire = function (/** @type {string} */ name) {
      return native.builtin(name) || requireFrom(path, name);
    };
    try {
      // Gust's own drivers get a way to wait for their chips.
      var pause = compile === native.compileShipped ? native.pause : undefined;
      body.call(record.exports, record, record.exports, ownRequire, pause);
    } catch (error) {
      delete loaded[key];
      throw error;
    }
  }
  return loaded[key];
}

/**
 * Runs the file in the first of the folders that has it.
 * @param {string[]} folders
 * @param {string} file
 * @param {(path: string) => Body | undefined} compile
 */
function search(folders, file, compile) {
  var found;
  for (var i = 0; i < folders.length && !found; i++) {
    var path = normalise(folders[i] + file);
    found = load(path, path, compile);
  }
  return found;
}

/**
 * @param {string} requirer
 * @param {string} name
 */
function requireFrom(requirer, name) {
  var stem = name.endsWith('.js') ? name.slice(0, -3) : name;
  var file = stem + '.js';

  var shared = native.global.module && native.global.module.exports;
  if (own(shared, stem) && Object(shared[stem]) === shared[stem]) {
    return shared[stem];
  }

  // A file called time.js means Gust's module by that name, and nothing means the main script.
  var isItself = folderOf(requirer) + file === requirer || mainFolder + file === native.main;
  var builtin = isItself && native.builtin('node:' + name);
  if (builtin) {
    return builtin;
  }

  var folders = [mainFolder, mainFolder + 'modules/', 'modules/'];
  var storedFolders = folders.concat('');
  if (name.startsWith('./') || name.startsWith('../')) {
    folders = storedFolders = [folderOf(requirer)];
  } else if (name.startsWith('/')) {
    folders = storedFolders = [''];
  }
  var found =
    search(folders, file, native.compile) ||
    search(storedFolders, file, native.compileStored) ||
    load('gust:' + file, file, native.compileShipped);
  if (!found) {
    return native.unclaimed(name) || native.fail(name);
  }

  // A zephyr.js module Foo.js sets module.exports.Foo.
  return !name.includes('/') && own(found.exports, stem) ? found.exports[stem] : found.exports;
}

/** @param {string} name */
module.exports = function (name) {
  return requireFrom(native.main, name);
};

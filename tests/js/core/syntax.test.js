// Source that JerryScript misread. Spaces matter to some of it, so that is given as text.
const { test, equal, throws } = require('../harness');

const run = (source) => Function(source)();

test('a static block needs no space after it', () => {
  equal(run('function show(x){return x};class C{static{C.b=2}}return show(C.b)'), 2);
  equal(run('class C{static{C.a=1}static{C.b=2}static c=3;static{}m(){}}return{...C}'), {
    a: 1,
    b: 2,
    c: 3
  });
  equal(run('let n=5;return[class{static{n++}},n][1]'), 6);
});

test('an anonymous class has its name before its static fields are set', () => {
  const Named = class {
    static own = this.name;
  };
  const holder = {
    Member: class {
      static count = 0;
    }
  };
  equal([Named.name, Named.own, holder.Member.name], ['Named', 'Named', 'Member']);
});

test('a field can hold a class with a name', () => {
  class Outer {
    Inner = class Inner {
      same = Inner;
    };
  }
  const { Inner } = new Outer();
  equal(new Inner().same === Inner, true);
});

test('a line break after async makes it a field', () => {
  equal(run('class C{async\nread(){return 2}};return[new C().read(),Object.keys(new C)]'), [
    2,
    ['async']
  ]);
});

test('a private name can be a word that starts a member', () => {
  class Words {
    #set = 1;
    #get = 2;
    #async = 3;
    static #static = 4;
    read() {
      return [this.#set, this.#get, this.#async, Words.#static];
    }
  }
  equal(new Words().read(), [1, 2, 3, 4]);
});

test('delete works through an optional chain', () => {
  const settings = { link: { name: 1, key: 2 }, fixed: Object.freeze({ id: 3 }) };
  equal([delete settings?.link.name, delete settings.link?.['key']], [true, true]);
  equal([delete settings.absent?.a.b, delete settings?.fixed?.id], [true, false]);
  equal(settings, { link: {}, fixed: { id: 3 } });
});

test('a parenthesis ends an optional chain', () => {
  throws(() => run('const none = null; return (none?.a).b'), 'TypeError');
  equal(run('const o = { m() { return this === o; } }; return (o?.m)()'), true);
});

test('an optional chain can end the head of a loop', () => {
  const source = 'let keys = ""; for (const key in o?.a) keys += key; for (; o?.b; o?.c);';
  equal(run(`const o = { a: { x: 1, y: 2 } }; ${source} return keys`), 'xy');
});

test('each round of a loop has its own variable, apart from its head', () => {
  const readers = [];
  for (let i = 0, first = () => i; i < 3; i++) {
    i += 10;
    readers.push(first);
  }
  equal(readers[0](), 0);
});

test('assigning through super is worth the value', () => {
  class Child extends Object {
    set(value) {
      return (super.level = value);
    }
  }
  const child = new Child();
  equal([child.set(0.5), child.level], [0.5, 0.5]);
  throws(() => Object.freeze(child).set(1), 'TypeError');
  throws(() => Object.freeze(new Child()).set(1), 'TypeError');
});

test("an object's method can use super inside a block", () => {
  const child = {
    __proto__: { read: () => 1 },
    read() {
      if (this) {
        return super.read() + 1;
      }
    }
  };
  equal(child.read(), 2);
});

test('Reflect.apply needs a list', () => throws(() => Reflect.apply(Object, null), 'TypeError'));

test('an object can stand for a symbol as a key', () => {
  const [symbol, target] = [Symbol(), {}];
  target[Object(symbol)] = 1;
  equal(target[symbol], 1);
});

test('with does not assign what is unscopable', () => {
  const source = 'var a = 2, o = { a: 1, [Symbol.unscopables]: { a: 1 } }; with (o) a++;';
  equal(run(`${source} return [a, o.a]`), [3, 1]);
});

test('a function with a huge frame throws at the end of the stack', () => {
  const list = '0,'.repeat(250);
  throws(() => run(`(function deep() { Array(${list} Array(${list} deep())); })()`), 'RangeError');
});

test("an anonymous class does not take its parent's name", () => {
  class Base {}
  const mixins = [
    (parent) => class extends parent {},
    (parent) =>
      class extends parent {
        constructor() {
          super(1);
        }
      }
  ];
  equal(
    mixins.map((mixin) => mixin(Base).name),
    ['', '']
  );
  const Named = class extends Base {};
  equal(Named.name, 'Named');
});

test('a computed field names its class once', () => {
  const symbol = Symbol('tag');
  const holder = new (class {
    [symbol] = class {};
    ['own'] = class {
      static name() {}
    };
  })();
  equal([holder[symbol].name, typeof holder.own.name], ['[tag]', 'function']);
  equal(Object.getOwnPropertyNames(holder.own).sort(), ['length', 'name', 'prototype']);
});

test('super throws in the order of the standard', () => {
  const seen = [];
  const construct = (body, parent = Object) =>
    Reflect.construct(
      Object.setPrototypeOf(
        Function(
          'see',
          `return class extends Object { constructor() { ${body} } }`
        )((step) => seen.push(step)),
        parent
      ),
      []
    );
  throws(() => construct('super[see("key")]'), 'ReferenceError');
  throws(() => construct('super(see("argument"))', {}), 'TypeError');
  throws(() => construct('super(); delete super[{ toString: see }]'), 'ReferenceError');
  equal(seen, ['argument']);
});

test("a closure in the head of a for-of does not see the first round's variable", () => {
  const source = 'let peek; for (const item of [(peek = () => item)]); peek();';
  throws(() => run(source), 'ReferenceError');
});

var toLocaleString;
test('a global variable hides what the global object inherits', () => {
  equal(toLocaleString, undefined);
});

test('source that the two passes of the parser would read differently is refused', () => {
  for (const source of [
    'class A { #p; m() { throw void #p in {}; } }',
    'class A { #p; m() { switch (1) { case new #p in A(): } } }',
    'class A { #; constructor) {} }',
    'class A { async #* m() { class'
  ]) {
    throws(() => run(source), 'SyntaxError');
  }
});

test('a private name can be a reserved word', () => {
  const members = 'static #default = class {}; #new = 2; #in() { return this.#new; }';
  equal(run(`class A { ${members} read() { return this.#in(); } } return new A().read();`), 2);
});

test('a reserved word can name the member after a static block', () => {
  equal(run('class A { static {} delete(key) { return key; } } return new A().delete(1);'), 1);
});

test('a method can use super after a class of its own', () => {
  class Child extends Array {
    constructor() {
      const Item = class {};
      super(new Item(), 2);
    }
  }
  equal(new Child().length, 2);
});

test('an assignment to a private accessor is worth the value', () => {
  class Dial {
    set #level(_) {}
    get #level() {
      return 0;
    }
    turn(value) {
      return (this.#level = value) + this.#level;
    }
  }
  equal(new Dial().turn(5), 5);
});

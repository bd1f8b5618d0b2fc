// Prints, as JSON, the members that js/types declares for each `look('label', value)` in live.js,
// and the modules and globals that it declares.
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const here = (name) => fileURLToPath(new globalThis.URL(name, import.meta.url));
const config = ts.getParsedCommandLineOfConfigFile(here('tsconfig.json'), {}, ts.sys);
const program = ts.createProgram(config.fileNames, config.options);
const checker = program.getTypeChecker();
const live = program.getSourceFile(here('live.js'));

const isOurs = (symbol) =>
  (symbol.declarations ?? []).some((node) =>
    /\/(js\/types|js\/lib|rust\/services\/\w+)\/(?!library\.)\w+\.d\.ts$/.test(
      node.getSourceFile().fileName
    )
  );

function membersOf(type) {
  // Members of mapped types have no declaration, and those of the language are not Gust's to check.
  const members = checker
    .getPropertiesOfType(type)
    .filter(
      (member) =>
        isOurs(member) || !member.declarations || member.declarations.every((node) => !node.name)
    );
  return Object.fromEntries(
    members.map((member) => {
      const value = checker.getTypeOfSymbol(member);
      return [
        member.name,
        { isOptional: Boolean(member.flags & ts.SymbolFlags.Optional), kinds: kindsOf(value) }
      ];
    })
  );
}

/** What `typeof` may give, with `null` apart; or `null` for anything. */
function kindsOf(type) {
  const { Any, Unknown, StringLike, NumberLike, BooleanLike, Undefined, Null } = ts.TypeFlags;
  const primitives = {
    string: StringLike,
    number: NumberLike,
    boolean: BooleanLike,
    undefined: Undefined,
    null: Null
  };
  if (type.flags & (Any | Unknown)) {
    return null;
  }
  return (type.isUnion() ? type.types : [type]).map(
    (part) =>
      Object.keys(primitives).find((kind) => part.flags & primitives[kind]) ??
      (part.getCallSignatures().length + part.getConstructSignatures().length > 0
        ? 'function'
        : 'object')
  );
}

const objects = {};
(function visit(node) {
  if (ts.isCallExpression(node) && node.expression.getText() === 'look') {
    const [label, value] = node.arguments;
    objects[label.text] = membersOf(checker.getNonNullableType(checker.getTypeAtLocation(value)));
  }
  ts.forEachChild(node, visit);
})(live);

const ours = (symbols) => symbols.filter((it) => isOurs(it)).map((it) => it.name);
const modules = ours(checker.getAmbientModules()).map((quoted) => quoted.slice(1, -1));
const values = checker.getSymbolsInScope(live, ts.SymbolFlags.Variable | ts.SymbolFlags.Function);
globalThis.console.log(JSON.stringify({ objects, modules, globals: ours(values) }));

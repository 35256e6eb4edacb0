// What the package's TypeScript types offer. They are spelt out by structure, so a type's private name may change.
import { join } from 'node:path';
import { createProgram, ts } from '#support/typescript.js';

const entryOf = (checkout) => join(checkout, 'src/index.ts');

/** The checkout's entry point, and `programs` that import it as `cadtile`, under a user's strict settings. */
export function compile(checkout, programs = []) {
  return createProgram([entryOf(checkout), ...programs], {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2023,
    lib: ['lib.es2023.d.ts'],
    module: ts.ModuleKind.NodeNext,
    types: ['node'],
    typeRoots: [join(checkout, 'node_modules/@types')],
    paths: { cadtile: [entryOf(checkout)] },
  });
}

export function surveyTypes(offer, checkout, compiled = compile(checkout)) {
  const checker = compiled.getTypeChecker();
  const exported = checker
    .getExportsOfModule(checker.getSymbolAtLocation(compiled.getSourceFile(entryOf(checkout))))
    .map((alias) => [alias.name, alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias]);
  const isOurs = (symbol) => !symbol?.declarations?.some((node) => /node_modules/.test(node.getSourceFile().fileName));
  const isPublic = ({ name, valueDeclaration: node }) =>
    !name.startsWith('#') &&
    !(node && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier);
  const membersOf = (type) => checker.getPropertiesOfType(type).filter((each) => isOurs(each) && isPublic(each));
  const hasMethods = (type) => membersOf(type).some(({ flags }) => flags & ts.SymbolFlags.Method);
  const classes = new Map(
    exported
      .filter(([, symbol]) => symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface))
      .filter(([, symbol]) => hasMethods(checker.getDeclaredTypeOfSymbol(symbol)))
      .map(([name, symbol]) => [symbol, name]),
  );

  /** `isTaken`: the program supplies the value, so what was optional must stay so. Otherwise it must stay present. */
  function describe(subject, type, isTaken, within) {
    if (within.includes(type)) return offer.add(subject);
    const inner = (suffix, part, taken = isTaken) => describe(subject + suffix, part, taken, [...within, type]);
    if (type.isUnion()) return type.types.forEach((member) => inner('', member));
    if (type.flags & ts.TypeFlags.Undefined) return offer.add(subject);
    if (within.length > 0 && classes.has(type.symbol)) return offer.add(subject, classes.get(type.symbol));
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) {
      return offer.add(subject, type.isTypeParameter() ? 'generic' : checker.typeToString(type));
    }
    if (checker.isTupleType(type)) return checker.getTypeArguments(type).forEach((item, i) => inner(`[${i}]`, item));
    if (checker.isArrayType(type)) return inner('[]', checker.getTypeArguments(type)[0]);
    if (type.symbol?.name === 'Promise') return inner(' awaited', checker.getTypeArguments(type)[0]);
    const signatures = [...type.getCallSignatures(), ...type.getConstructSignatures()];
    if (signatures.length === 0 && !isOurs(type.symbol) && !type.symbol.name.startsWith('__')) {
      return offer.add(subject, type.symbol.name);
    }

    offer.add(subject);
    for (const signature of signatures) {
      signature.parameters.forEach((parameter, i) => {
        const node = parameter.valueDeclaration;
        inner(`(${i})`, checker.getTypeOfSymbol(parameter), !isTaken);
        offer.add(`${subject}(${i})`, !isTaken && node && checker.isOptionalParameter(node) && 'optional');
      });
      inner('()', signature.getReturnType());
    }
    for (const member of membersOf(type)) {
      const isOptional = Boolean(member.flags & ts.SymbolFlags.Optional);
      inner(`.${member.name}`, checker.getTypeOfSymbol(member));
      offer.add(`${subject}.${member.name}`, isTaken ? isOptional && 'optional' : !isOptional && 'always there');
    }
    for (const { type: item } of checker.getIndexInfosOfType(type)) inner('[name]', item);
  }

  for (const [name, symbol] of exported) {
    if (symbol.flags & ts.SymbolFlags.Value) describe(`value ${name}`, checker.getTypeOfSymbol(symbol), false, []);
    if (symbol.flags & ts.SymbolFlags.Type) {
      describe(`type ${name}`, checker.getDeclaredTypeOfSymbol(symbol), /Options$/.test(name), []);
    }
  }
}

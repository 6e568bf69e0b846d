/** Resolves the names in an expression, which turns its syntax tree into a term. */
import { countOf } from '../../base/format.ts';
import { fail, type Path, type Site } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import { type Operation, OPERATIONS } from './operations.ts';
import { parseExpression, type Syntax } from './parse.ts';
import { constant, operate, type Term } from './term.ts';

/** A number, or an expression as text. */
export type Expression = number | string;

/** What names mean in one part of a scenario. */
export interface Scope {
  /** The meaning of a name, or undefined if it has none here. `labels` are those of `I["65+", "north"]`. */
  readonly lookUp: (name: string, site: Site, labels?: readonly string[]) => Term | undefined;
  /** The names to suggest for a misspelt one. */
  readonly names: () => string[];
  /** Functions beyond the mathematical ones, which bind their own operands. */
  readonly functions?: ReadonlyMap<string, (operands: readonly Syntax[], site: Site) => Term>;
}

const FUNCTIONS = OPERATIONS.slice(OPERATIONS.indexOf('min'));
const SYNONYMS = new Map<string, Operation>([
  ['ln', 'log'],
  ['pow', '^'],
]);
const BUILT_IN = new Map([
  ['pi', constant(Math.PI)],
  ['true', constant(1, true)],
  ['false', constant(0, true)],
]);

export function bind(expression: Expression, scope: Scope, path: Path): Term {
  if (typeof expression === 'number') return constant(expression);
  return bindSyntax(parseExpression(expression, path), scope, path);
}

export function bindSyntax(syntax: Syntax, scope: Scope, path: Path): Term {
  const site = { path, offset: syntax.offset };
  if (syntax.kind === 'number') return constant(syntax.value);
  if (syntax.kind === 'text')
    fail(site, `"${syntax.value}" is text, where a number is needed`, 'Remove the quotes.');
  const { name } = syntax;
  if (syntax.kind === 'name') {
    const term = scope.lookUp(name, site, syntax.labels) ?? BUILT_IN.get(name);
    if (term) return term;
    const known = scope.names();
    const define = `define "${name}" under parameters.`;
    fail(
      site,
      `unknown name "${name}"`,
      known.length > 0 ? `${suggest(name, known)} Or ${define}` : `First ${define}`,
    );
  }
  const special = syntax.kind === 'call' && scope.functions?.get(name);
  if (special) return special(syntax.operands, site);
  const operands = syntax.operands.map((operand) => bindSyntax(operand, scope, path));
  if (syntax.kind === 'operator') return operate(syntax.name, ...operands);

  const operation = SYNONYMS.get(name) ?? FUNCTIONS.find((known) => known === name);
  if (!operation) {
    fail(
      site,
      `unknown function "${name}"`,
      suggest(name, [...(scope.functions?.keys() ?? []), ...FUNCTIONS]),
    );
  }
  if (operation === 'min' || operation === 'max') {
    if (operands.length >= 2) return operands.reduce((a, b) => operate(operation, a, b));
    const overTime = name === 'max' ? ' For the highest value over time, a metric uses peak(x).' : '';
    fail(site, `${name} takes two or more values`, `Write ${name}(a, b).${overTime}`);
  }
  expectOperands(name, operands.length, operation === '^' || operation === 'mod' ? ['a', 'b'] : ['x'], site);
  return operate(operation, ...operands);
}

export function expectOperands(name: string, given: number, expected: readonly string[], site: Site): void {
  if (given === expected.length) return;
  fail(
    site,
    `${name} takes ${countOf(expected.length, 'value')}, not ${given}`,
    `Write ${name}(${expected.join(', ')}).`,
  );
}

/** A scope in which a few more names have a meaning, ahead of all others. */
export function withNames(scope: Scope, terms: Record<string, Term>): Scope {
  return {
    lookUp: (name, site, labels) =>
      Object.hasOwn(terms, name) ? terms[name] : scope.lookUp(name, site, labels),
    names: () => [...Object.keys(terms), ...scope.names()],
  };
}

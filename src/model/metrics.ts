/** Metrics as formulas over registers that an observer fills in during the run. */
import { formatNumber } from '../base/format.ts';
import { fail, findingAt, type Path, type Site, type Warn } from '../base/problem.ts';
import {
  bind,
  bindSyntax,
  expectOperands,
  type Expression,
  type Scope,
} from '../scenario/expression/bind.ts';
import type { Formula } from '../scenario/expression/formula.ts';
import type { Syntax } from '../scenario/expression/parse.ts';
import { constant, operate, register, type Term } from '../scenario/expression/term.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import { burdenOf, defaultMetrics } from './default-metrics.ts';
import { decayOf, presentValue } from './discount.ts';
import type { Intervention } from './interventions.ts';
import { isIsolator } from './responses.ts';
import type { Model } from './model.ts';
import { Reducers } from './reducers.ts';

export interface Metric {
  readonly name: string;
  /** How it is defined, for a reader. */
  readonly text: string;
  readonly value: Formula;
  readonly when?: Formula;
  readonly isProportion: boolean;
}

export interface Metrics {
  readonly list: readonly Metric[];
  /** Infections, deaths and the peak of active cases. */
  readonly burden: readonly Metric[];
  /** The total and the person-days of each intervention. */
  readonly costs: readonly Metric[];
  readonly reducers: Reducers;
}

/** The other columns of replicates.csv. */
const RESERVED = ['case', 'replicate'];

function costsOf(intervention: Intervention, reducers: Reducers): [part: string, term: Term][] {
  const { type, counters } = intervention;
  const costs: [string, Term][] = [['total', counters.totalSoFar]];
  if (type === 'scale' || isIsolator(intervention)) costs.push(['person_days', counters.personDaysSoFar]);
  if (type === 'move' && intervention.reportsUnmet) costs.push(['unmet', register(counters.unmet)]);
  if (type === 'test') costs.push(['positives', register(counters.positives)]);
  if ('capacity' in intervention && intervention.capacity)
    costs.push(['peak_backlog', reducers.peak(register(counters.backlog)).value]);
  return costs;
}

export function compileMetrics({ metrics }: Definition, model: Model, days: number, warn: Warn): Metrics {
  const { registers } = model.layout.parameters;
  const reducers = new Reducers(model.layout, days);
  const metric = (name: string, text: string, value: Term, when?: Term): Metric => ({
    name,
    text,
    value: registers.assemble(value),
    when: when && registers.assemble(when),
    isProportion: value.isCondition,
  });
  const burden = burdenOf(model, reducers).map((parts) => metric(...parts));
  const costs = model.interventions.flatMap((each) =>
    costsOf(each, reducers).map(([part, term]) => metric(`interventions.${each.name}.${part}`, '', term)),
  );
  if (!metrics)
    return {
      reducers,
      burden,
      costs,
      list: defaultMetrics(model, reducers).map((parts) => metric(...parts)),
    };

  const named = new Map<string, Term | undefined>(Object.keys(metrics).map((name) => [name, undefined]));
  const scope = metricScope(model, reducers, named, warn);
  const term = (expression: Expression, path: Path): Term => bind(expression, scope, path);
  const list = Object.entries(metrics).map(([name, spec]) => {
    const path = ['metrics', name];
    if (RESERVED.includes(name))
      fail({ path, onKey: true }, `"${name}" is a column of replicates.csv`, 'Rename the metric.');
    const written = typeof spec === 'object' ? spec : { value: spec };
    const value = term(written.value, typeof spec === 'object' ? [...path, 'value'] : path);
    const when = written.when === undefined ? undefined : term(written.when, [...path, 'when']);
    named.set(name, when ? operate('?', when, value, constant(NaN, value.isCondition)) : value);
    return metric(name, textOfMetric(spec), value, when);
  });
  return { list, burden, costs, reducers };
}

export function textOfMetric(spec: NonNullable<Definition['metrics']>[string]): string {
  if (typeof spec !== 'object') return String(spec);
  return spec.when === undefined ? String(spec.value) : `${spec.value}, when ${spec.when}`;
}

/** `named` has every metric, with its term once it has been compiled. */
function metricScope(
  { layout }: Model,
  reducers: Reducers,
  named: ReadonlyMap<string, Term | undefined>,
  warn: Warn,
): Scope {
  const { slots } = layout.parameters;
  const reducer = (
    name: string,
    reduce: (term: Term) => Term,
    operand = 'x',
  ): [string, (operands: readonly Syntax[], site: Site) => Term] => [
    name,
    (operands, site) => {
      expectOperands(name, operands.length, [operand], site);
      return reduce(bindSyntax(operands[0], inner, site.path));
    },
  ];
  const at = (operands: readonly Syntax[], site: Site): Term => {
    expectOperands('at', operands.length, ['x', 'day'], site);
    const term = bindSyntax(operands[1], outer, site.path);
    const day = slots.isFixed(term) ? slots.use(term) : NaN;
    const daySite = { ...site, offset: operands[1].offset };
    if (!(day >= 0)) fail(daySite, 'at needs a fixed day, 0 or later', 'Write at(I, 30), for example.');
    if (day > reducers.days) {
      warn(
        findingAt(
          daySite,
          `the run ends before day ${formatNumber(day)}, so this is undefined`,
          'Raise run.days.',
        ),
      );
    }
    return reducers.at(bindSyntax(operands[0], inner, site.path), day);
  };
  const discounted = (operands: readonly Syntax[], site: Site): Term => {
    expectOperands('discounted', operands.length, ['x', 'yearly_rate'], site);
    const [whole, rate] = operands.map((operand) => bindSyntax(operand, outer, site.path));
    return presentValue(whole, decayOf(rate, slots, { ...site, offset: operands[1].offset }), reducers, site);
  };
  const own = new Map([
    reducer('peak', (term) => reducers.peak(term).value),
    reducer('peak_day', (term) => reducers.peak(term).day),
    reducer('final', (term) => reducers.final(term)),
    reducer('first_day', (term) => reducers.firstDay(term), 'condition'),
    reducer('integral', (term) => reducers.integral(term)),
    ['at', at],
    ['discounted', discounted],
  ]);
  const nested = (_: unknown, site: Site): never =>
    fail(
      site,
      'one reducer cannot stand inside another',
      'Combine them side by side, as in peak(I) / final(R).',
    );
  const inner: Scope = {
    names: () => layout.names(),
    lookUp: (name, site, labels) => {
      const term = layout.lookUp(name, site, labels);
      if (term || !named.has(name)) return term;
      fail(
        site,
        `"${name}" is a metric, and has no value until the run is over`,
        'Use it outside the reducer.',
      );
    },
    functions: new Map([...layout.functions, ...[...own.keys()].map((name) => [name, nested] as const)]),
  };
  const outer: Scope = {
    names: () => [...inner.names(), ...[...named.keys()].filter((name) => named.get(name))],
    functions: new Map([...own, ...layout.functions]),
    lookUp: (name, site, labels) => {
      const earlier = !labels?.length ? named.get(name) : undefined;
      const isShared = layout.names().includes(name);
      if (earlier && !isShared) return earlier;
      const term = layout.lookUp(name, site, labels);
      if (term === undefined && named.has(name))
        fail(site, `the metric "${name}" is not defined yet`, 'A metric can use only those above it.');
      if (term === undefined) return term;
      if (slots.isFixed(term)) {
        if (earlier && earlier !== term)
          warn(
            findingAt(
              site,
              `"${name}" is a parameter and a metric, and here means the parameter`,
              'Rename one.',
            ),
          );
        return term;
      }
      if (name === 'N' && ![...layout.compartments, ...layout.parameters.names()].includes(name))
        return reducers.at(term, 0);
      if (earlier) return earlier;
      fail(
        site,
        `"${name}" changes during the run`,
        `Say which value you mean: final(${name}), peak(${name}), integral(${name}) or at(${name}, day).`,
      );
    },
  };
  return outer;
}

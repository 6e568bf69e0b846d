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
import { register, type Term } from '../scenario/expression/term.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import { burdenOf, defaultMetrics } from './default-metrics.ts';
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

  const scope = metricScope(model, reducers, warn);
  const term = (expression: Expression, path: Path): Term => bind(expression, scope, path);
  const list = Object.entries(metrics).map(([name, spec]) => {
    const path = ['metrics', name];
    if (RESERVED.includes(name))
      fail({ path, onKey: true }, `"${name}" is a column of replicates.csv`, 'Rename the metric.');
    if (typeof spec !== 'object') return metric(name, String(spec), term(spec, path));
    const value = term(spec.value, [...path, 'value']);
    if (spec.when === undefined) return metric(name, String(spec.value), value);
    return metric(name, `${spec.value}, when ${spec.when}`, value, term(spec.when, [...path, 'when']));
  });
  return { list, burden, costs, reducers };
}

function metricScope({ layout }: Model, reducers: Reducers, warn: Warn): Scope {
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
  const own = new Map([
    reducer('peak', (term) => reducers.peak(term).value),
    reducer('peak_day', (term) => reducers.peak(term).day),
    reducer('final', (term) => reducers.final(term)),
    reducer('first_day', (term) => reducers.firstDay(term), 'condition'),
    ['at', at],
  ]);
  const nested = (_: unknown, site: Site): never =>
    fail(
      site,
      'one reducer cannot stand inside another',
      'Combine them side by side, as in peak(I) / final(R).',
    );
  const inner: Scope = {
    names: () => layout.names(),
    lookUp: (...name) => layout.lookUp(...name),
    functions: new Map([...layout.functions, ...[...own.keys()].map((name) => [name, nested] as const)]),
  };
  const outer: Scope = {
    names: inner.names,
    functions: new Map([...own, ...layout.functions]),
    lookUp: (name, site, labels) => {
      const term = layout.lookUp(name, site, labels);
      if (term === undefined || slots.isFixed(term)) return term;
      if (name === 'N' && ![...layout.compartments, ...layout.parameters.names()].includes(name))
        return reducers.at(term, 0);
      fail(
        site,
        `"${name}" changes during the run`,
        `Say which value you mean: final(${name}), peak(${name}) or at(${name}, day).`,
      );
    },
  };
  return outer;
}

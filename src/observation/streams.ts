/** Streams of data, and the terms of a model that each is compared with. */
import { fail, findingAt, InputError, type Path, type Site, type Warn } from '../base/problem.ts';
import type { Series } from '../data/series/dataset.ts';
import type { Model } from '../model/model.ts';
import { dimensionsOf, termAt } from '../model/per-group.ts';
import type { Inputs } from '../population/inputs.ts';
import { bind, type Expression, type Scope } from '../scenario/expression/bind.ts';
import { parseExpression, type Syntax } from '../scenario/expression/parse.ts';
import { operate, register, type Term } from '../scenario/expression/term.ts';
import type { CalibrateSpec, ObservationSpec } from '../scenario/schema/calibrate.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import { delayOf } from './delay.ts';
import type { Report } from './reports.ts';

/** All of a scenario that bears on how its data are read. */
export interface DataRequest {
  readonly calibrate: CalibrateSpec;
  /** The entries whose values are flows. */
  readonly flows: readonly string[];
  readonly start: string | undefined;
}

/** One column of data, or its rows with one label. */
export interface StreamData {
  /** Its key under `observe`. */
  readonly entry: string;
  readonly label: string | undefined;
  readonly name: string;
  readonly reports: readonly Report[];
  /** The usual days between reports. */
  readonly period: number;
  /** As it was read, up to its last report. */
  readonly series: Series;
}

export interface ObservedData {
  /** The date of day 0, in days since 1970, if anything gives it. */
  readonly origin: number | undefined;
  readonly streams: readonly StreamData[];
  readonly files: readonly { file: string; notes: string[] }[];
}

/** What a model gives for a column of data. */
export interface Measure {
  readonly value: Term;
  readonly isFlow: boolean;
  /** For each flow that is read: a register that holds its running total as of the previous report, and that total. */
  readonly totals: readonly (readonly [register: number, Term])[];
  /** The `k` or `sd` of the errors. It may read `expected`, the register of the value after any delay. */
  readonly spread?: { readonly term: Term; readonly expected: number };
  /** The shares that are reported after 0, 1, 2 and more days, at the current parameters. */
  readonly delay?: () => Float64Array;
  /** In the order of days 0 to 6. */
  readonly weekdays?: readonly Term[];
}

export interface Stream extends StreamData, Measure {
  readonly spec: ObservationSpec;
}

export function dataRequestOf({
  calibrate,
  model,
  parameters = {},
  run,
}: Definition): DataRequest | undefined {
  if (!calibrate) return undefined;
  const isFlow = (syntax: Syntax): boolean =>
    syntax.kind === 'name'
      ? Object.hasOwn(model.transitions, syntax.name) &&
        !Object.hasOwn(parameters, syntax.name) &&
        !model.compartments.includes(syntax.name)
      : 'operands' in syntax && syntax.name !== 'total' && syntax.operands.some(isFlow);
  const flows = Object.keys(calibrate.observe).filter((entry) =>
    isFlow(parseExpression(calibrate.observe[entry].value, ['calibrate', 'observe', entry, 'value'])),
  );
  return { calibrate, flows, start: run.start };
}

export function keyOfData(request: DataRequest): string {
  return `observed ${JSON.stringify(request)}`;
}

export function observedIn(definition: Definition, inputs: Inputs): ObservedData | undefined {
  const request = dataRequestOf(definition);
  return request && (inputs.get(keyOfData(request)) as ObservedData | undefined);
}

/** Binds the expressions of one stream. In them, the name of a transition is its flow since the previous report. */
class StreamScope implements Scope {
  readonly totals = new Map<string, readonly [register: number, Term]>();
  readonly functions: Scope['functions'];
  countsPeople = false;
  /** Set once the value is bound, for the settings that may mention it. */
  expected: number | undefined;
  private readonly model: Model;
  private readonly label: string | undefined;

  constructor(model: Model, label?: string) {
    this.model = model;
    this.label = label;
    this.functions = model.layout.functions;
  }

  names(): string[] {
    return [...this.model.layout.names(), ...this.model.transitions.map(({ name }) => name)];
  }

  lookUp(name: string, site: Site, given?: readonly string[]): Term | undefined {
    const { layout, compartments, transitions } = this.model;
    const { parameters, states } = layout;
    if (parameters.names().includes(name))
      return this.label === undefined
        ? layout.lookUp(name, site, given)
        : this.parameterFor(this.label, name, site, given);
    const labels = this.label === undefined ? given : [...(given ?? []), this.label];
    if (compartments.includes(name)) this.countsPeople = true;
    if (states.includes(name) || name === 'N') return layout.lookUp(name, site, labels);
    if (name === 'value' && this.expected !== undefined) return register(this.expected);
    if (!transitions.some((each) => each.name === name)) return layout.lookUp(name, site, given);
    const key = JSON.stringify([name, labels]);
    const [previous, total] = this.totals.get(key) ?? [
      parameters.registers.allocate(),
      layout.functions.get('total')?.(
        [{ kind: 'name', name, labels: labels && [...labels], offset: site.offset ?? 0 }],
        site,
      ) as Term,
    ];
    this.totals.set(key, [previous, total]);
    return operate('-', total, register(previous));
  }

  /** The term of what is observed. */
  value(expression: Expression, path: Path): Term {
    const term = bind(expression, this, path);
    if (this.countsPeople && this.totals.size > 0)
      fail(path, 'this mixes people in a compartment with a flow of people', 'Observe one or the other.');
    return term;
  }

  /** A parameter as the people with a label have it. */
  private parameterFor(label: string, name: string, site: Site, given?: readonly string[]): Term {
    const { parameters } = this.model.layout;
    const term = parameters.lookUp(name, site, given) as Term;
    const selection = parameters.dimensions.select([[label, site]]);
    if (dimensionsOf(term, parameters).some((d) => !selection[d]))
      fail(
        site,
        `"${name}" differs among the people labelled "${label}"`,
        'Use it in a share of a transition, and observe where that leads.',
      );
    return termAt(term, parameters.dimensions.strataOf(selection)[0], parameters);
  }
}

/** An expression that is observed as it stands. */
export function measureOf(model: Model, expression: string): Measure {
  const scope = new StreamScope(model);
  const value = scope.value(expression, []);
  return { value, isFlow: scope.totals.size > 0, totals: [...scope.totals.values()] };
}

export function streamsOf(
  { observe }: CalibrateSpec,
  { streams, origin }: ObservedData,
  model: Model,
  warn: Warn,
): Stream[] {
  const known = streams.filter(({ entry, label }) => {
    const path = ['calibrate', 'observe', entry, 'by'];
    try {
      return label === undefined || model.layout.lookUp('N', { path }, [label]);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warn(
        findingAt(
          path,
          `the rows labelled "${label}" are left out, as nobody has that label`,
          error.problem.fix,
        ),
      );
      return false;
    }
  });
  const lost = Object.keys(observe).find((entry) => !known.some((stream) => stream.entry === entry));
  if (lost !== undefined)
    fail(
      ['calibrate', 'observe', lost, 'by'],
      'no label in this column is one of the population',
      'Give the groups the labels of the file.',
    );
  return known.map((data) => streamOf(data, observe[data.entry], model, origin));
}

function streamOf(data: StreamData, spec: ObservationSpec, model: Model, origin: number | undefined): Stream {
  const path = ['calibrate', 'observe', data.entry];
  const { parameters } = model.layout;
  const scope = new StreamScope(model, data.label);
  const value = scope.value(spec.value, [...path, 'value']);
  const isFlow = scope.totals.size > 0;
  const isDaily = (spec.delay ?? spec.weekdays) !== undefined;
  if (isDaily && isFlow && 'tested' in spec && data.period > 1)
    fail(
      [...path, 'value'],
      'with a delay or weekdays, the days of a report are added up, and shares do not add up',
      'Observe a state, such as I / N.',
    );
  const others = isDaily || !isFlow ? new StreamScope(model, data.label) : scope;
  const expected = (others.expected = parameters.registers.allocate());
  const [key, setting] = 'k' in spec ? ['k', spec.k] : 'sd' in spec ? ['sd', spec.sd] : [];
  const spread =
    key === undefined || setting === undefined
      ? undefined
      : { term: bind(setting, others, [...path, key]), expected };
  if (spec.weekdays && (origin === undefined || data.period > 1))
    fail(
      [...path, 'weekdays'],
      'a weekday pattern needs daily data with dates',
      'Remove it, or set run.start.',
    );
  const week = Array.isArray(spec.weekdays)
    ? spec.weekdays.map((each, i) => bind(each, others, [...path, 'weekdays', i]))
    : undefined;
  if (others !== scope && others.totals.size > 0)
    fail(
      path,
      'only the value can name a transition here',
      'In k or sd, write "value" for the expected report.',
    );
  return {
    ...data,
    spec,
    value,
    isFlow,
    totals: [...scope.totals.values()],
    spread,
    delay: spec.delay === undefined ? undefined : delayOf(spec.delay, [...path, 'delay'], parameters),
    // 1 January 1970 was a Thursday.
    weekdays: week?.map((_, day) => week[((((origin ?? 0) + day + 3) % 7) + 7) % 7]),
  };
}

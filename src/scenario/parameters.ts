import { DATE_PATTERN, parseDate } from '../base/dates.ts';
import { LIMITS } from '../base/limits.ts';
import { fail, type Path, type Site } from '../base/problem.ts';
import {
  type BulkSampler,
  bulkSamplerOf,
  type Distribution,
  momentsOf,
  type Sampler,
  samplerOf,
} from '../math/distribution.ts';
import { sum } from '../math/statistics.ts';
import { perGroup, type ValuesByLabel } from './by-label.ts';
import { Dimensions } from './dimensions.ts';
import { resolveDistribution } from './distributions.ts';
import { type Draws, stepName } from './draws.ts';
import { bind, type Expression, type Scope, withNames } from './expression/bind.ts';
import { type Formula, RegisterFile } from './expression/formula.ts';
import { refuseAsDate } from './expression/parse.ts';
import { constant, operate, readsOf, register, type Term } from './expression/term.ts';
import { type RandomWalk, walkSettings } from './random-walk.ts';
import { ANY, describeValue, type Range, whole } from './ranges.ts';
import type { ParameterSpec, RandomWalkSpec, SeriesFileSpec } from './schema/model.ts';
import type { Definition } from './schema/scenario.ts';
import { type Choice, expectDayZero, seriesInFile } from './series-file.ts';
import { Slots } from './slots.ts';
import {
  type Filling,
  type LabelledSeries,
  type LongTable,
  type Point,
  type Timetable,
  timetableOf,
} from './timetable.ts';

/** The register that holds `t`. */
export const TIME = 0;

export const DAYS_PER_DRAW = 192;

/** A timetable whose rows are copied to `width` registers from `register` on. Only one that `isWritten` follows slots. */
export interface SteppedInput extends Timetable {
  readonly register: number;
  readonly width: number;
  readonly isWritten: boolean;
  readonly interpolates: boolean;
}

/** A parameter that is drawn anew each day. Its register starts at the mean. */
export interface DailyInput {
  readonly register: number;
  readonly name: string;
  /** Always asked for DAYS_PER_DRAW values, so that a longer run begins with the shorter. */
  readonly fill: BulkSampler;
}

/** A value that each person of a network has of their own, drawn or worked out. Its register holds that of one person at a time. */
export interface PersonalInput {
  readonly register: number;
  /** The parameters that it comes from. */
  readonly names: readonly string[];
  readonly sample?: Sampler;
  readonly formula?: Formula;
}

/** A value that differs by label. Its register is a placeholder, which `termAt` replaces. */
export interface GroupedInput {
  readonly register: number;
  readonly values: () => ValuesByLabel;
}

export type Draw = (name: string, sample: Sampler) => number;

export interface ParameterSources {
  /** Draws a parameter for one replicate. Without it, such parameters take their means. */
  readonly draw?: Draw;
  /** Makes slots of the parameters that are drawn once per replicate, and of those that it names. */
  readonly slots?: readonly string[];
  /** Holds the parameters that are drawn daily at their means too. */
  readonly atMeans?: boolean;
  /** The parameters that have a column here count as drawn, whatever the scenario says of them. */
  readonly draws?: Draws;
  readonly series?: (spec: SeriesFileSpec) => LongTable;
}

/** The meaning of parameters, `t` and dates in one case. Each parameter is resolved when first used. */
export class Parameters implements Scope {
  readonly registers = new RegisterFile();
  readonly slots: Slots = new Slots(this.registers);
  readonly stepped: SteppedInput[] = [];
  readonly daily: DailyInput[] = [];
  readonly walks: RandomWalk[] = [];
  readonly draws: Draws | undefined;
  readonly grouped: GroupedInput[] = [];
  readonly personal: PersonalInput[] = [];
  /** The parameters that are drawn once per replicate: how, and the value that they have here. */
  readonly drawn = new Map<string, { sample: Sampler; mean: number; value: number }>();
  /** For each dated file, its last day and the gap before that. */
  readonly seriesEnds: { path: Path; day: number; gap: number }[] = [];
  /** The columns of files that may hold labels, and are not read. */
  readonly unreadColumns: { path: Path; column: string }[] = [];
  /** The date of day 0, in days since 1970. */
  readonly start: number | undefined;
  /** Those of the population, once it has been built. */
  dimensions: Dimensions = new Dimensions([]);
  readonly isCrossed: boolean;
  private readonly hasPeople: boolean;
  private readonly specs: ReadonlyMap<string, ParameterSpec>;
  private readonly compartments: readonly string[];
  private readonly days: Expression;
  private readonly sources: ParameterSources;
  private readonly terms = new Map<string, Term>();
  private readonly resolving: string[] = [];

  constructor(definition: Definition, sources: ParameterSources = {}) {
    this.specs = new Map(Object.entries(definition.parameters ?? {}));
    this.compartments = definition.model.compartments;
    this.sources = sources;
    this.draws = sources.draws;
    this.days = definition.run.days;
    this.isCrossed = 'dimensions' in definition.population;
    this.hasPeople = definition.population.type === 'network';
    this.registers.allocate();
    const { start } = definition.run;
    this.start = start === undefined ? undefined : dateOf(start, { path: ['run', 'start'] });
  }

  names(): string[] {
    return [...this.specs.keys()];
  }

  unused(): string[] {
    return this.names().filter((name) => !this.terms.has(name));
  }

  lookUp(name: string, site: Site, labels?: readonly string[]): Term | undefined {
    const spec = this.specs.get(name);
    if (spec !== undefined) {
      if (labels !== undefined)
        fail(site, `"${name}" is a parameter`, 'Only a compartment takes a label in brackets.');
      return this.terms.get(name) ?? this.resolve(name, spec, site);
    }
    if (this.compartments.includes(name) || name === 'N') {
      fail(
        site,
        `"${name}" counts people, and cannot be used here`,
        'Counts belong in rates, triggers and metrics.',
      );
    }
    if (name === 't') return register(TIME);
    if (!DATE_PATTERN.test(name)) return undefined;
    if (this.start === undefined)
      fail(site, 'a date needs to know when day 0 is', 'Set run.start, such as 2020-03-01.');
    return constant(dateOf(name, site) - this.start);
  }

  /** The names that stand for one number throughout a run. */
  fixedScope(): Scope {
    return {
      names: () => this.names(),
      lookUp: (name, site, labels) => {
        const term = this.lookUp(name, site, labels);
        if (term === undefined || this.slots.isFixed(term)) return term;
        if (this.grouped.some((input) => readsOf(term).has(input.register)))
          fail(
            site,
            `"${name}" varies by label, and this must be one fixed number`,
            'Write an entry for each label, with "in".',
          );
        if (this.personal.some((input) => readsOf(term).has(input.register)))
          fail(
            site,
            `"${name}" differs from person to person, and this must be one fixed number`,
            'Use it in a rate, a share, a factor or a probability, or with fixed numbers as the whole of "after".',
          );
        fail(site, `"${name}" varies, and this must be one fixed number`, 'Use a parameter that is fixed.');
      },
    };
  }

  /** The value of a setting that cannot change during a run. `names` adds to what it may mention. */
  number(expression: Expression, path: Path, range: Range, names: Record<string, Term> = {}): number {
    const exact =
      typeof expression === 'number'
        ? expression
        : this.slots.use(bind(expression, withNames(this.fixedScope(), names), path));
    const rounded = Math.round(exact);
    // 0.07 * 100 is meant to be whole.
    const value = range.whole && Math.abs(exact - rounded) < 1e-9 ? rounded : exact;
    if (!(value >= range.least && value <= range.greatest) || (range.whole && value !== rounded)) {
      const blamed = this.blame(expression, path);
      const subject = blamed === path ? 'the value' : path.join('.');
      fail(blamed, `${subject} is ${describeValue(value)}`, `It must be ${range.text}.`);
    }
    return value;
  }

  /** A day or a date. Here alone, 15/3/20 cannot be meant as two divisions. */
  day(expression: Expression, path: Path): number {
    const text = String(expression).trim();
    if (/^\d\d?([/-])\d\d?\1\d\d$/.test(text)) refuseAsDate(text, { path });
    return this.number(expression, path, ANY);
  }

  distribution(spec: Distribution<Expression>, path: Path): Distribution {
    return resolveDistribution(spec, path, (...setting) => this.number(...setting));
  }

  /** The path that an error should point at: the parameter's, if the expression is only its name. */
  blame(expression: Expression, path: Path): Path {
    const name = String(expression).trim();
    const spec = this.specs.get(name);
    if (spec === undefined) return path;
    return typeof spec === 'string' ? this.blame(spec, ['parameters', name]) : ['parameters', name];
  }

  /** The values of the fixed parameters whose names occur in a text. */
  valuesMentionedIn(text: string): number[] {
    const words = new Set(text.match(/\p{L}[\p{L}\p{N}_]*(?![\p{L}\p{N}_]|":)/gu));
    return this.names().flatMap((name) => {
      const spec = this.specs.get(name);
      const isFile = typeof spec === 'object' && 'file' in spec;
      const term = words.has(name) && !isFile ? this.lookUp(name, { path: ['parameters', name] }) : undefined;
      return term && this.slots.isFixed(term) ? [this.slots.use(term)] : [];
    });
  }

  /** Every parameter that is one number throughout a run. */
  fixedValues(): Record<string, number> {
    const entries = this.names().flatMap((name): [string, number][] => {
      const term = this.lookUp(name, { path: ['parameters', name] });
      return term && this.slots.isFixed(term) ? [[name, this.slots.peek(term)]] : [];
    });
    return Object.fromEntries(entries);
  }

  /** A term for values that differ by label. They are made when first needed. */
  byLabel(make: () => ValuesByLabel): Term {
    let values: ValuesByLabel | undefined;
    const input = { register: this.registers.allocate(NaN), values: () => (values ??= make()) };
    this.grouped.push(input);
    return register(input.register);
  }

  /** The values in a file. Also gives its points, in days of the run, by the first stratum of their labels. */
  series(
    spec: SeriesFileSpec,
    path: Path,
    filling: Filling,
  ): { term: Term } & Pick<LabelledSeries, 'series' | 'dimensions'> {
    const table = this.sources.series?.(spec) ?? { file: spec.file, isDated: false, points: [], columns: [] };
    const { dimensions, series, isTimeless, choose } = seriesInFile(this, table, spec, path, filling);
    const all = [...series.values()];
    return isTimeless
      ? { dimensions, series: new Map(), term: choose((column) => constant(all[column][0].value)) }
      : { dimensions, series, term: this.stepping(() => all, filling, false, choose) };
  }

  private resolve(name: string, spec: ParameterSpec, site: Site): Term {
    const { resolving } = this;
    if (resolving.includes(name)) {
      const cycle = [...resolving.slice(resolving.indexOf(name)), name].join(' -> ');
      fail(
        site,
        `parameters depend on each other in a cycle: ${cycle}`,
        'Give one of them a value of its own.',
      );
    }
    if (resolving.length >= LIMITS.nesting) {
      fail(site, `parameters refer to each other more than ${LIMITS.nesting} deep`, 'Shorten the chain.');
    }
    const path = ['parameters', name];
    resolving.push(name);
    let term = this.slots.once(() => this.termOf(name, spec, path));
    if (this.sources.slots?.includes(name) && !this.drawn.has(name))
      term = this.slots.add(name, this.slots.peek(term));
    resolving.pop();
    const check = (): void => {
      if (!Number.isNaN(this.slots.peek(term))) return;
      fail(
        path,
        'the value is not a number (NaN)',
        'Look for 0 / 0, or the root or logarithm of a negative number.',
      );
    };
    if (this.slots.isFixed(term)) {
      check();
      if (term.kind === 'operation') this.slots.onChange(check);
    }
    this.terms.set(name, term);
    return term;
  }

  private termOf(name: string, spec: ParameterSpec, path: Path): Term {
    const column = this.draws?.columns.get(name);
    if (column) {
      if (typeof spec === 'object' && !('distribution' in spec && spec.every !== 'day'))
        fail(
          path,
          `the draws have one value of "${name}" for each replicate, and this is not one number`,
          'Remove that column, or rename the parameter.',
        );
      return this.drawing(name, (random) => column[random.below(column.length)], sum(column) / column.length);
    }
    if (typeof spec !== 'object') return bind(spec, this, path);
    if ('random_walk' in spec) return this.walking(name, spec, path);
    const filling = 'interpolate' in spec && spec.interpolate ? 'interpolate' : 'hold';
    if ('steps' in spec) return this.stepping(() => [this.steps(spec.steps, [...path, 'steps'])], filling);
    if ('file' in spec) return this.series(spec, path, filling).term;
    if ('per_group' in spec) {
      const entries = Object.entries(spec.per_group).map(
        ([key, value]) => [key, bind(value, this, [...path, 'per_group', key])] as const,
      );
      const otherwise =
        spec.default === undefined ? undefined : bind(spec.default, this, [...path, 'default']);
      return this.byLabel(() => perGroup(entries, otherwise, this.dimensions, [...path, 'per_group']));
    }
    const distribution = this.distribution(spec, path);
    const { mean } = momentsOf(distribution);
    if (mean === Infinity)
      fail(path, 'this distribution has no finite mean', 'Add a cutoff, or raise the exponent above 2.');
    if (spec.every === 'person') {
      if (!this.hasPeople)
        fail(
          [...path, 'every'],
          'only the people of a network have values of their own',
          'In a counted population, add a dimension, and give a value for each label with per_group.',
        );
      const input = {
        register: this.registers.allocate(mean),
        names: [name],
        sample: samplerOf(distribution),
      };
      this.personal.push(input);
      return register(input.register);
    }
    if (spec.every === 'day') {
      if (this.sources.atMeans) return constant(mean);
      const input = { register: this.registers.allocate(mean), name, fill: bulkSamplerOf(distribution) };
      this.daily.push(input);
      return register(input.register);
    }
    return this.drawing(name, samplerOf(distribution), mean);
  }

  private drawing(name: string, sample: Sampler, mean: number): Term {
    const value = this.sources.draw?.(name, sample) ?? mean;
    this.drawn.set(name, { sample, mean, value });
    return this.sources.slots ? this.slots.add(name, value) : constant(value);
  }

  private walking(name: string, spec: RandomWalkSpec, path: Path): Term {
    const lastDay = this.number(this.days, ['run', 'days'], whole(1, LIMITS.days));
    const means = [NaN];
    for (let column; (column = this.draws?.columns.get(stepName(name, means.length)));)
      means.push(sum(column) / column.length);
    const settings = { first: NaN, sd: NaN, days: [0] };
    const term = this.stepping(() => {
      Object.assign(settings, walkSettings(spec, path, lastDay, this));
      let value = settings.first;
      return [settings.days.map((day, step) => ({ day, value: (value = means[step] || value) }))];
    }, 'hold');
    if (!this.sources.atMeans)
      this.walks.push({ name, settings, input: this.stepped[this.stepped.length - 1] });
    return term;
  }

  private steps(steps: Record<string, Expression>, path: Path): Point[] {
    const pairs = Object.entries(steps)
      .map(([key, value]) => ({
        key,
        day: this.day(key, [...path, key]),
        value: this.number(value, [...path, key], ANY),
      }))
      .sort((a, b) => a.day - b.day);
    const repeated = pairs.find(({ day }, i) => day === pairs[i - 1]?.day);
    if (repeated) fail([...path, repeated.key], `day ${repeated.day} has two values`, 'Remove one.');
    expectDayZero(pairs, path, '');
    return pairs;
  }

  /** `choose` picks among the series, given the term for each. */
  private stepping(
    seriesOf: () => readonly (readonly Point[])[],
    filling: Filling,
    isWritten = true,
    choose: Choice = (termIn) => termIn(0),
  ): Term {
    let first: number | undefined;
    const make = (): SteppedInput => {
      const { days, values } = timetableOf(seriesOf(), filling);
      const width = values.length / days.length;
      first ??= this.registers.allocateMany(width);
      for (let i = 0; i < width; i++) this.registers.values[first + i] = values[i];
      return { register: first, width, days, values, isWritten, interpolates: filling === 'interpolate' };
    };
    const input = this.slots.following(make, ({ days }) => days.length);
    this.stepped.push(input);
    const at = (column: number): Term => register(input.register + column);
    if (filling !== 'interpolate') return choose(at);
    const count = input.width / 2 - 1;
    const share = operate('/', operate('-', register(TIME), at(2 * count)), at(2 * count + 1));
    const rise = choose((column) => at(count + column), false);
    return operate('+', choose(at), operate('*', rise, share));
  }
}

function dateOf(text: string, site: Site): number {
  return (
    parseDate(text) ?? fail(site, `"${text}" is not a date`, 'Write year-month-day, such as 2020-03-01.')
  );
}

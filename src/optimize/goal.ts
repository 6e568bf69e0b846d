/** The objective and the constraints. Each becomes a metric, so that the engines measure it and `run` shows it. */
import { fail, type Finding, InputError, mention, type Path } from '../base/problem.ts';
import { suggest } from '../base/suggest.ts';
import { infectionsIn } from '../model/default-metrics.ts';
import { compileMetrics } from '../model/metrics.ts';
import { parseExpression, type Syntax } from '../scenario/expression/parse.ts';
import { between } from '../scenario/ranges.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import type { Question } from './question.ts';
import type { Objective } from './result.ts';

type MetricSpecs = NonNullable<Definition['metrics']>;

export interface Constraint {
  readonly text: string;
  readonly metric: string;
  /** A number, or another metric. */
  readonly limit: number | string;
  /** 1 if the metric must be above the limit, and -1 if below. */
  readonly side: number;
  readonly isStrict: boolean;
}

export interface Goal {
  readonly objective: Objective;
  /** Turns the objective into a cost, of which less is better. */
  readonly sign: number;
  readonly constraints: readonly Constraint[];
  /** The scenario's own, and those that the goal adds. */
  readonly metrics: MetricSpecs;
  readonly proportions: ReadonlySet<string>;
}

export function goalOf(question: Question): Goal {
  const { spec, kind, simulation } = question;
  const gauges = new Gauges(question);
  if (spec.minimize !== undefined && spec.maximize !== undefined)
    fail(['optimize', 'maximize'], 'there are two objectives', 'Keep one, and make the other a constraint.');
  if (kind === 'vary' && (spec.minimize ?? spec.maximize) === undefined) {
    const fix = `Give "minimize" or "maximize" under "optimize", or use ${mention('minimize')} or ${mention('maximize')}.`;
    fail({ path: ['optimize', 'vary'], onKey: true }, 'nothing says what makes a setting good', fix);
  }
  const goal = spec.maximize === undefined ? 'minimize' : 'maximize';
  const infections = infectionsIn(simulation.experiment.model).text;
  const expression =
    spec[goal] ??
    simulation.experiment.metrics.list.find(({ text }) => text === infections)?.name ??
    infections;
  const name = spec[goal] === undefined ? 'infections' : 'objective';
  const metric = gauges.add(expression, ['optimize', goal], name);
  const { subject_to: written = [] } = spec;
  const constraints = [written].flat().map((text, i) => {
    const path = ['optimize', 'subject_to', ...(Array.isArray(written) ? [i] : [])];
    return constraintOf(text, path, i + 1, gauges);
  });
  const { metrics, proportions } = gauges;
  const sign = goal === 'minimize' ? 1 : -1;
  const quantile = quantileOf(question, proportions.has(metric));
  const objective: Objective = { goal, expression, metric, ...(quantile !== undefined && { quantile }) };
  return { objective, sign, constraints, metrics, proportions };
}

function quantileOf({ spec, simulation }: Question, isProportion: boolean): number | undefined {
  if (spec.quantile === undefined) return undefined;
  const path = ['optimize', 'quantile'];
  const level = simulation.parameters.number(spec.quantile, path, {
    ...between(0.001, 0.999),
    text: 'between 0.001 and 0.999, such as 0.95',
  });
  if (!simulation.isRandom)
    fail(
      path,
      'nothing is random, so the objective has one value',
      'Remove it, or give an uncertain parameter a distribution.',
    );
  if (isProportion)
    fail(
      path,
      'the objective is a condition, whose quantiles are only yes or no',
      'Remove it, to judge by how often it holds.',
    );
  return level;
}

function constraintOf(text: string, path: Path, number: number, gauges: Gauges): Constraint {
  const syntax = parseExpression(text, path);
  const before = text.slice(0, syntax.offset);
  const isBracketed = before.split('(').length > before.split(')').length;
  if (syntax.kind !== 'operator' || !/^[<>]=?$/.test(syntax.name) || isBracketed) {
    const fix =
      'Write one comparison by <, <=, > or >=, such as peak(I) <= 500, and list any others separately.';
    fail(path, 'a constraint must set an upper or a lower limit', fix);
  }
  // Leading spaces keep the columns of errors right.
  const after = text.slice(syntax.offset + syntax.name.length).padStart(text.length);
  const isTurned = Number.isFinite(Number(before));
  const [left, right] = isTurned ? [after, before] : [before, after];
  return {
    text,
    metric: gauges.add(left, path, `constraint_${number}`),
    limit: Number.isFinite(Number(right)) ? Number(right) : gauges.add(right, path, `limit_${number}`),
    side: syntax.name.startsWith('>') === isTurned ? -1 : 1,
    isStrict: !syntax.name.endsWith('='),
  };
}

export function refuseUndefined({ objective: { goal, expression } }: Goal, when: string): never {
  const fix = 'Check that what it waits for can happen within run.days.';
  fail(['optimize', goal], `${expression} has no value ${when}`, fix);
}

/** `name`, or the first of name_2, name_3 and so on that is free. */
export function unusedName(name: string, taken: readonly string[]): string {
  let candidate = name;
  for (let number = 2; taken.includes(candidate); number++) candidate = `${name}_${number}`;
  return candidate;
}

/** Adds metrics for expressions that may name other metrics, by spelling those out. */
class Gauges {
  readonly metrics: MetricSpecs;
  readonly proportions: Set<string>;
  private readonly own: MetricSpecs;
  private readonly question: Question;

  constructor(question: Question) {
    const { list } = question.simulation.experiment.metrics;
    this.question = question;
    this.own =
      question.subject.definition.metrics ?? Object.fromEntries(list.map(({ name, text }) => [name, text]));
    this.metrics = { ...this.own };
    this.proportions = new Set(list.filter(({ isProportion }) => isProportion).map(({ name }) => name));
  }

  /** The name of a metric that holds this expression. */
  add(text: string, path: Path, fallbackName: string): string {
    const trimmed = text.trim();
    if (Object.hasOwn(this.own, trimmed)) return trimmed;
    const syntax = parseExpression(text, path);
    const mentions = this.mentionsIn(syntax, path).sort((a, b) => b.offset - a.offset);
    const replacing = (by: (name: string) => string): string =>
      mentions.reduce(
        (whole, { name, offset }) => whole.slice(0, offset) + by(name) + whole.slice(offset + name.length),
        text,
      );
    // Stand-ins of the same length leave any mistake in its column.
    this.compile(
      replacing((name) => '1'.padEnd(name.length)),
      path,
    );
    const spelledOut = replacing((name) => {
      const spec = this.own[name];
      if (typeof spec !== 'object') return `(${spec})`;
      return spec.when === undefined ? `(${spec.value})` : `((${spec.when}) ? (${spec.value}) : 0 / 0)`;
    }).trim();
    const name = unusedName(syntax.kind === 'name' ? trimmed : fallbackName, Object.keys(this.metrics));
    this.metrics[name] = spelledOut;
    if (this.compile(spelledOut, path)) this.proportions.add(name);
    return name;
  }

  private mentionsIn(syntax: Syntax, path: Path): { name: string; offset: number }[] {
    const { parameters, experiment } = this.question.simulation;
    if (syntax.kind === 'name') {
      const { name, offset } = syntax;
      if (Object.hasOwn(this.own, name)) return [syntax];
      const known = [...experiment.model.layout.names(), 'pi', 'true', 'false'];
      if (known.includes(name) || /^\d/.test(name)) return [];
      const fix = suggest(name, [...Object.keys(this.own), ...parameters.names()]);
      fail({ path, offset }, `there is no metric or parameter "${name}"`, fix);
    }
    const isReducer =
      syntax.kind === 'call' &&
      /^(peak|peak_day|final|at|first_day|integral|total|person_days)$/.test(syntax.name);
    return 'operands' in syntax && !isReducer
      ? syntax.operands.flatMap((each) => this.mentionsIn(each, path))
      : [];
  }

  /** Checks an expression, and says whether it is a condition. */
  private compile(text: string, path: Path): boolean {
    const { subject, simulation } = this.question;
    const { model, days } = simulation.experiment;
    try {
      const metrics = { ...this.own, [unusedName('text', Object.keys(this.own))]: text };
      const { list } = compileMetrics({ ...subject.definition, metrics }, model, days, () => undefined);
      return list[list.length - 1].isProportion;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { cause, fix, site }: Finding = error.problem;
      return fail({ path, offset: site?.offset }, cause, fix);
    }
  }
}

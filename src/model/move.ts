/** The intervention that moves people to other compartments or labels, as vaccination does. */
import { countOf, formatNumber } from '../base/format.ts';
import { LIMITS } from '../base/limits.ts';
import { fail, findingAt, type Path, type Warn } from '../base/problem.ts';
import { sum } from '../math/statistics.ts';
import { listed } from '../scenario/dimensions.ts';
import { bind, type Expression } from '../scenario/expression/bind.ts';
import { constant, operate, readsOf, type Term } from '../scenario/expression/term.ts';
import { between, PROBABILITY } from '../scenario/ranges.ts';
import type { InterventionSpec } from '../scenario/schema/interventions.ts';
import type { SeriesFileSpec } from '../scenario/schema/model.ts';
import { type Coefficient, personalCoefficientOf, personalTermOf } from './coefficient.ts';
import { compartmentsIn } from './expansion.ts';
import { type Common, exactlyOne } from './intervention.ts';
import { type Layout, WITH_STATE } from './layout.ts';
import { dimensionsOf, dimensionsOfTotal } from './per-group.ts';
import { type Branch, branchesOf, checkShares } from './transition.ts';

export interface Move extends Common {
  readonly type: 'move';
  readonly from: readonly number[];
  /** None if people keep their compartment. */
  readonly branches: readonly Branch[];
  /** By stratum, where its people go. */
  readonly becomes?: Int32Array;
  /** A number of people, or with `isShare` a share of the eligible. Absent if it names nodes. */
  readonly people?: Coefficient;
  readonly isShare: boolean;
  readonly isDaily: boolean;
  /** Whether results say how many it could not move. Results of other moves keep the columns of stored runs. */
  readonly reportsUnmet: boolean;
  readonly nodes?: readonly (string | number)[];
  readonly order: 'random' | 'degree' | 'acquaintance';
  /**
   * One for each combination of labels that has a number of its own. Each has its strata in lists, in order of
   * priority. Everyone in a list has the same chance.
   */
  readonly batches: readonly (readonly (readonly number[])[])[];
}

type MoveSpec = Extract<InterventionSpec, { type: 'move' }>;

/** Whom a move takes, and where to. */
export function routeOf(
  spec: MoveSpec,
  common: Common,
  layout: Layout,
): Pick<Move, 'from' | 'branches' | 'becomes' | 'strata'> {
  const { name, path } = common;
  const { compartments } = layout;
  const from = compartmentsIn(spec.from, compartments, [...path, 'from']);
  if (spec.to === undefined && spec.becomes === undefined)
    fail({ path, onKey: true }, '"to" is missing', 'Add "to", or "becomes" to change a label.');
  const becomes =
    spec.becomes === undefined ? undefined : layout.becoming(spec.becomes, [...path, 'becomes']);
  const strata =
    becomes && spec.to === undefined
      ? Array.from(becomes, (target, s) => target !== s && common.strata?.[s] !== false)
      : common.strata;
  if (strata?.includes(true) === false)
    fail(
      [...path, 'becomes'],
      'everyone that this is for has these labels already',
      'Change "in" or "becomes".',
    );
  const branches = branchesOf(spec.to, name, layout, [...path, 'to'], { strata });
  if (branches.length === 1 && from.includes(branches[0].to) && !becomes) {
    const own = compartments[branches[0].to];
    fail([...path, 'to'], `this leads from ${own} back to ${own}`, 'Lead it to another compartment.');
  }
  if (branches.length > 0) checkShares({ branches, path }, layout);
  return { from, branches, becomes, strata };
}

export function moveOf(spec: MoveSpec, common: Common, layout: Layout, warn: Warn): Move {
  const { name, path } = common;
  const { context, parameters } = layout;
  const { dimensions } = parameters;
  const { from, branches, becomes, strata } = routeOf(spec, common, layout);
  const key = exactlyOne(spec, ['per_day', 'count', 'share', 'nodes'], path);
  const { order = 'random', nodes } = spec;
  if (!context.onNetwork && (nodes || order === 'degree' || order === 'acquaintance')) {
    fail(
      [...path, nodes ? 'nodes' : 'order'],
      'this needs a network',
      nodes ? 'Give a count.' : 'Use random, or a list of labels in order of priority.',
    );
  }
  if (nodes && spec.order !== undefined)
    fail({ path: [...path, 'order'], onKey: true }, 'named nodes all move at once', 'Remove "order".');

  const where = [...path, key];
  const written = spec.per_day ?? spec.count ?? spec.share ?? 0;
  const isShare = key === 'share';
  const amount =
    typeof written === 'object'
      ? dosesOf(written, { ...common, strata }, layout, warn)
      : amountOf(written, isShare, spec, layout, where);
  const check = {
    path: typeof written === 'object' ? where : parameters.blame(written, where),
    range: isShare ? PROBABILITY : between(0, LIMITS.people),
    label: `the ${isShare ? 'share' : 'number'} that ${name} moves`,
  };
  const varying = isShare ? dimensionsOf(amount, parameters) : dimensionsOfTotal(amount, parameters, where);
  if (!isShare && varying.length > 0 && layout.variationOf(readsOf(amount)) & WITH_STATE)
    fail(
      where,
      "each label gets this number in full, but the counts in it are not that label's own",
      'For a part of each label, use "share" or a transition. Or write a move for each label.',
    );
  const priority =
    typeof order === 'string'
      ? []
      : listed(order, [...path, 'order']).map((label) => dimensions.maskOf(dimensions.select([label])));
  const batches = new Map<number, number[][]>();
  for (let s = 0; s < dimensions.count; s++) {
    if (strata?.[s] === false) continue;
    const lists = batches.get(dimensions.firstLike(s, varying)) ?? [...priority, []].map((): number[] => []);
    lists.at(priority.findIndex((mask) => mask[s]))?.push(s);
    batches.set(dimensions.firstLike(s, varying), lists);
  }
  const coverage = varying.length > 0 ? { strata, otherwise: 0 } : undefined;
  return {
    ...common,
    type: 'move',
    from,
    branches,
    becomes,
    strata,
    people: nodes ? undefined : personalCoefficientOf(amount, layout, check, coverage),
    isShare,
    isDaily: key === 'per_day',
    reportsUnmet:
      !isShare &&
      !nodes &&
      (parameters.isCrossed ||
        typeof written === 'object' ||
        varying.length > 0 ||
        from.length > 1 ||
        branches.length !== 1 ||
        Boolean(becomes)),
    nodes,
    order: typeof order === 'string' ? order : 'random',
    batches: [...batches.values()].map((lists) => lists.filter(({ length }) => length > 0)),
  };
}

/** A percentage is of the living whom the move covers, unless it is given as `share`. */
function amountOf(written: Expression, isShare: boolean, spec: MoveSpec, layout: Layout, path: Path): Term {
  if (/\.(csv|tsv|txt)(\.gz)?$/i.test(String(written)))
    fail(path, 'this looks like a file', `Write {file: ${written}}.`);
  const percent = /^(.*)%$/s.exec(String(written).trim())?.[1];
  if (percent === undefined)
    return isShare
      ? personalTermOf(written, layout, path)
      : bind(written, layout.scopeWithin('labels'), path);
  const share = operate(
    '/',
    isShare ? personalTermOf(percent, layout, path) : bind(percent, layout, path),
    constant(100),
  );
  const labels = spec.in === undefined ? [] : listed(spec.in, path);
  return isShare
    ? share
    : operate('*', share, layout.countOf(-1, layout.parameters.dimensions.select(labels)));
}

/** A row of the table is the people to move on its day. Warns of those that never will be. */
function dosesOf(
  spec: SeriesFileSpec,
  { name, path, schedule, strata }: Common,
  layout: Layout,
  warn: Warn,
): Term {
  const where = [...path, 'per_day'];
  const { term, series, dimensions: varying } = layout.parameters.series(spec, where, 'zero');
  const { dimensions } = layout.parameters;
  const covered = new Set(
    strata?.flatMap((isCovered, s) => (isCovered ? [dimensions.firstLike(s, varying)] : [])),
  );
  const points = [...series].flatMap(([stratum, own]) => own.map((point) => ({ ...point, stratum })));
  const [first, end] = [Math.max(0, schedule.start), Math.min(schedule.end, layout.context.days)];
  const reasons: [string, string, (point: (typeof points)[number]) => boolean][] = [
    [
      'are for labels that it does not cover',
      'Widen "in", or choose rows with "where".',
      ({ stratum }) => Boolean(strata) && !covered.has(stratum),
    ],
    [
      `are dated before day ${formatNumber(first)}`,
      'Start sooner, or put those people under initial.',
      ({ day }) => day < first,
    ],
    [
      `are dated day ${formatNumber(end)} or later`,
      'To move them too, let it and the run go on longer.',
      ({ day }) => day >= end,
    ],
  ];
  reasons.forEach(([reason, fix], i) => {
    const left = points.filter((point) => reasons.findIndex(([, , holds]) => holds(point)) === i);
    const people = sum(left.map(({ value }) => value));
    const cause = `${name} leaves out ${formatNumber(people, 12)} of the ${formatNumber(sum(points.map(({ value }) => value)), 12)} in ${spec.file}, which ${reason}`;
    if (people > 0) warn(findingAt(where, cause, fix));
  });
  const days = [...new Set(points.map(({ day }) => day))].sort((a, b) => a - b);
  const gaps = days.length === 0 ? 0 : days[days.length - 1] - days[0] + 1 - days.length;
  if (2 * gaps > days.length)
    warn(
      findingAt(
        where,
        `each row of ${spec.file} is for its own day alone, and nobody is moved on the ${countOf(gaps, 'day')} between them`,
        'For a daily number that holds until the next row, read the file as a parameter, and name that here.',
      ),
    );
  return term;
}

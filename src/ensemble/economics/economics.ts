/** Compares the variants at each point of the sweep by cost and loss, over replicates that share their draws. */
import { cached } from '../../base/cached.ts';
import { formatNumber } from '../../base/format.ts';
import type { Problem } from '../../base/problem.ts';
import { type Estimate, isAlike, meanAndSd, student975, sum } from '../../math/statistics.ts';
import { pairedCount } from '../merging/compare.ts';
import { summarise } from '../merging/summarise.ts';
import type { CaseResult } from '../result.ts';
import { standingsOf } from './frontier.ts';
import type { Decision, Economics, EconomicsSettings } from './result.ts';

const CURVE_STEPS = 60;

/** A variant's cost and loss in each replicate. */
interface Sample {
  readonly name: string;
  readonly cost: Float64Array;
  readonly loss: Float64Array;
}

interface Randomness {
  readonly isRandom: boolean;
  readonly hasChance: boolean;
}

export function economicsOf(cases: readonly CaseResult[], warn: (problem: Problem) => void): Economics[] {
  const byPoint = new Map<string, CaseResult[]>();
  for (const each of cases) cached(byPoint, JSON.stringify(each.description.point), () => []).push(each);
  return [...byPoint.values()].flatMap((rivals) => {
    const { economics: settings } = rivals[0].description;
    if (!settings || rivals.length < 2) return [];
    const samples = samplesOf(rivals, settings);
    const [kept, all] = [samples[0].cost.length, pairedCount(rivals)];
    if (kept < all)
      warn({
        cause: `the economics leave out ${formatNumber(all - kept)} of ${formatNumber(all)} replicates, in which a variant has no ${settings.cost} or no ${settings.loss}`,
        fix: 'That can favour a variant. Define both metrics in every replicate.',
        place: { path: 'economics' },
      });
    return kept > 0 ? [analyse(rivals, samples, settings)] : [];
  });
}

function samplesOf(rivals: readonly CaseResult[], { cost, loss }: EconomicsSettings): Sample[] {
  const columns = rivals.flatMap(({ values }) => [values[cost], values[loss]]);
  const kept = Int32Array.from({ length: pairedCount(rivals) }, (_, i) => i).filter((i) =>
    columns.every((column) => !Number.isNaN(column[i % column.length])),
  );
  const paired = (column: Float64Array): Float64Array =>
    Float64Array.from(kept, (i) => column[i % column.length]);
  return rivals.map(({ name, values }) => ({ name, cost: paired(values[cost]), loss: paired(values[loss]) }));
}

function analyse(
  rivals: readonly CaseResult[],
  samples: readonly Sample[],
  settings: EconomicsSettings,
): Economics {
  const { threshold } = settings;
  const isRandom = rivals.some(({ description }) => description.isRandom);
  const randomness = { isRandom, hasChance: rivals.some(({ description }) => description.hasChance) };
  const [first] = samples;
  const n = first.cost.length;
  const points = samples.map(({ name, cost, loss }) => ({ name, cost: sum(cost) / n, loss: sum(loss) / n }));
  const standings = standingsOf(points);
  const variants = samples.map(({ name, cost, loss }, v) => {
    const added = cost.map((value, i) => value - first.cost[i]);
    const averted = loss.map((value, i) => first.loss[i] - value);
    const benefits =
      threshold === undefined ? undefined : averted.map((value, i) => threshold * value - added[i]);
    return {
      name,
      added_cost: summarise(added, { isRandom }),
      loss_averted: summarise(averted, { isRandom }),
      ...standings[v],
      net_benefit: benefits && summarise(benefits, { isRandom }),
    };
  });
  const spread = (key: 'cost' | 'loss'): number =>
    Math.max(...points.map((point) => point[key])) - Math.min(...points.map((point) => point[key]));
  const steepest = Math.max(0, ...standings.map(({ icer = 0 }) => icer));
  const reach = threshold
    ? Math.max(3 * threshold, Math.min(1.5 * steepest, 12 * threshold))
    : 2 * steepest || (spread('loss') > 0 && (2 * spread('cost')) / spread('loss')) || 1;
  const decide = decider(samples, randomness);
  return {
    point: rivals[0].description.point,
    ...settings,
    n,
    variants,
    decision: threshold === undefined ? undefined : decide(threshold),
    curve: Array.from({ length: CURVE_STEPS + 1 }, (_, i) => decide((i * reach) / CURVE_STEPS)),
  };
}

/** The best variant is the one whose cost and loss, valued at the threshold, add up to least. */
function decider(
  samples: readonly Sample[],
  { isRandom, hasChance }: Randomness,
): (threshold: number) => Decision {
  const n = samples[0].cost.length;
  const critical = n > 1 ? student975(n - 1) : NaN;
  const meanOf = (values: Float64Array): Estimate => {
    const { mean, sd } = meanAndSd(values);
    const half = isRandom ? (critical * sd) / Math.sqrt(n) : 0;
    return { estimate: mean, ci95: Number.isNaN(half) ? null : [mean - half, mean + half] };
  };
  return (threshold) => {
    const burdens = samples.map(({ cost, loss }) => cost.map((value, i) => value + threshold * loss[i]));
    const totals = burdens.map((burden) => burden.reduce((a, b) => a + b));
    const lowest = Math.min(...totals);
    const best = totals.findIndex((total) => isAlike(total, lowest));
    // A variant that is the best one over again is no rival to it.
    const others = [...totals.keys()].filter((v) =>
      burdens[v].some((value, i) => !isAlike(value, burdens[best][i])),
    );
    const [next = best] = others.sort((a, b) => totals[a] - totals[b]);
    const decision = {
      threshold,
      best: samples[best].name,
      lead: meanOf(burdens[next].map((value, i) => value - burdens[best][i])),
    };
    if (!isRandom || n < 2) return decision;
    const least = burdens.reduce((a, b) => a.map((value, i) => Math.min(value, b[i])));
    const winners = least.map((value, i) =>
      burdens.reduce((count, burden) => count + Number(isAlike(burden[i], value)), 0),
    );
    const chanceOf = (burden: Float64Array): number =>
      burden.reduce((total, value, i) => total + Number(isAlike(value, least[i])) / winners[i], 0) / n;
    return {
      ...decision,
      chance_best: Object.fromEntries(samples.map(({ name }, v) => [name, chanceOf(burdens[v])])),
      // No study can foretell chance, and picking the luckiest variant in each replicate would count it as if one could.
      evpi: hasChance ? undefined : meanOf(burdens[best].map((value, i) => value - least[i])),
    };
  };
}

/** Running chains on until their draws can be trusted. */
import { formatNumber } from '../../base/format.ts';
import type { Point, Rows } from '../../infer/density.ts';
import { diagnose, type Diagnostics } from '../../infer/diagnostics.ts';
import type { Session } from '../session.ts';

/** Vehtari and others' limits. */
export const MOST_RHAT = 1.01;
export const LEAST_EFFECTIVE = 400;
/** Up to this many draws in all, a longer run keeps more of them. After that it keeps fewer of its iterations. */
const FEWEST_THINNED = 2000;
/** Chains that are this far apart after twice the usual run are not going to meet. */
const HOPELESS_RHAT = 1.4;
const GROWTH = 1.35;

export interface ChainPlan {
  readonly chains: number;
  /** For each chain. */
  readonly draws: number;
  /** How many times as long the run may become. */
  readonly longest: number;
  /** The points from one job. */
  readonly batch: number;
}

export function columnOf(chains: readonly Rows[], position: number): Float64Array[] {
  return chains.map((rows) => Float64Array.from(rows, (row) => row[position]));
}

const known = new WeakMap<readonly Rows[], Diagnostics[]>();

export function diagnosticsOf(chains: readonly Rows[]): Diagnostics[] {
  const all = known.get(chains) ?? chains[0][0].map((_, i) => diagnose(columnOf(chains, i)));
  known.set(chains, all);
  return all;
}

export function isMixed({ rhat, bulk, tail }: Diagnostics): boolean {
  return rhat < MOST_RHAT && Math.min(bulk, tail) >= LEAST_EFFECTIVE;
}

export function areApart(chains: readonly Rows[]): boolean {
  return diagnosticsOf(chains).some(({ rhat }) => rhat > HOPELESS_RHAT);
}

/** `advance` gives each chain's next points. `isFutile` may end the run early. */
export async function sampleUntilMixed(
  session: Session,
  plan: ChainPlan,
  advance: (count: number) => Promise<Rows[]>,
  isFutile: () => boolean = () => false,
): Promise<{ chains: Rows[]; thinning: number }> {
  const all: Point[][] = Array.from({ length: plan.chains }, () => []);
  const most = Math.max(plan.draws, Math.ceil(FEWEST_THINNED / plan.chains));
  for (let wanted = plan.draws; ; wanted = Math.ceil(GROWTH * wanted)) {
    const stage =
      all[0].length > 0 ? `sampling ${formatNumber(wanted / plan.draws, 2)} times as long` : 'sampling';
    session.stage(stage, plan.chains * Math.ceil((wanted - all[0].length) / plan.batch));
    while (all[0].length < wanted && !isFutile()) {
      const more = await advance(Math.min(plan.batch, wanted - all[0].length));
      more.forEach((points, i) =>
        all[i].push(...points.map((point) => session.target.priors.valuesAt(point))),
      );
    }
    const [length, kept] = [all[0].length, Math.min(most, all[0].length)];
    const chains = all.map((rows) =>
      Array.from({ length: kept }, (_, i) => rows[Math.floor((i * length) / kept)]),
    );
    if (length < wanted) return { chains, thinning: 1 };
    if (
      diagnosticsOf(chains).every(isMixed) ||
      (length >= 2 * most && areApart(chains)) ||
      length >= plan.longest * most
    )
      return { chains, thinning: length / kept };
  }
}

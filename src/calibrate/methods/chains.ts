/** Running chains on until their draws can be trusted. */
import type { Point, Rows } from '../../infer/density.ts';
import { diagnose, type Diagnostics } from '../../infer/diagnostics.ts';
import type { Session } from '../session.ts';

/** Vehtari and others' limits. */
export const MOST_RHAT = 1.01;
export const LEAST_EFFECTIVE = 400;
/** Up to this many draws in all, a longer run keeps more of them. After that it keeps fewer of its iterations. */
const FEWEST_THINNED = 2000;
/** Chains that are this far apart after two doublings are not going to meet. */
const HOPELESS_RHAT = 1.3;

export interface ChainPlan {
  readonly chains: number;
  /** For each chain. */
  readonly draws: number;
  readonly thinning: number;
  readonly mostDoublings: number;
  /** The iterations in one job. */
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

/** `advance` gives each chain's next points. `isFutile` may end the run early. */
export async function sampleUntilMixed(
  session: Session,
  plan: ChainPlan,
  advance: (count: number, thinning: number) => Promise<Rows[]>,
  isFutile: () => boolean = () => false,
): Promise<{ chains: Rows[]; thinning: number }> {
  let { thinning } = plan;
  let chains: Point[][] = Array.from({ length: plan.chains }, () => []);
  for (let doublings = 0, wanted = plan.draws; ; doublings++) {
    const batch = Math.ceil(plan.batch / thinning);
    session.stage(
      doublings === 0 ? 'sampling' : `sampling ${2 ** doublings} times as long`,
      plan.chains * Math.ceil((wanted - chains[0].length) / batch),
    );
    while (chains[0].length < wanted) {
      const more = await advance(Math.min(batch, wanted - chains[0].length), thinning);
      chains = chains.map((rows, i) => [
        ...rows,
        ...more[i].map((point) => session.target.priors.valuesAt(point)),
      ]);
      if (isFutile()) return { chains, thinning };
    }
    const diagnostics = diagnosticsOf(chains);
    const isHopeless = doublings >= 2 && diagnostics.some(({ rhat }) => rhat > HOPELESS_RHAT);
    if (
      diagnostics.every(isMixed) ||
      isHopeless ||
      (doublings >= plan.mostDoublings && wanted * plan.chains >= FEWEST_THINNED)
    )
      return { chains, thinning };
    if (wanted * plan.chains < FEWEST_THINNED) wanted *= 2;
    else
      [chains, thinning] = [
        chains.map((rows) => rows.filter((_, i) => (rows.length - i) % 2 === 1)),
        2 * thinning,
      ];
  }
}

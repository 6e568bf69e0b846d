/** Gordon, Salmond and Smith's bootstrap particle filter, with systematic resampling at every stage. */
import type { Random } from '../math/random.ts';

export interface Particles {
  readonly stages: number;
  /** Makes each particle i of a stage from particle `parents[i]` of the stage before, and writes its log weight. */
  readonly advance: (stage: number, parents: Int32Array, logWeights: Float64Array) => void;
}

export interface Filtered {
  /** The logarithm of an unbiased estimate of the likelihood. */
  readonly logLikelihood: number;
  /** The stage at which the effective number of particles was least, and that number. It is 0 if the filter collapsed. */
  readonly worstStage: number;
  readonly fewest: number;
  /** If asked for: by stage, the ancestors of a particle that is drawn from the last. */
  readonly lineage?: readonly number[];
}

export function runFilter(
  { stages, advance }: Particles,
  count: number,
  random: Random,
  traces = false,
): Filtered {
  const weights = new Float64Array(count);
  const parents = new Int32Array(count).map((_, i) => i);
  const ancestry: Int32Array[] = [];
  let [logLikelihood, worstStage, fewest] = [0, 0, Infinity];
  for (let stage = 0; stage < stages; stage++) {
    advance(stage, parents, weights);
    const { logMean, effective } = reweigh(weights);
    if (!(logMean > -Infinity)) return { logLikelihood: -Infinity, worstStage: stage, fewest: 0 };
    logLikelihood += logMean;
    if (effective < fewest) [worstStage, fewest] = [stage, effective];
    resample(weights, random.uniform(), parents);
    if (traces) ancestry.push(parents.slice());
  }
  if (!traces) return { logLikelihood, worstStage, fewest };
  let particle = random.below(count);
  const lineage = ancestry.reverse().map((chosen) => (particle = chosen[particle]));
  return { logLikelihood, worstStage, fewest, lineage: lineage.reverse() };
}

/** Turns log weights into weights, in place. NaN counts as no weight. */
export function reweigh(weights: Float64Array): { logMean: number; effective: number } {
  let greatest = -Infinity;
  for (let i = 0; i < weights.length; i++) if (weights[i] > greatest) greatest = weights[i];
  let total = 0;
  let squares = 0;
  for (let i = 0; i < weights.length; i++) {
    const weight = (weights[i] = Math.exp(weights[i] - greatest) || 0);
    total += weight;
    squares += weight * weight;
  }
  return { logMean: greatest + Math.log(total / weights.length), effective: (total * total) / squares };
}

/** Fills `chosen` with positions in proportion to their weights, in rising order. */
export function resample(weights: Float64Array, uniform: number, chosen: Int32Array): void {
  let total = 0;
  let last = 0;
  for (let i = 0; i < weights.length; i++) {
    total += weights[i];
    if (weights[i] > 0) last = i;
  }
  const gap = total / chosen.length;
  for (let i = 0, at = 0, reached = weights[0]; i < chosen.length; i++) {
    const mark = (i + uniform) * gap;
    while (reached <= mark && at < last) reached += weights[++at];
    chosen[i] = at;
  }
}

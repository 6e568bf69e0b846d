import { formatNumber } from '../../base/format.ts';
import { fail, findingAt } from '../../base/problem.ts';
import { Scratch } from '../../base/scratch.ts';
import { Arena } from '../../simd/arena.ts';
import { cached } from '../../base/cached.ts';
import { compileKernel, isStochastic, type Kernel } from '../../compile/kernel.ts';
import { endemicEquilibrium } from '../../engine/counts/equilibrium.ts';
import { System } from '../../engine/counts/system.ts';
import { metricsOf, type Streams } from '../../engine/job.ts';
import { stagesOf } from '../../model/flows.ts';
import type { Job } from '../../model/job.ts';
import { Mixing } from '../../population/strata/mixing.ts';
import { Random } from '../../math/random.ts';
import { infectsOnce, type Model } from '../../model/model.ts';
import { countReproduction, finalSize } from '../../model/next-generation.ts';
import {
  calibrate,
  hasFinalSize,
  invasionOf,
  reproductionNumber,
  susceptiblesCaveat,
} from '../../model/reproduction.ts';
import { OUTSIDE } from '../../model/transition.ts';
import { strataOf, type StrataSpec } from '../../population/strata/build.ts';
import { strataSeedingOf } from '../../population/strata/seeding.ts';
import type { Strata, StrataContext } from '../../population/strata/strata.ts';
import { warnOfCoarseStep } from './coarse-step.ts';
import type { Theory } from '../result.ts';
import { Snapshots } from './snapshots.ts';
import { type Habitat, type HabitatContext, joinCaveats, type World } from './world.ts';

/** How many copies of the state each engine holds. */
const STATE_COPIES = { ode: 10, euler: 2, binomial: 2, exact: 9 };

const STEPPED = 'The endemic state is that of continuous time. Steps lengthen each stay, which shifts it.';
const SHRINKING =
  'The final size takes the population as constant. Deaths concentrate contacts among the living, which raises it.';

export function countHabitat(spec: StrataSpec, context: HabitatContext): Habitat {
  const { definition, settings, workspace, parameters } = context;
  const wholePeople = isStochastic(settings.engine);
  const bytesFor = (strata: number, slots: number): number =>
    strata * (8 * slots * STATE_COPIES[settings.engine] + 100);
  const afford = (bytes: number): void =>
    workspace.afford(bytes, ['population'], 'Use fewer cells, or another engine.');
  const strataContext: StrataContext = {
    ...context,
    wholePeople,
    afford: (strata, extra) => afford(bytesFor(strata, definition.model.compartments.length) + extra),
  };
  const text = JSON.stringify(spec);
  const key = `${text} ${wholePeople} ${parameters.valuesMentionedIn(text).join()}`;
  const strata = workspace.latest('strata', key, () => strataOf(spec, strataContext));
  const settle = (bare: Model): World => {
    const bytes =
      bytesFor(strata.sizes.length, stagesOf(bare).compartmentOf.length) + (strata.spread?.bytes ?? 0);
    afford(bytes);
    return {
      ...countWorld(strata, bare, key, { ...strataContext, ...context }),
      key,
      bytes,
    };
  };
  return { labels: strata.labels, layers: [], settle };
}

function countWorld(
  strata: Strata,
  bare: Model,
  key: string,
  context: HabitatContext & StrataContext,
): Omit<World, 'key' | 'bytes'> {
  const { definition, settings, workspace, wholePeople, warn, seed } = context;
  const { sizes } = strata;
  const size = Number(sizes.reduce((a, b) => a + b).toPrecision(12));
  const canStartEmpty = bare.transitions.some(({ from }) => from === OUTSIDE) && bare.infected.length === 0;
  if (size === 0 && !canStartEmpty) {
    const fix = 'It must be above 0, unless the model has arrivals and no contagion.';
    fail(['population', 'size'], 'the value is 0', fix);
  }
  const seeding = context.parameters.slots.following(() => strataSeedingOf(definition, strata, context));
  const dayZero = (): Float64Array => bare.layout.registersWith(seeding.expected, bare.dead, sizes);
  // Theory is for the links of the first replicate.
  const firstStreams: Streams = (purpose) => new Random().restart(seed, 0, purpose);
  const mixingKey = `${key} ${seed}`;
  const contact = (): Mixing =>
    workspace.latest('mixing', mixingKey, () => {
      const scratch = strata.spread
        ? new Arena(80 * sizes.length + 1.05 * strata.spread.bytes + 1e6)
        : new Scratch();
      return new Mixing(strata, strata.spread?.build(firstStreams('spread'), scratch), scratch);
    });
  const reproduction = countReproduction(contact);
  const model = calibrate(bare, reproduction, dayZero);
  if (settings.step !== undefined)
    warnOfCoarseStep(model, settings.step, dayZero(), () => contact().saturatedForce(), warn);
  if (settings.engine === 'exact' && size > 2e7) {
    warn(
      findingAt(
        ['run', 'engine'],
        `the exact engine follows every event, which is slow for ${formatNumber(size)} people`,
        'Use binomial with a short step.',
      ),
    );
  }
  const snapshots = new Snapshots(strata, model, settings);
  const kernels = new Map<Job, Kernel>();
  const kernelOf = (job: Job): Kernel =>
    cached(kernels, job, () => compileKernel(job, strata, snapshots.layout?.days ?? [], settings.engine));

  const theory = (r0: number): Theory => {
    const withCaveat = (caveat: string | false): Theory => ({
      herd_immunity: Math.max(0, 1 - 1 / r0),
      caveat: joinCaveats(susceptiblesCaveat(model, reproduction, dayZero()), caveat),
    });
    if (!infectsOnce(model)) {
      const equilibrium = endemicEquilibrium(model, strata, seeding, firstStreams);
      return {
        ...withCaveat(settings.engine === 'binomial' && equilibrium !== undefined && STEPPED),
        equilibrium,
      };
    }
    if (!hasFinalSize(model)) return withCaveat(false);
    const share = r0 <= 1 ? 0 : finalSize(model, invasionOf(model), dayZero(), contact());
    const shrinks = model.transitions.some(({ branches }) =>
      branches.some(({ to }) => to === OUTSIDE || model.dead[to]),
    );
    return {
      ...withCaveat(Boolean(share) && shrinks && SHRINKING),
      final_size: share && Number(share.toPrecision(9)),
    };
  };
  return {
    model,
    size,
    description: strata.description,
    isRandom: wholePeople || seeding.isRandom || Boolean(strata.spread?.isRandom),
    effort:
      settings.engine === 'exact'
        ? 2 * size
        : (settings.days * (2 + sizes.length / 4)) / (settings.step ?? 0.05),
    variables: [],
    measures: [],
    strata: snapshots.layout,
    r0: () => reproductionNumber(model, reproduction, dayZero()),
    theory,
    system: (job, count) => new System(kernelOf(job), seeding, count),
    simulate: (job, streams, warnOfRun, number) => {
      const kernel = kernelOf(job);
      // A thread holds one system at a time, as that of a large grid takes much memory.
      const system = workspace.latest('system', kernel, () => new System(kernel, seeding));
      system.reset(() => streams, warnOfRun);
      const map = number === 0 ? snapshots.runWithMap(system, kernel.census) : undefined;
      system.runTo(job.days);
      const { daily, registers } = system;
      return {
        daily,
        metrics: metricsOf(job, registers),
        strata: system.snapshots,
        specimen: map && { map },
      };
    },
  };
}

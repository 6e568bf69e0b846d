import { formatNumber } from '../../base/format.ts';
import { fail, findingAt } from '../../base/problem.ts';
import { Scratch } from '../../base/scratch.ts';
import { firstSlotsOf } from '../../engine/counts/census.ts';
import { endemicEquilibrium } from '../../engine/counts/equilibrium.ts';
import {
  checkCountModel,
  isStochastic,
  lanesFor,
  mixingOf,
  simulateCounts,
} from '../../engine/counts/simulate.ts';
import type { Replicate } from '../../engine/job.ts';
import { Random } from '../../math/random.ts';
import { infectsOnce, type Model } from '../../model/model.ts';
import { type Contact, countReproduction, finalSize } from '../../model/next-generation.ts';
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
import { laneBytes, suitsLanes } from '../../engine/counts/lanes.ts';

/** How many copies of the state each engine holds. */
const STATE_COPIES = { ode: 9, euler: 2, binomial: 2, exact: 9 };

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
      bytesFor(strata.sizes.length, firstSlotsOf(bare)[bare.compartments.length]) +
      (strata.spread?.bytes ?? 0);
    afford(bytes);
    return {
      ...countWorld(strata, bare, () => workspace.scratchFor(bytes), { ...strataContext, ...context }),
      key,
      bytes,
    };
  };
  return { labels: strata.labels, layers: [], settle };
}

function countWorld(
  strata: Strata,
  bare: Model,
  scratchOf: () => Scratch,
  context: HabitatContext & StrataContext,
): Omit<World, 'key' | 'bytes'> {
  const { definition, settings, workspace, wholePeople, warn, seed } = context;
  checkCountModel(bare);
  const { sizes } = strata;
  const size = Number(sizes.reduce((a, b) => a + b).toPrecision(12));
  const canStartEmpty = bare.transitions.some(({ from }) => from === OUTSIDE) && bare.infected.length === 0;
  if (size === 0 && !canStartEmpty) {
    const fix = 'It must be above 0, unless the model has arrivals and no contagion.';
    fail(['population', 'size'], 'the value is 0', fix);
  }
  const seeding = strataSeedingOf(definition, strata, context);
  const dayZero = (): Float64Array => bare.layout.registersWith(seeding.expected, bare.dead, sizes);
  // Theory is for the links of the first replicate.
  const firstReplicate = (scratch: Scratch): Replicate => ({
    registers: dayZero(),
    scratch,
    warn,
    stream: (purpose) => new Random().restart(seed, 0, purpose),
  });
  const contact = (): Contact => {
    const mixing = mixingOf(strata, firstReplicate(scratchOf()));
    // R0 and the final size take every cell as over its threshold.
    const heads = scratchOf()
      .doubles('heads', sizes.length)
      .fill(Number.MAX_VALUE / 1e9);
    return { sizes, force: (infectious, result) => mixing.force(infectious, heads, result) };
  };
  const reproduction = countReproduction(contact);
  const model = calibrate(bare, reproduction, dayZero());
  if (settings.step !== undefined) warnOfCoarseStep(model, settings.step, dayZero(), contact, warn);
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

  const theory = (r0: number): Theory => {
    const withCaveat = (caveat: string | false): Theory => ({
      herd_immunity: Math.max(0, 1 - 1 / r0),
      caveat: joinCaveats(susceptiblesCaveat(model, reproduction, dayZero()), caveat),
    });
    if (!infectsOnce(model)) {
      const equilibrium = endemicEquilibrium(model, strata, seeding, firstReplicate(new Scratch()));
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
    lanes:
      strata.kind === 'mixed'
        ? (job, replicate, count) =>
            suitsLanes(job)
              ? lanesFor(
                  job,
                  strata,
                  seeding,
                  { ...replicate, scratch: workspace.scratchFor(laneBytes(job, replicate.registers.length)) },
                  count,
                )
              : undefined
        : undefined,
    simulate: (job, replicate, number) => {
      const recorder = snapshots.recorder(number === 0);
      const { daily, metrics } = simulateCounts(
        job,
        strata,
        seeding,
        { ...replicate, scratch: scratchOf() },
        recorder?.take,
      );
      return { daily, metrics, strata: recorder?.values, specimen: recorder?.map && { map: recorder.map } };
    },
  };
}

/** Runs a model in a counted population, by compiling it to a kernel. */
import { formatNumber } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { expectedEvents } from '../../analysis/mean-field.ts';
import { fail, findingAt } from '../../base/problem.ts';
import { Scratch } from '../../base/scratch.ts';
import { Arena, FIRST_ADDRESS } from '../../simd/arena.ts';
import { cached } from '../../base/cached.ts';
import { compileKernel, type Kernel } from '../../compile/kernel.ts';
import { System } from '../../engine/counts/system.ts';
import { metricsOf, type Streams } from '../../engine/replicate.ts';
import type { Experiment } from '../../model/experiment.ts';
import type { Inputs } from '../../population/inputs.ts';
import { Mixing } from '../../population/strata/mixing.ts';
import { Random } from '../../math/random.ts';
import { sum } from '../../math/statistics.ts';
import { read } from '../../model/coefficient.ts';
import type { Model } from '../../model/model.ts';
import { analyseCounts } from '../../analysis/counted.ts';
import { OUTSIDE } from '../../model/transition.ts';
import { strataSeedingOf } from '../../population/strata/seeding.ts';
import type { Strata, StrataContext } from '../../population/strata/strata.ts';
import { warnOfCoarseStep } from './coarse-step.ts';
import { StrataSnapshots } from './strata-snapshots.ts';
import type { SimulatorContext, Simulator } from './simulator.ts';

const LARGE_BYTES = 2e6;
const MANY_FOR_EXACT = 2e7;
/** On a larger map, solving the equations to foresee the events would itself take long. */
const MOST_STRATA_FORESEEN = 1e4;

export function countSimulator(
  strata: Strata,
  uncalibrated: Model,
  key: string,
  context: SimulatorContext & StrataContext,
): Omit<Simulator, 'key' | 'bytes'> {
  const { definition, settings, workspace, wholePeople, warn, seed } = context;
  const { sizes } = strata;
  const size = Number(sizes.reduce((a, b) => a + b).toPrecision(12));
  const canStartEmpty =
    uncalibrated.transitions.some(({ from }) => from === OUTSIDE) && uncalibrated.infected.length === 0;
  if (size === 0 && !canStartEmpty) {
    const fix = 'It must be above 0, unless the model has arrivals and no contagion.';
    fail(['population', 'size'], 'the value is 0', fix);
  }
  const seeding = context.parameters.slots.following(() =>
    strataSeedingOf(definition, strata, context, uncalibrated.infected),
  );
  const dayZero = (): Float64Array => {
    const { layout, quantities, dead } = uncalibrated;
    const { count } = strata.dimensions;
    const totals = quantities.map(({ initial }) => {
      const registers = layout.parameters.registers.startingValues();
      return sum(Array.from({ length: count }, (_, s) => read(initial, registers, s)));
    });
    return layout.registersWith([...seeding.expected, ...totals], dead, sizes);
  };
  // Theory is for the links of the first replicate.
  const firstStreams: Streams = (purpose) => new Random().restart(seed, 0, purpose);
  const mixing = (): Mixing =>
    workspace.latest('mixing', `${key} ${seed}`, () => {
      const scratch = strata.spread
        ? new Arena(80 * sizes.length + 1.05 * strata.spread.bytes + 1e6)
        : new Scratch();
      return new Mixing(strata, strata.spread?.build(firstStreams('spread'), scratch), scratch);
    });
  const population = { strata, seeding, streams: firstStreams };
  const snapshots = new StrataSnapshots(strata, uncalibrated, settings);
  const { model, r0, theory } = analyseCounts(
    uncalibrated,
    population,
    mixing,
    dayZero,
    knownR0s(key, context),
  );
  if (settings.step !== undefined)
    warnOfCoarseStep(model, settings.step, dayZero(), () => mixing().saturatedForce(), warn);
  const checkEffort = (): void => {
    if (settings.engine !== 'exact' || size <= MANY_FOR_EXACT) return;
    const events =
      sizes.length > MOST_STRATA_FORESEEN ? 0 : (expectedEvents(model, population, settings.days) ?? 0);
    const [path, fix] = [['run', 'engine'], 'Use binomial with a short step.'];
    if (events > LIMITS.eventsPerReplicate)
      fail(
        path,
        `the exact engine follows every event, and a replicate would have about ${events.toExponential(0)}`,
        fix,
      );
    warn(
      findingAt(
        path,
        `the exact engine follows every event, which is slow for ${formatNumber(size)} people`,
        fix,
      ),
    );
  };
  const systems = new Map<Kernel, System>();
  const kernels = new Map<Experiment, Kernel>();
  const kernelOf = (experiment: Experiment): Kernel =>
    cached(kernels, experiment, () => compileKernel(experiment, strata, snapshots.wanted, settings.engine));

  return {
    model,
    size,
    description: strata.description,
    isRandom: wholePeople || seeding.isRandom || Boolean(strata.spread?.isRandom),
    effort:
      settings.engine === 'exact'
        ? 2 * size
        : (settings.days * (2 + sizes.length / 4)) / (settings.step ?? 0.05),
    checkEffort,
    variables: [],
    measures: [],
    strata: snapshots.layout,
    r0,
    theory,
    system: (experiment, count) => new System(kernelOf(experiment), seeding, count),
    extended: (experiment, extend, engine = settings.engine) => {
      const kernel = compileKernel(experiment, strata, { days: [], further: [] }, engine);
      extend(kernel);
      kernel.memory.layOut(FIRST_ADDRESS, kernel.equations !== undefined);
      return new System(kernel, seeding);
    },
    simulate: (experiment, streams, warnOfRun, number, replay) => {
      const kernel = kernelOf(experiment);
      const make = (): System => new System(kernel, seeding);
      // A thread holds one large system at a time.
      const system =
        kernel.memory.bytes > LARGE_BYTES
          ? workspace.latest('system', kernel, make)
          : cached(systems, kernel, make);
      system.reset(() => streams, warnOfRun, replay?.legs);
      const map = number === 0 ? snapshots.runWithMap(system, kernel.countState) : undefined;
      system.runTo(experiment.days);
      const { daily, registers } = system;
      return {
        daily,
        metrics: metricsOf(experiment, registers),
        strata: system.snapshots,
        specimen: map && { map },
      };
    },
  };
}

const r0sByRun = new WeakMap<Inputs, { form: string; known: Map<string, number> }>();

/** Planning and running a case, and variants that differ only in interventions, need the same R0s, which can take seconds. */
function knownR0s(key: string, { inputs, definition, settings }: SimulatorContext): Map<string, number> {
  const { parameters, model, population, initial, run } = definition;
  const form = JSON.stringify([
    key,
    parameters,
    model,
    population,
    initial,
    run.start,
    settings.engine,
    settings.step,
    settings.seed,
  ]);
  if (r0sByRun.get(inputs)?.form !== form) r0sByRun.set(inputs, { form, known: new Map() });
  return r0sByRun.get(inputs)?.known as Map<string, number>;
}

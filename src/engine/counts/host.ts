/** The functions that `compile/host.ts` declares, for a kernel in a counted population. */
import { InputError, type Warn } from '../../base/problem.ts';
import type { Kernel } from '../../compile/kernel.ts';
import type { Functions } from '../../compile/language/interpreter.ts';
import { type Block, viewOf } from '../../compile/language/memory.ts';
import { fillUniforms, GENERATOR_WORDS, Random } from '../../math/random.ts';
import { type SparseMatrix, transposed } from '../../math/sparse.ts';
import { countAtDeviate } from '../../math/variates.ts';
import { Mixing } from '../../population/strata/mixing.ts';
import type { Spread } from '../../population/strata/spread.ts';
import { TIME } from '../../scenario/parameters.ts';
import { type Arena, simdLoopsFor } from '../../simd/arena.ts';
import { Ceilings, type OwnCounts } from '../ceilings.ts';
import type { Streams } from '../replicate.ts';
import { RunawayGuard } from '../runaway.ts';
import { Equations } from './equations.ts';
import { stepLimiter } from './step-limit.ts';
import { refuseChatter, refuseExplosion, refuseCoefficient } from '../refusals.ts';
import { Stiffness } from './stiffness.ts';

export class KernelHost {
  readonly functions: Functions;
  warn: Warn = () => undefined;
  private readonly kernel: Kernel;
  private readonly arena: Arena;
  private readonly registers: Float64Array;
  private spread: Spread | undefined;
  private guard: RunawayGuard | undefined;
  private differentiated: Equations | undefined;

  /** The kernel's registers must have their starting values. */
  constructor(kernel: Kernel, arena: Arena) {
    const { experiment, strata, solver } = kernel;
    const { buffer } = arena;
    const registers = kernel.terms.registers.doubles(buffer);
    const spreads = new Map(
      [...kernel.flows.forces.spreads].map(([index, blocks]) => [
        index,
        blocks.map((block) => block.slice(0, strata.sizes.length).doubles(buffer)),
      ]),
    );
    const stiffness = solver && new Stiffness(kernel, solver, buffer, () => this.equations());
    const leniency = solver && viewOf(solver.slope.leniency, buffer);
    this.kernel = kernel;
    this.arena = arena;
    this.registers = registers;
    this.functions = {
      refuse: () =>
        refuseCoefficient(experiment.model, registers, this.ownCounts(solver ? [solver.slope.point] : [])),
      refuseExplosion: () => refuseExplosion(experiment.model, registers),
      refuseChatter: () => refuseChatter(registers),
      fillUniforms:
        simdLoopsFor(registers)?.fillUniforms ??
        ((state, values, count) =>
          fillUniforms(
            new Int32Array(buffer, state, GENERATOR_WORDS),
            new Int32Array(buffer, values, 2 * count),
          )),
      hazardForR0: (index, r0) => {
        try {
          return experiment.model.transitions[index].hazard.convert?.(r0);
        } catch (error) {
          if (!(error instanceof InputError && leniency?.[0])) throw error;
          leniency[0] = -1;
          return 0;
        }
      },
      countAtDeviate,
      spread: (index) => {
        const [infectious, heads, dilution, result] = spreads.get(index) ?? [];
        this.spread?.apply(infectious, heads, dilution, result);
      },
      ...this.thinningFunctions(),
      ...(stiffness && {
        limitStep: stepLimiter(experiment.model, registers, solver.clearance.doubles(buffer)),
        reviewSteps: (time, length) => stiffness.review(time, length, this.warn),
        implicitStep: (time, length) => stiffness.step(time, length),
      }),
    };
  }

  /** Undefined unless the engine is `ode` and the model is small enough to differentiate. */
  equations(): Equations | undefined {
    const { equations, solver } = this.kernel;
    if (!equations || !solver) return undefined;
    return (this.differentiated ??= new Equations(
      this.kernel,
      solver.slope,
      equations().instantiate(this.arena, this.functions),
      this.arena.buffer,
    ));
  }

  /** Gets ready for a new replicate. */
  reset(streams: Streams, warn: Warn): void {
    const { strata, links, flows } = this.kernel;
    const { buffer } = this.arena;
    this.warn = warn;
    this.guard = undefined;
    if (!strata.spread || (this.spread && !strata.spread.isRandom)) return;
    const random = streams('spread');
    this.kernel.spreadSeed.view(buffer).set(random.state);
    const spread = (this.spread = strata.spread.build(random, this.arena));
    if (flows.forces.saturated)
      viewOf(flows.forces.saturated, buffer)[0] = new Mixing(strata, spread).saturatedForce();
    if (!links) return;
    const outward = spread.links();
    links.home.view(buffer).set(spread.home);
    for (const [table, matrix] of [
      [links.outward, outward],
      [links.inward, transposed(outward)],
    ] as const)
      for (const key of Object.keys(table) as (keyof SparseMatrix)[])
        table[key].view(buffer).set(matrix[key]);
  }

  /** Takes up a replicate whose memory has been put back. */
  resume(): void {
    const { strata, links, spreadSeed } = this.kernel;
    this.guard = undefined;
    if (!strata.spread?.isRandom || links) return;
    const random = new Random();
    random.state.set(spreadSeed.view(this.arena.buffer));
    this.spread = strata.spread.build(random, this.arena);
  }

  /** The counts of each stratum in some vectors, and then in the state's own. Undefined if no expression reads them. */
  private ownCounts(vectors: readonly Block[]): OwnCounts | undefined {
    const { countState } = this.kernel;
    const { strata, stride, model } = countState;
    if (model.layout.locals.size === 0) return undefined;
    const views = [...vectors, countState.counts].map((block) => block.doubles(this.arena.buffer));
    const locals = Array.from(model.layout.locals, ([register, state]) => ({
      register,
      stages: (state < 0 ? countState.living : [state]).flatMap((each) => countState.stagesIn(each)),
    }));
    const load = (position: number): number => {
      const [view, stratum] = [views[Math.floor(position / strata)], position % strata];
      for (const { register, stages } of locals)
        this.registers[register] = stages.reduce((total, stage) => total + view[stage * stride + stratum], 0);
      return stratum;
    };
    return { length: views.length * strata, load };
  }

  private thinningFunctions(): Functions {
    const { registers } = this;
    const { thinning, experiment, strata } = this.kernel;
    if (!thinning) return {};
    const { buffer } = this.arena;
    const bounds = new Ceilings(thinning.hazards, registers, this.ownCounts([]));
    const [ceilings, floors, validity] = [thinning.ceilings, thinning.floors, thinning.validity].map(
      (block) => block.doubles(buffer),
    );
    const events = thinning.events.view(buffer);
    return {
      renewCeilings: (horizon) => {
        bounds.renew(registers[TIME], horizon);
        ceilings.set(bounds.values);
        floors.set(bounds.floors);
        validity[0] = bounds.validUntil;
        validity[1] = Number(bounds.followsState);
      },
      checkRunaway: () => {
        events[0] = 0;
        (this.guard ??= new RunawayGuard(
          experiment,
          registers,
          strata.sizes.reduce((a, b) => a + b),
        )).check(registers[TIME]);
      },
    };
  }
}

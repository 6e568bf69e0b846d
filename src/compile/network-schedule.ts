/** The parameter schedule and the intervention scheduler alone, for the network engines, which are not compiled. */
import type { Intervention } from '../model/interventions.ts';
import type { Experiment } from '../model/experiment.ts';
import { ParameterSchedule } from './parameter-schedule.ts';
import { HOST } from './host.ts';
import { real, Routine } from './language/code.ts';
import { Memory } from './language/memory.ts';
import { Program } from './language/program.ts';
import { InterventionScheduler } from './intervention-scheduler.ts';
import { Terms } from './terms.ts';

export interface CompiledSchedule {
  /** `update()` brings the parameters up to the time in the registers, and `act()` the interventions. */
  readonly program: Program;
  readonly memory: Memory;
  readonly terms: Terms;
  readonly parameterSchedule: ParameterSchedule;
  readonly scheduler: InterventionScheduler;
}

/** The host is told of an intervention by its position in `interventions`. */
export function compileSchedule(
  { model: { layout }, days }: Experiment,
  interventions: readonly Intervention[],
): CompiledSchedule {
  const memory = new Memory();
  const terms = new Terms(layout, memory, 1);
  const parameterSchedule = new ParameterSchedule(layout.parameters, days, terms, memory);
  const scheduler = new InterventionScheduler(interventions, terms, memory);
  const update = new Routine('update').define(() => parameterSchedule.update());
  const act = new Routine('act').define(() =>
    scheduler.act({
      // The host counts what is unmet.
      move: (move) => ({ moved: HOST.move.call(interventions.indexOf(move)), unmet: real(0) }),
      livingIn: (intervention) => HOST.livingIn.call(interventions.indexOf(intervention)),
      switched: (intervention, on) =>
        on && intervention.type === 'isolate' && HOST.isolateNamed.call(interventions.indexOf(intervention)),
    }),
  );
  memory.layOut(0, false);
  return { program: new Program([update, act]), memory, terms, parameterSchedule, scheduler };
}

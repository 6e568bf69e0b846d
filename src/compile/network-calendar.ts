/** The calendar and the switchboard on their own, for the engines on networks, which are not compiled. */
import type { Intervention } from '../model/interventions.ts';
import type { Job } from '../model/job.ts';
import { Calendar } from './calendar.ts';
import { HOST } from './host.ts';
import { Routine } from './language/code.ts';
import { Memory } from './language/memory.ts';
import { Program } from './language/program.ts';
import { Switchboard } from './switchboard.ts';
import { Terms } from './terms.ts';

export interface CompiledCalendar {
  /** `update()` brings the parameters up to the time in the registers, and `act()` the interventions. */
  readonly program: Program;
  readonly memory: Memory;
  readonly terms: Terms;
  readonly calendar: Calendar;
  readonly switchboard: Switchboard;
}

/** The host is told of an intervention by its position in `interventions`. */
export function compileCalendar(
  { model: { layout }, days }: Job,
  interventions: readonly Intervention[],
): CompiledCalendar {
  const memory = new Memory();
  const terms = new Terms(layout, memory, 1);
  const calendar = new Calendar(layout.parameters, days, terms, memory);
  const switchboard = new Switchboard(interventions, terms, memory);
  const update = new Routine('update').define(() => calendar.update());
  const act = new Routine('act').define(() =>
    switchboard.act({
      wholePeople: true,
      move: (move, people) => HOST.move.call(interventions.indexOf(move), people),
      livingIn: (intervention) => HOST.livingIn.call(interventions.indexOf(intervention)),
      switched: (intervention, on) =>
        on && intervention.type === 'isolate' && HOST.isolateNamed.call(interventions.indexOf(intervention)),
    }),
  );
  memory.layOut(0, false);
  return { program: new Program([update, act]), memory, terms, calendar, switchboard };
}

import { formatNumber } from '../base/format.ts';
import { LIMITS } from '../base/limits.ts';
import { fail } from '../base/problem.ts';
import { EVENTS_PER_CHECK } from '../compile/engines/exact/exact.ts';
import type { Experiment } from '../model/experiment.ts';
import { isResponse } from '../model/responses.ts';

/** Stops an exact run that would never finish. A burst of a few events per person is an epidemic, and passes. */
export class RunawayGuard {
  private readonly experiment: Experiment;
  private readonly registers: Float64Array;
  private readonly size: number;
  private checkedAt = 0;
  private events = 0;

  constructor(experiment: Experiment, registers: Float64Array, size: number) {
    this.experiment = experiment;
    this.registers = registers;
    this.size = size;
  }

  check(time: number): void {
    const eventsPerDay = EVENTS_PER_CHECK / (time - this.checkedAt);
    this.checkedAt = time;
    this.events += EVENTS_PER_CHECK;
    const { model, days } = this.experiment;
    const explodes = this.registers[model.layout.living] > 1000 * this.size + 1e7;
    if (
      !explodes &&
      (this.events < 20 * this.size || eventsPerDay * (days - time) < LIMITS.eventsPerReplicate)
    )
      return;
    const busiest = [
      ...model.transitions.map((each) => ({ ...each, total: model.layout.totals + each.index })),
      ...model.interventions.filter(isResponse).map((each) => ({ ...each, total: each.counters.total })),
    ].reduce((a, b) => (this.registers[b.total] > this.registers[a.total] ? b : a));
    fail(
      { path: busiest.path, onKey: true },
      `on day ${formatNumber(time)} there are ${formatNumber(eventsPerDay, 2)} events a day, most of them ${busiest.name}, so the run would not finish`,
      'Check that rates are per day, or use an engine with fixed steps.',
    );
  }
}

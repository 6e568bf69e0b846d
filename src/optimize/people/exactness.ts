/**
 * When sampled outbreaks are exact. That takes a disease that is caught once, and a course of illness that is the same
 * whenever it starts and whatever happens to others. Who would infect whom can then be drawn in advance.
 */
import { infectionsIn } from '../../model/default-metrics.ts';
import type { Intervention } from '../../model/interventions.ts';
import { infectsOnce } from '../../model/model.ts';
import { type Coefficient, read } from '../../model/coefficient.ts';
import { isContagion } from '../../model/transition.ts';
import type { Parameters } from '../../scenario/parameters.ts';
import type { Goal } from '../goal.ts';
import type { Question } from '../question.ts';
import { type Cohort, isSafe } from './cohort.ts';
import { unknownFeatureIn } from './known-features.ts';

/** Why they would not be exact, if so. Whether outbreaks are over in time shows only once they are drawn. */
export function obstacleTo(
  { simulation, subject }: Question,
  goal: Goal,
  cohort: Cohort,
): string | undefined {
  const {
    parameters,
    settings,
    experiment: { model, days },
  } = simulation;
  const { transitions, interventions, compartments } = model;
  const { protection } = cohort;
  const contagions = transitions.filter(isContagion);
  const susceptible = cohort.contagion.from;

  const infections = infectionsIn(model).text.replaceAll(' ', '');
  const objective = goal.metrics[goal.objective.metric];
  const countsInfections =
    typeof objective === 'string' && [infections, `${infections}/N`].includes(objective.replaceAll(' ', ''));
  if (!countsInfections || goal.sign < 0) return 'the objective is not the fewest infections';
  if (!infectsOnce(model)) return 'people can be infected again';
  if (contagions.length > 1) return 'there are several contagions';
  if (
    transitions.some(
      (each) =>
        !isContagion(each) &&
        (each.from === susceptible || each.branches.some(({ to }) => to === susceptible)),
    )
  )
    return `people enter or leave ${compartments[susceptible]} other than by infection`;
  const unknown = unknownFeatureIn(subject.definition, simulation.experiment.model);
  if (unknown) return unknown;
  if (cohort.network.people.areDrawn || cohort.seeds.some(({ within }) => within?.becomes))
    return 'labels are drawn for each replicate';
  if (cohort.network.timed) return 'contacts are replayed in order';
  if (parameters.drawn.size > 0) return 'parameters are drawn for each replicate';
  const changing = transitions.find(({ hazard, branches, sources }) =>
    [hazard, ...branches.map(({ share }) => share), ...sources.map(({ weight }) => weight)].some(
      ({ variation }) => variation !== 0,
    ),
  );
  if (changing) return `${changing.name} changes during the run`;
  const steps = 1 / (settings.step ?? 1);
  if (Math.abs(steps - Math.round(steps)) > 1e-9) return 'the steps of a day differ in length';
  if (cohort.start > 0) return 'protection starts after day 0';
  if (
    protection.type === 'move'
      ? typeof protection.to !== 'string' || !isSafe(model, compartments.indexOf(protection.to))
      : protection.days !== undefined
  )
    return 'protection does not last';
  if (!cohort.covered.includes(susceptible)) return 'the susceptible are not isolated';
  const registers = parameters.registers.startingValues();
  const other = interventions.find((each) => !isSteady(each, days, susceptible, registers, parameters));
  return other && `the intervention "${other.name}" depends on time or on other people`;
}

/** Whether it is no more than a constant factor, or a constant hazard in the course of an illness. */
function isSteady(
  intervention: Intervention,
  days: number,
  susceptible: number,
  registers: Float64Array,
  { slots }: Parameters,
): boolean {
  const { schedule, counters, layers } = intervention;
  const each = (coefficient: Coefficient): readonly Coefficient[] => coefficient.byStratum ?? [coefficient];
  if (intervention.type === 'trace' && intervention.probability)
    return each(intervention.probability).every((own) => own.variation === 0 && read(own, registers) === 0);
  if (schedule.start > 0 || schedule.end < days || schedule.switchOn || schedule.switchOff || layers)
    return false;
  const isConstant = (coefficient: Coefficient): boolean =>
    each(coefficient).every(({ formula }) =>
      [...formula.reads].every((index) => index === counters.active || slots.holds(index)),
    );
  if (intervention.type === 'scale')
    return [...intervention.factors.values()].every(({ coefficient }) => isConstant(coefficient));
  if (intervention.type !== 'isolate') return false;
  const { hazard, who } = intervention;
  return (
    hazard !== undefined && isConstant(hazard) && intervention.days === Infinity && !who.includes(susceptible)
  );
}

/** Describes a compiled case, for `epiloom check` and the report. */
import { formatDate } from '../../base/dates.ts';
import { countOf, formatNumber } from '../../base/format.ts';
import { infectionsOf, type Model } from '../../model/model.ts';
import { type Coefficient, read, readPlain } from '../../model/coefficient.ts';
import { OUTSIDE, type Transition } from '../../model/transition.ts';
import { fileIn } from '../../population/inputs.ts';
import { isMap } from '../../scenario/tree.ts';
import type { Case } from '../../scenario/cases.ts';
import type { Definition } from '../../scenario/schema/scenario.ts';
import type { TransitionSpec } from '../../scenario/schema/model.ts';
import type { CaseDescription, TransitionDescription } from '../result.ts';
import type { Theory } from '../../analysis/theory.ts';
import type { Simulation } from './simulation.ts';
import { textOfMetric } from '../../model/metrics.ts';
import type { Duration } from '../../model/duration.ts';
import type { InterventionSpec } from '../../scenario/schema/interventions.ts';

const DEFAULT_REPLICATES = 100;

export function describeCase(
  { name, variant, point, definition, metrics }: Case,
  { settings, parameters, simulator, experiment, isRandom, hasChance, reporter }: Simulation,
): CaseDescription {
  const { model } = experiment;
  const r0 = simulator.r0();
  const interventions = Object.entries(definition.interventions ?? {});
  const moves = interventions.flatMap(([key, spec]) =>
    spec.type === 'move' ? describeBranches(key, spec) : [],
  );
  return {
    name,
    variant,
    point,
    parameters: parameters.fixedValues(),
    r0: r0 !== undefined && Number.isFinite(r0) ? r0 : null,
    compartments: model.compartments.map((compartment, c) => ({ name: compartment, role: roleOf(model, c) })),
    ...(model.quantities.length > 0 && { quantities: model.quantities.map((quantity) => quantity.name) }),
    transitions: model.transitions
      .filter(
        (each) => Object.hasOwn(definition.model.transitions, each.name) && (each.strain?.label ?? 1) === 1,
      )
      .map((transition) =>
        describeTransition(transition, definition.model.transitions[transition.name], model),
      ),
    interventions: interventions.map(([key, spec]) => ({
      name: key,
      type: spec.type,
      text: describeIntervention(spec),
      ...(spec.type === 'move' &&
        typeof spec.from === 'string' &&
        typeof spec.to === 'string' && { from: spec.from, to: spec.to }),
    })),
    ...(moves.length > 0 && { moves }),
    metrics: experiment.metrics.list.map(({ name: metric, text, isProportion }) => ({
      name: metric,
      definition: metrics ? textOfMetric(metrics[metric]) : text,
      ...wordingOf(definition, metric),
      isProportion,
    })),
    population: { size: simulator.size, description: simulator.description },
    engine: settings.engine,
    step: settings.step,
    isRandom,
    ...(reporter && { observed: reporter.series, isUncalibrated: definition.draws === undefined }),
    hasChance,
    days: settings.days,
    start: parameters.start === undefined ? undefined : formatDate(parameters.start),
    replicates: settings.replicates ?? (isRandom ? (parameters.draws?.rows ?? DEFAULT_REPLICATES) : 1),
    seed: settings.seed,
  };
}

function wordingOf({ metrics }: Definition, name: string): Partial<CaseDescription['metrics'][number]> {
  const spec = metrics?.[name];
  return typeof spec === 'object' ? { label: spec.label, unit: spec.unit, better: spec.better } : {};
}

export function theoryOf({ simulator }: Simulation): Theory | undefined {
  const r0 = simulator.r0();
  return r0 === undefined || r0 === Infinity ? undefined : simulator.theory(r0);
}

function roleOf(model: Model, compartment: number): CaseDescription['compartments'][number]['role'] {
  const { dead, infected } = model;
  if (dead[compartment]) return 'dead';
  if (infected.includes(compartment)) return 'infected';
  return infectionsOf(model).some(({ from }) => from === compartment) ? 'susceptible' : 'other';
}

function describeTransition(
  transition: Transition,
  spec: TransitionSpec,
  { compartments, layout }: Model,
): TransitionDescription {
  const { name, from, branches, sources, timing, hazard, duration, strain } = transition;
  const registers = layout.parameters.registers.startingValues();
  const withValue = (written: unknown, coefficient: Coefficient): string => {
    const text = String(written);
    if (coefficient.variation !== 0 && text === timing) return 'that varies';
    if (coefficient.variation !== 0 || coefficient.byStratum || strain || Number.isFinite(Number(text)))
      return text;
    const value = formatNumber(readPlain(coefficient, registers));
    return text.toLowerCase() === timing ? value : `${text} = ${value}`;
  };
  const impliedRate =
    timing === 'r0' && hazard.variation === 0 && !hazard.byStratum && !strain
      ? `, rate ${formatNumber(read(hazard, registers))}`
      : '';
  const speed = duration
    ? describeDuration(duration)
    : `${timing === 'r0' ? 'R0' : timing.replace('_', ' ')} ${withValue(spec[timing], hazard)}${impliedRate}`;
  const labels = (['in', 'becomes'] as const).flatMap((key) =>
    spec[key] === undefined ? [] : [`${key} ${[spec[key]].flat().join(' ')}`],
  );
  return {
    name,
    from: from === OUTSIDE ? null : compartments[from],
    to: branches
      .filter(({ to }) => to !== OUTSIDE)
      .map(({ to, share }) => ({
        compartment: compartments[to],
        share: typeof spec.to === 'object' ? withValue(spec.to[compartments[to]], share) : '1',
      })),
    by: sources
      .filter(({ weight }) => weight.variation !== 0 || read(weight, registers) > 0)
      .map(({ compartment }) => layout.states[compartment]),
    speed: [speed, ...labels].join(', '),
  };
}

/** None for a move from one compartment to one other, which its own description gives. */
function describeBranches(
  name: string,
  { from, to }: Extract<InterventionSpec, { type: 'move' }>,
): TransitionDescription[] {
  if (to === undefined || (typeof from === 'string' && typeof to === 'string')) return [];
  const shares = Object.entries(typeof to === 'string' ? { [to]: 1 } : to);
  const branches = shares.map(([compartment, share]) => ({ compartment, share: String(share) }));
  return [from].flat().map((origin) => ({ name, from: origin, to: branches, by: [], speed: 'intervention' }));
}

function describeDuration({ mean, distribution, stages, own }: Duration): string {
  if (own) return "after each person's own number of days";
  const shape =
    stages > 0
      ? `, in ${countOf(stages, 'stage')}`
      : distribution
        ? ` on average (${distribution.distribution.replace('_', ' ')})`
        : '';
  return `after ${countOf(mean, 'day')}${shape}`;
}

function describeIntervention({ type, ...settings }: InterventionSpec): string {
  const textOf = (value: unknown): string =>
    isMap(value)
      ? (fileIn(value)?.file ??
        Object.entries(value)
          .map((entry) => entry.join(' '))
          .join(', '))
      : [value].flat().slice(0, 12).join(', ');
  const parts = Object.entries(settings).map(([key, value]) => `${key.replace('_', ' ')} ${textOf(value)}`);
  return `${type}: ${parts.join('; ')}`;
}

/** A table that gives each replicate its parameters, such as the draws from a posterior. */
import type { Draft } from './draft.ts';
import type { Definition } from './schema/scenario.ts';

export interface Draws {
  readonly rows: number;
  /** By parameter, or by step of a random walk. */
  readonly columns: ReadonlyMap<string, Float64Array>;
}

/** The column of the value that a random walk has after a step, counted from 1. */
export function stepName(walk: string, step: number): string {
  return `${walk}[${step}]`;
}

export function parameterOfColumn(column: string): string {
  return column.replace(/\[\d+\]$/, '');
}

/** Beyond the last row, replicates start again at the first. */
export function drawnValue(draws: Draws | undefined, column: string, replicate: number): number | undefined {
  return draws?.columns.get(column)?.[replicate % draws.rows];
}

export function drawsSpecOf({ draws }: Definition): { file: string; except?: string[] } | undefined {
  return typeof draws === 'string' ? { file: draws } : draws;
}

/** A parameter that a variant, a sweep or an override has set keeps that value, whatever the draws say. */
export function exceptingChanges(definition: Definition, draft: Draft): Definition {
  const spec = drawsSpecOf(definition);
  const changed = Object.entries(definition.parameters ?? {}).flatMap(([name, parameter]) => {
    // These settings of a random walk bear on the steps that follow the draws.
    const harmless = typeof parameter === 'object' && 'random_walk' in parameter ? ['sd', 'end'] : [];
    return draft.overridesOf(['parameters', name]).some(([, , key]) => !harmless.includes(String(key)))
      ? [name]
      : [];
  });
  if (!spec || changed.length === 0) return definition;
  return { ...definition, draws: { ...spec, except: [...new Set([...(spec.except ?? []), ...changed])] } };
}

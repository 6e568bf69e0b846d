import { fail } from '../base/problem.ts';

export const PRESET_NAMES = ['sir', 'sis', 'sirs', 'sird', 'seir', 'seirs'] as const;

export type PresetName = (typeof PRESET_NAMES)[number];

interface PresetModel {
  compartments: string[];
  dead?: string[];
  transitions: Record<string, { from: string; to: string; by?: string; rate?: string; r0?: string }>;
}

export function isPresetName(value: unknown): value is PresetName {
  return PRESET_NAMES.some((name) => name === value);
}

/** The usual model of that name. Infection uses the parameter `beta` if there is one, and `r0` otherwise. */
export function expandPreset(name: PresetName, parameters: readonly string[]): PresetModel {
  const compartments = [...new Set(name.toUpperCase())];
  const has = (compartment: string): boolean => compartments.includes(compartment);
  const strength = parameters.includes('beta') ? { rate: 'beta' } : { r0: 'r0' };
  return {
    compartments,
    ...(has('D') && { dead: ['D'] }),
    transitions: {
      infection: { from: 'S', to: has('E') ? 'E' : 'I', by: 'I', ...strength },
      ...(has('E') && { onset: { from: 'E', to: 'I', rate: 'sigma' } }),
      recovery: { from: 'I', to: has('R') ? 'R' : 'S', rate: 'gamma' },
      ...(name.endsWith('rs') && { waning: { from: 'R', to: 'S', rate: 'xi' } }),
      ...(has('D') && { death: { from: 'I', to: 'D', rate: 'mu' } }),
    },
  };
}

export function checkPresetParameters(name: PresetName, parameters: readonly string[]): void {
  for (const [transition, { rate, r0 }] of Object.entries(expandPreset(name, parameters).transitions)) {
    if (parameters.includes(rate ?? r0 ?? '')) continue;
    const needed = rate ? `"${rate}", the rate of ${transition} per day` : '"beta" or "r0"';
    fail(['model'], `the ${name} model needs a parameter ${needed}`, 'Add it under parameters.');
  }
}

import type { CaseDescription } from '../../ensemble/result.ts';

/** Okabe and Ito's colours, which stay apart under every common kind of colour blindness. */
export const BLUE = '#0072b2';
export const VERMILION = '#d55e00';
export const GREEN = '#009e73';
export const ORANGE = '#e69f00';
export const PURPLE = '#cc79a7';
export const SKY = '#56b4e9';
export const INK = '#1f2933';
export const GREY = '#7b8794';

const COLOURS = [BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, INK, GREY];
export const DASHES: readonly (string | undefined)[] = [undefined, '6 3', '1.5 3', '9 3 1.5 3'];

export interface Stroke {
  readonly colour: string;
  readonly dash?: string;
}

/** Past the last colour, the colours come round again with dashes. */
export function strokeAt(index: number): Stroke {
  return {
    colour: COLOURS[index % COLOURS.length],
    dash: DASHES[Math.floor(index / COLOURS.length) % DASHES.length],
  };
}

const BY_ROLE = {
  susceptible: [BLUE, SKY],
  infected: [VERMILION, ORANGE, PURPLE],
  other: [GREEN, PURPLE, SKY, GREY],
  dead: [INK, GREY],
};

/** A stroke for each compartment, so that the infectious are red and the recovered green in any model. */
export function compartmentStrokes({ compartments, transitions }: CaseDescription): Map<string, Stroke> {
  const isInfectious = (name: string): number => Number(transitions.some(({ by }) => by.includes(name)));
  const taken: string[] = [];
  const strokes = compartments
    .toSorted((a, b) => isInfectious(b.name) - isInfectious(a.name))
    .map(({ name, role }): [string, Stroke] => {
      const uses = (colour: string): number => taken.filter((other) => other === colour).length;
      const [colour] = [...BY_ROLE[role], ...COLOURS].sort((a, b) => uses(a) - uses(b));
      const stroke = { colour, dash: DASHES[uses(colour) % DASHES.length] };
      taken.push(colour);
      return [name, stroke];
    });
  return new Map(strokes);
}

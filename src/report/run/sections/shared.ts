import type { CaseResult } from '../../../ensemble/result.ts';
import { DASHES, type Stroke, strokeAt } from '../../charts/palette.ts';

/** The result that a section of the report shows. */
export interface Drawing {
  readonly document: Document;
  /** The cases that get charts of their own. */
  readonly cases: readonly CaseResult[];
}

type Described = Pick<CaseResult, 'description'>;

/** A title that names its case, when there is more than one. */
export function titleFor(title: string, { name }: CaseResult): string {
  return name === 'default' ? title : `${title}: ${name}`;
}

/** The variant and each swept value of a case, such as "lockdown" and "r0=2". */
export function coordinatesOf({ description: { variant, point } }: Described): string[] {
  return [...(variant ? [variant] : []), ...Object.entries(point).map((pair) => pair.join('='))];
}

/** Where cases form a small grid, the colour follows the first dimension and the dash the others. */
export function caseStrokes(cases: readonly Described[]): Stroke[] {
  const firsts = cases.map((each) => coordinatesOf(each)[0]);
  const rests = cases.map((each) => coordinatesOf(each).slice(1).join());
  const [colours, dashes] = [[...new Set(firsts)], [...new Set(rests)]];
  if (colours.length === 1 || colours.length > 8 || dashes.length > DASHES.length)
    return cases.map((_, i) => strokeAt(i));
  return cases.map((_, i) => ({
    colour: strokeAt(colours.indexOf(firsts[i])).colour,
    dash: DASHES[dashes.indexOf(rests[i])],
  }));
}

export function hasSpread({ description, replicates }: CaseResult): boolean {
  return description.isRandom && replicates > 1;
}

/** The date of day 0, if all cases have the same. */
export function sharedStart(cases: readonly CaseResult[]): string | undefined {
  const { start } = cases[0].description;
  return cases.every(({ description }) => description.start === start) ? start : undefined;
}

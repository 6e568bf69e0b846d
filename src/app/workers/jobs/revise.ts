/** Makes a change that reaches across a scenario, and mends what then no longer fits. It says all that it does. */
import { countOf, formatNumber, listOf } from '../../../base/format.ts';
import { InputError, type Problem } from '../../../base/problem.ts';
import { planScenario } from '../../../ensemble/planning/plan.ts';
import { planRequest } from '../../../ensemble/planning/request.ts';
import type { CaseDescription } from '../../../ensemble/result.ts';
import { sum } from '../../../math/statistics.ts';
import { isMap, valueAt } from '../../../scenario/tree.ts';
import { CONTACT_SCALE, editsFor, withContactScale } from '../../editing/building.ts';
import { type Edit, flowOf, pathAt, withValue, withValues } from '../../editing/edit.ts';
import { mapAt, outlineOf } from '../../editing/outline.ts';
import { plainNumber } from '../../editing/stops.ts';
import { removalEdits } from '../../editing/variants.ts';
import { hostOf } from '../host.ts';
import type { Files } from '../requests.ts';
import type { Channel } from '../serve.ts';

export interface Revision {
  readonly text: string;
  readonly files: Files;
  readonly edits: readonly Edit[];
  /** Whether to scale transmission so that R0 stays. */
  readonly keepsR0: boolean;
}

type Cases = readonly CaseDescription[];

const MOST_REPAIRS = 60;
const MOST_TRIES = 8;
/** Values of R0 that are this close, as a ratio, count as the same. */
const CLOSE = 0.002;

async function casesOf(text: string, files: Files): Promise<Cases | Problem> {
  try {
    return (await planScenario(planRequest(text, {}), hostOf(files))).explanation.cases;
  } catch (error) {
    if (error instanceof InputError) return error.problem;
    throw error;
  }
}

/** The least that takes away a problem. The model and the population are never touched. */
function repairFor(
  text: string,
  { place }: Problem,
): { edits: Edit[]; path: string[]; note?: string } | undefined {
  const outline = outlineOf(text);
  if (!outline || place?.file !== undefined || place?.line === undefined) return undefined;
  const whole = pathAt(text, place.line, place.column ?? 1);
  const [section, name] = whole;
  const path = whole.slice(0, ['variants', 'interventions'].includes(section) ? 3 : 2);
  const value = valueAt(outline, path);
  if (section === 'parameters') {
    const values = Object.values(mapAt(value, 'per_group')).flatMap((each) => plainNumber(each) ?? []);
    if (values.length === 0) return undefined;
    const mean = Number((sum(values) / values.length).toPrecision(3));
    const note = `${name} is now ${mean} for everyone, the plain mean of its groups.`;
    return { edits: [[path, String(mean)]], path, note };
  }
  if (section === 'initial' && isMap(value) && value.count !== undefined)
    return { edits: [[path, flowOf(value.count)]], path, note: `The people in ${name} now start anywhere.` };
  if (['model', 'population', undefined].includes(section) || path.join() === 'run,days') return undefined;
  if (section === 'interventions' && name !== undefined && ['type', undefined].includes(path[2]))
    return { edits: removalEdits(outline, name), path: path.slice(0, 2) };
  const gone = ['economics', 'calibrate'].includes(section) ? [section] : path;
  return { edits: [[gone, undefined]], path: gone };
}

async function repaired(
  start: string,
  files: Files,
): Promise<{ text: string; cases: Cases; notes: string[] }> {
  const notes: string[] = [];
  let removed: string[] = [];
  for (let text = start, repairs = 0; ; repairs++) {
    const cases = await casesOf(text, files);
    if (!('cause' in cases)) {
      if (removed.length > 0) notes.push(`These no longer applied, and are removed: ${listOf(removed)}.`);
      return { text, cases, notes };
    }
    const repair = repairs < MOST_REPAIRS ? repairFor(text, cases) : undefined;
    if (!repair) throw new InputError({ ...cases, cause: `nothing was changed, as ${cases.cause}` });
    text = withValues(text, repair.edits);
    const name = repair.path.join('.');
    if (repair.note) notes.push(repair.note);
    else removed = [...removed.filter((each) => !each.startsWith(`${name}.`)), name];
  }
}

/** The text with the factor on transmission that gives a case this R0, by the secant method on logarithms. */
async function withR0(
  text: string,
  files: Files,
  { name, r0 }: CaseDescription,
  wanted: number,
): Promise<{ text: string; cases: Cases } | undefined> {
  let [last, factor] = [{ x: 0, y: Math.log((r0 ?? NaN) / wanted) }, wanted / (r0 ?? NaN)];
  for (let tries = 0; tries < MOST_TRIES && factor > 0 && factor < Infinity; tries++) {
    const scaled = withValues(
      text,
      editsFor(outlineOf(text) ?? {}, (each) => withContactScale(each, factor)),
    );
    const cases = await casesOf(scaled, files);
    if ('cause' in cases) return undefined;
    const [x, y] = [factor, (cases.find((each) => each.name === name)?.r0 ?? NaN) / wanted].map(Math.log);
    if (Math.abs(y) < CLOSE / 10) return { text: scaled, cases };
    [last, factor] = [{ x, y }, Math.exp(x - (y * (x - last.x)) / (y - last.y))];
  }
  return undefined;
}

export async function revise(
  { text: original, files, edits, keepsR0 }: Revision,
  { emit }: Channel<{ text: string; notes: string[] }>,
): Promise<void> {
  const [before, edited] = [await casesOf(original, files), withValues(original, edits)];
  // What is wrong with a scenario that did not run before is not this change's to mend.
  if ('cause' in before) return emit({ text: edited, notes: [] });
  const { notes, ...mended } = await repaired(edited, files);
  const earlier = ({ name }: CaseDescription): CaseDescription =>
    before.find((each) => each.name === name) ?? before[0];
  const moved = (cases: Cases): Cases =>
    cases.filter((each) => Math.abs((each.r0 ?? 0) - (earlier(each).r0 ?? 0)) > CLOSE * (each.r0 ?? 0));
  const r0Text = ({ r0 }: CaseDescription): string => (r0 === null ? 'none' : formatNumber(r0, 3));
  const [first] = moved(mended.cases);
  const wanted = keepsR0 && first && earlier(first).r0;
  const kept = wanted ? await withR0(mended.text, files, first, wanted) : undefined;
  if (kept)
    notes.unshift(
      `R0 would have become ${r0Text(first)}. It stays ${r0Text(earlier(first))}, as the parameter ${CONTACT_SCALE} now multiplies transmission.`,
    );
  const { text, cases } = kept ?? mended;
  const [other, ...more] = moved(cases);
  if (other) {
    const where = cases.length > 1 ? ` in “${other.name}”` : '';
    const also = more.length > 0 ? `, and changes in ${countOf(more.length, 'other')}` : '';
    notes.push(`R0 goes from ${r0Text(earlier(other))} to ${r0Text(other)}${where}${also}.`);
  }
  const resized = cases.find(
    (each) => Math.round(each.population.size - earlier(each).population.size) !== 0,
  );
  if (resized) {
    const [from, to] = [earlier(resized), resized].map(({ population }) =>
      formatNumber(Math.round(population.size)),
    );
    notes.unshift(`The population goes from ${from} to ${to} people.`);
  }
  if (cases[0].engine !== before[0].engine) notes.push(`The engine is now ${cases[0].engine}.`);
  emit({ text, notes });
}

/** The position of the last of some values with which a scenario can be planned, or -1. They go from good to bad. */
export async function lastRunnable(
  { text, files, path, values }: { text: string; files: Files; path: Edit[0]; values: readonly string[] },
  { emit }: Channel<number>,
): Promise<void> {
  let [good, bad] = [-1, values.length];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if ('cause' in (await casesOf(withValue(text, path, values[middle]), files))) bad = middle;
    else good = middle;
  }
  emit(good);
}

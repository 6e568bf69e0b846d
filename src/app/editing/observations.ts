/** Edits of the `calibrate` section, which says what was observed. */
import type { Tree } from '../../scenario/tree.ts';
import { type Edit, flowOf } from './edit.ts';
import { mapAt, namesIn } from './outline.ts';

/** The parameter that the negative binomial errors of all columns share. */
const DISPERSION = 'dispersion';
const DISPERSION_PRIOR = { distribution: 'lognormal', mean: 30, sd: 60 };

/** A first guess, from its name, at what a column measures. */
function measureOf(outline: Tree, column: string): string {
  const { compartments, transitions, contagions, infectious } = namesIn(outline);
  const names = [...compartments, ...transitions];
  const guesses: [RegExp, string | undefined][] = [
    [/death|dead|died/i, 'death'],
    [/death|dead|died/i, 'D'],
    [/hospital|beds/i, 'H'],
    [/case|new|incidence|confirmed/i, contagions.at(0)],
  ];
  const fitting = guesses.flatMap(([words, name]) => (name && words.test(column) ? [name] : []));
  return [column, ...fitting, ...infectious].find((name) => names.includes(name)) ?? names[0];
}

/** Adds or takes away the dispersion, so that it is there as long as some column needs it. */
function dispersionEdits(outline: Tree, observe: Tree): Edit[] {
  const needs = (entries: Tree): boolean =>
    Object.values(entries).some((each) => mapAt(each).k === DISPERSION);
  const path = ['parameters', DISPERSION];
  if (!needs(observe)) return needs(mapAt(outline, 'calibrate', 'observe')) ? [[path, undefined]] : [];
  return Object.hasOwn(mapAt(outline, 'parameters'), DISPERSION) ? [] : [[path, flowOf(DISPERSION_PRIOR)]];
}

function withErrors(entry: Tree, distribution: string): Tree {
  const kept = Object.entries(entry).filter(([key]) => !['k', 'sd', 'rounded', 'tested'].includes(key));
  return {
    ...Object.fromEntries(kept),
    distribution,
    ...(distribution === 'negative_binomial' && { k: DISPERSION }),
  };
}

function firstEntry(outline: Tree, column: string): Tree {
  return withErrors({ value: measureOf(outline, column) }, 'negative_binomial');
}

/** Without an entry, the column is no longer observed. The section goes with its last column. */
function entryEdits(outline: Tree, column: string, entry: Tree | undefined): Edit[] {
  const observe = { ...mapAt(outline, 'calibrate', 'observe'), [column]: entry };
  const own: Edit = Object.values(observe).some(Boolean)
    ? [['calibrate', 'observe', column], entry && flowOf(entry)]
    : [['calibrate'], undefined];
  return [own, ...dispersionEdits(outline, observe)];
}

export function observingEdits(outline: Tree, column: string, isObserved: boolean): Edit[] {
  return entryEdits(outline, column, isObserved ? firstEntry(outline, column) : undefined);
}

export function errorsEdits(outline: Tree, column: string, distribution: string): Edit[] {
  return entryEdits(
    outline,
    column,
    withErrors(mapAt(outline, 'calibrate', 'observe', column), distribution),
  );
}

/** Another file keeps what was said of the columns that it has too. If there are none, its first is observed. */
export function dataEdits(outline: Tree, file: string, columns: readonly string[]): Edit[] {
  const kept = Object.entries(mapAt(outline, 'calibrate', 'observe')).filter(
    ([name, entry]) =>
      mapAt(entry).data ?? columns.some((column) => column === (mapAt(entry).column ?? name)),
  );
  const isRead = kept.some(([, entry]) => mapAt(entry).data === undefined);
  const entries = isRead ? kept : [...kept, [columns[0], firstEntry(outline, columns[0])] as const];
  const lines = entries.map(([name, entry]) => `\n    ${flowOf(name)}: ${flowOf(entry)}`);
  return [
    [['calibrate'], `\n  data: ${flowOf(file)}\n  observe:${lines.join('')}`],
    ...dispersionEdits(outline, Object.fromEntries(entries)),
  ];
}

/** The file that the section names for all its columns. */
export function dataFileOf(outline: Tree): string | undefined {
  const { data } = mapAt(outline, 'calibrate');
  return [data, mapAt(data).file].find((each) => typeof each === 'string');
}

export function placeEdit(outline: Tree, place: string | undefined): Edit {
  const table = { ...mapAt(outline, 'calibrate', 'data'), file: dataFileOf(outline), place };
  const given = Object.entries(table).filter(([, value]) => value !== undefined);
  return [['calibrate', 'data'], flowOf(given.length > 1 ? Object.fromEntries(given) : table.file)];
}

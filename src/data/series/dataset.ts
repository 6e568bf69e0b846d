/** Several files read together, and the series of any place in them. */
import { countOf, formatNumber } from '../../base/format.ts';
import { formatProblem, InputError, mention, type Problem, type Warn } from '../../base/problem.ts';
import { type Calendar, labelOfDay } from './calendar.ts';
import { variableNamed } from './columns.ts';
import { type Counts, countsOf } from './corrections.ts';
import { readGrids } from './grid.ts';
import { addUp, calendarOf, joined, type Piece, withoutHiddenTotal } from './join.ts';
import { besideCases, type Inferred, kindOf } from './kinds.ts';
import type { DataFile, ReadOptions, CountRole } from './options.ts';
import { type PlaceId, placeNames, selectAll, type Selection, selectPlace } from './places.ts';
import { caseSourcesOf, selectionsOf, type Sources, sourcesOf } from './sources.ts';
import { type Table, tableOf } from './table.ts';
import type { Variable } from './variables.ts';
import { countsPeople, LEVEL } from './words.ts';

export interface Series extends Calendar {
  readonly place: PlaceId;
  readonly cases: Counts;
  readonly deaths?: Counts;
  readonly recovered?: Counts;
  /** The name of the column marks a rate or an average, and the user has not said what it holds. */
  readonly isDerived: boolean;
  /** As the file gives it. */
  readonly population?: number;
  /** How the rows and columns were chosen, in words. */
  readonly notes: readonly string[];
}

function collectorOf(warnings: Problem[]): Warn {
  return (problem) => {
    if (!warnings.some((other) => formatProblem(other) === formatProblem(problem))) warnings.push(problem);
  };
}

function hasValues({ points }: Piece): boolean {
  for (const value of points.values()) if (!Number.isNaN(value)) return true;
  return false;
}

/** Reads files of reported counts, and joins them by place and date. */
export async function readDataset(files: readonly DataFile[], options: ReadOptions = {}): Promise<Dataset> {
  const warnings: Problem[] = [];
  const warn = collectorOf(warnings);
  const tables: Table[] = [];
  let hasSheets = false;
  for (const file of files) {
    const grids = await readGrids(file, options, warn);
    hasSheets ||= grids[0].sheet !== undefined;
    const failures: [sheet: string | undefined, error: InputError][] = [];
    for (const grid of grids) {
      try {
        tables.push({ ...tableOf(grid, options, warn), role: file.role });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        failures.push([grid.sheet, error]);
      }
    }
    if (failures.length === grids.length) throw failures[0][1];
    for (const [sheet, { problem }] of failures)
      warn({ ...problem, cause: `the sheet "${sheet}" was skipped: ${problem.cause}` });
  }
  if (tables.length === 0)
    throw new InputError({ cause: 'there is no file to read', fix: 'Name at least one.' });
  const undated = tables.find(({ dated }) => !dated);
  if (undated && tables.some(({ dated }) => dated)) {
    const cause = 'this file has no dates, so it cannot be joined to the others';
    throw new InputError({
      cause,
      fix: `Give the date of its first row with ${mention('start')}.`,
      place: { file: undated.file },
    });
  }
  if (options.start !== undefined && tables.every(({ hasOwnDates }) => hasOwnDates))
    throw new InputError({
      cause: `${mention('start')} dates a file without dates, and this one has its own`,
      fix: `To leave out earlier days, use ${mention('from')}.`,
      place: { file: tables[0].file },
    });
  if (options.sheet !== undefined && !hasSheets)
    warn({ cause: `${mention('sheet')} has no effect, as no file is a workbook`, fix: 'Leave it out.' });
  return new Dataset(tables, options, warnings);
}

/** Files of reported counts, as `readDataset` gives them. */
export class Dataset {
  /** @internal */
  readonly tables: readonly Table[];
  /** Doubts about how the files were read. It grows as places are described or fitted. */
  readonly warnings: readonly Problem[];
  /** @internal */
  readonly options: ReadOptions;
  /** @internal */
  private readonly warn: Warn;
  /** @internal */
  private readonly lastDay: number;
  /** @internal The last day that helps to tell cumulative counts from new ones. */
  private readonly lastDaySeen: number;
  /** @internal */
  private names: string[] | undefined;
  /** @internal */
  private readonly kinds = new Map<Variable, Inferred>();

  /** @internal */
  constructor(
    tables: readonly Table[],
    options: ReadOptions,
    warnings: Problem[],
    lastDay = Infinity,
    lastDaySeen = Infinity,
  ) {
    this.tables = tables;
    this.options = options;
    this.warnings = warnings;
    this.warn = collectorOf(warnings);
    this.lastDay = lastDay;
    this.lastDaySeen = lastDaySeen;
  }

  /**
   * The counts up to a day, numbered as `Calendar.start` is. Later rows take no part in corrections or in sums of
   * places, but still show what a column holds.
   * @internal
   */
  until(day: number): Dataset {
    const { tables, options, warnings, lastDay, lastDaySeen } = this;
    return day < lastDay ? new Dataset(tables, options, warnings as Problem[], day, lastDaySeen) : this;
  }

  /** @internal As `until`, for a forecast: later rows do not even tell cumulative counts from new ones. */
  asOf(day: number): Dataset {
    const { tables, options, warnings, lastDay, lastDaySeen } = this;
    return day < lastDaySeen
      ? new Dataset(tables, options, [...warnings], Math.min(day, lastDay), day)
      : this;
  }

  /** The name of every place in the files. */
  places(): string[] {
    return (this.names ??= [...new Set(this.tables.flatMap(placeNames))]);
  }

  /** What was inferred about each file, in words. */
  files(): { file: string; notes: string[] }[] {
    return [...new Set(this.tables.map(({ file }) => file))].map((file) => {
      const own = this.tables.filter((table) => table.file === file);
      return { file, notes: [...new Set(own.flatMap(({ notes }) => notes))] };
    });
  }

  /** @internal */
  has(place: string): boolean {
    return this.tables.some((table) => selectPlace(table, place) !== undefined);
  }

  /** @internal Whether leaving out the place would add several up. */
  needsPlace(): boolean {
    const wholes = this.tables.map(selectAll);
    return (
      wholes.some(({ groups }) => groups.length > 1) ||
      new Set(wholes.map(({ name }) => name).filter(Boolean)).size > 1
    );
  }

  /** @internal Without a place, or for "total", the file's own total or else the sum of its places. `column` replaces the cases. */
  series(place?: string, column = this.options.column, kind = this.options.counts): Series {
    const { options, tables } = this;
    // A table may have a column for each place.
    const isColumn =
      place !== undefined &&
      column === undefined &&
      this.places().length === 0 &&
      tables.some((table) => variableNamed(table, place));
    const { id, selections } = selectionsOf(tables, this.places(), isColumn ? undefined : place);
    const notes: string[] = [];
    const piecesOf = (
      sources: Sources,
      role: CountRole,
      kindIn: (table: Table, variable: Variable) => Inferred,
    ): Piece[] =>
      sources.flatMap(([table, variable]) => {
        const selection = selections.get(table);
        return (
          (selection && this.piece(table, variable, selection, role, kindIn(table, variable), notes)) ?? []
        );
      });
    const cases = piecesOf(caseSourcesOf(tables, isColumn ? place : column), 'cases', (table, variable) =>
      kind ? { kind, reason: 'as given' } : this.kindOf(table, variable),
    );
    const [deaths, recovered] = (['deaths', 'recovered'] as const).map((role) =>
      piecesOf(sourcesOf(tables, role, options[`${role}Column`]), role, (table, variable) =>
        besideCases(this.kindOf(table, variable), cases.at(0)),
      ).filter(hasValues),
    );
    const { dated } = tables[0];
    if (!cases.some(hasValues)) {
      const cause = `there are no counts${id.name && ` for ${id.name}`}${cases.length > 0 ? ` in "${cases[0].column}"` : ''}`;
      throw new InputError(
        this.lastDay === Infinity
          ? { cause, fix: `Check ${mention('place')} and ${mention('column')}.` }
          : {
              cause: `${cause} up to ${labelOfDay(this.lastDay, dated)}`,
              fix: `Give a later date to ${mention('to')}, or check ${mention('place')} and ${mention('column')}.`,
            },
      );
    }
    const calendar = calendarOf([...cases, ...deaths, ...recovered], dated);
    const counts = (pieces: readonly Piece[]): Counts => {
      const values = joined(pieces, calendar);
      const [{ column: name, kind: held }] = pieces;
      if (options.missing === 'zero' && held !== 'level')
        values.forEach(
          (value, i) =>
            (values[i] = Number.isNaN(value) ? (held === 'new' ? 0 : (values[i - 1] ?? NaN)) : value),
        );
      return countsOf(name, held, values, calendar.stepDays);
    };
    const sizes = [...selections].map(([table, { groups }]) =>
      table.population(cases.find((piece) => piece.table === table)?.groups ?? groups),
    );
    return {
      ...calendar,
      place: isColumn ? { name: place, codes: [] } : id,
      cases: counts(cases),
      deaths: deaths.length > 0 ? counts(deaths) : undefined,
      recovered: recovered.length > 0 ? counts(recovered) : undefined,
      isDerived: kind === undefined && cases[0].kind === 'level' && !countsPeople(cases[0].column),
      population: sizes.find((size) => size > 0),
      notes: [...new Set(notes)],
    };
  }

  /** @internal */
  private kindOf(table: Table, variable: Variable): Inferred {
    const inferred = this.kinds.get(variable) ?? kindOf(table, variable, this.lastDaySeen);
    this.kinds.set(variable, inferred);
    return inferred;
  }

  /** @internal */
  private piece(
    table: Table,
    variable: Variable,
    selection: Selection,
    role: CountRole,
    { kind, reason, doubt }: Inferred,
    notes: string[],
  ): Piece | undefined {
    const { name } = variable;
    const all = selection.groups.map((group) => {
      const points = variable.read(group, countsPeople(name) && (kind !== 'level' || LEVEL.isIn(name)));
      if (this.lastDay < Infinity)
        for (const day of points.keys()) if (day > this.lastDay) points.delete(day);
      return points;
    });
    // A file that starts after the last day shows nothing of its kind, and would seem to contradict the others.
    if (this.lastDay < Infinity && all.every(({ size }) => size === 0)) return undefined;
    const place = { file: table.file };
    if (doubt && role === 'cases') {
      const fix = `If that is wrong, use ${mention('counts', kind === 'new' ? 'cumulative' : 'new')}.`;
      this.warn({ cause: `"${name}" was read as ${kind} counts, ${reason}`, fix, place });
    }
    if (kind === 'level' && all.length > 1 && !countsPeople(name))
      throw new InputError({
        cause: `"${name}" is not a count, so its ${all.length} series cannot be added up`,
        fix: `Choose one with ${mention('place')}.`,
        place,
      });
    const { parts, total } = withoutHiddenTotal(all, kind);
    const { points, partial } = addUp(parts, kind);
    notes.push(`${role} from "${name}": ${kind === 'level' ? 'a level' : `${kind} counts`}, ${reason}`);
    if (total !== undefined)
      notes.push(`"${selection.groups[total].name}" equals the sum of the other series, so it is used alone`);
    else if (parts.length > 1) notes.push(`the sum of ${parts.length} series`);
    if (selection.leftOut > 0)
      notes.push(
        `${selection.groups.length === 1 ? `the rows of "${selection.groups[0].name}" are used, and ` : ''}${countOf(selection.leftOut, 'series', 'series')} that may overlap not added`,
      );
    if (partial > 0)
      notes.push(
        `on ${formatNumber(partial)} dates some series report no ${role}, and the sum covers the rest`,
      );
    const groups = total === undefined ? selection.groups : [selection.groups[total]];
    return { table, groups, column: name, kind, points };
  }
}

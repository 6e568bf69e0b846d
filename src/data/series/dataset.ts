/** Several files read together, and the series of any place in them. */
import { formatProblem, InputError, mention, type Problem, type Warn } from '../../base/problem.ts';
import { type Calendar, labelOfDay } from './calendar.ts';
import { variableNamed } from './columns.ts';
import { type Counts, countsOf } from './corrections.ts';
import { expectOptionsUsed } from './declared.ts';
import { readGrids } from './grid.ts';
import { joined, type Piece } from './join.ts';
import { besideCases, type Inferred, kindOf, type Outlook } from './kinds.ts';
import type { DataFile, ReadOptions, CountRole } from './options.ts';
import { pieceOf } from './pieces.ts';
import { type PlaceId, placeNames, selectAll, selectPlace } from './places.ts';
import type { Reports } from './reports.ts';
import { caseSourcesOf, selectionsOf, type Sources, sourcesOf } from './sources.ts';
import { calendarOf } from './spacing.ts';
import { type Table, tableOf } from './table.ts';
import { countsPeople } from './words.ts';

export interface Series extends Calendar {
  readonly place: PlaceId;
  readonly cases: Counts;
  readonly deaths?: Counts;
  readonly recovered?: Counts;
  /** The column holds a rate or an average, and the user has not said what it holds. */
  readonly isDerived: boolean;
  /** Only the shape of a short series says whether the cases are new or cumulative. */
  readonly isInDoubt?: boolean;
  /** When the cases were reported, if they come from one table that says so. */
  readonly reports?: Reports;
  /** As the file gives it. */
  readonly population?: number;
  /** How the rows and columns were chosen, in words. */
  readonly notes: readonly string[];
}

interface View extends Outlook {
  /** Later rows take no part. */
  readonly lastDay: number;
}

const WHOLE: View = { lastDay: Infinity, lastDaySeen: Infinity, expectsCounts: false };

function collectorOf(warnings: Problem[]): Warn {
  return (problem) => {
    if (!warnings.some((other) => formatProblem(other) === formatProblem(problem))) warnings.push(problem);
  };
}

function hasValues({ points }: Piece): boolean {
  for (const value of points.values()) if (!Number.isNaN(value)) return true;
  return false;
}

function reportsOf(
  [{ reports }, variable]: Sources[number],
  { groups }: Piece,
  lastDay: number,
): Reports | undefined {
  const list: Reports['list'] = () =>
    groups.flatMap((group) => reports?.of(variable, group) ?? []).filter(({ day }) => day <= lastDay);
  return reports && { asOf: reports.asOf, snapshots: reports.snapshots, list };
}

/** Reads files of reported counts, and joins them by place and date. `areBorrowed` options were given for other files. */
export async function readDataset(
  files: readonly DataFile[],
  options: ReadOptions = {},
  areBorrowed = false,
): Promise<Dataset> {
  const warnings: Problem[] = [];
  const warn = collectorOf(warnings);
  const tables: Table[] = [];
  for (const file of files) {
    const grids = await readGrids(file, options, warn);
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
  if (!areBorrowed) expectOptionsUsed(tables, options, warn);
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
  private readonly view: View;
  /** @internal */
  private names: string[] | undefined;

  /** @internal */
  constructor(tables: readonly Table[], options: ReadOptions, warnings: readonly Problem[], view = WHOLE) {
    this.tables = tables;
    this.options = options;
    this.warnings = warnings;
    this.warn = collectorOf(warnings as Problem[]);
    this.view = view;
  }

  /**
   * The counts up to a day, numbered as `Calendar.start` is. Later rows take no part in corrections or in sums of
   * places, but still show what a column holds.
   * @internal
   */
  until(day: number): Dataset {
    return day < this.view.lastDay ? this.seen({ lastDay: day }) : this;
  }

  /** @internal As `until`, for a forecast: later rows do not even tell cumulative counts from new ones. */
  asOf(day: number): Dataset {
    const { lastDay, lastDaySeen } = this.view;
    return day < lastDaySeen
      ? this.seen({ lastDay: Math.min(day, lastDay), lastDaySeen: day }, [...this.warnings])
      : this;
  }

  /** @internal For a method that needs counts: fractions without a telling name are taken for them, with a warning. */
  asCounts(): Dataset {
    return this.seen({ expectsCounts: true });
  }

  /** @internal */
  private seen(changes: Partial<View>, warnings = this.warnings): Dataset {
    return new Dataset(this.tables, this.options, warnings, { ...this.view, ...changes });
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
    const { options, tables, view, warn } = this;
    const { lastDay } = view;
    // A table may have a column for each place.
    const isColumn =
      place !== undefined &&
      column === undefined &&
      this.places().length === 0 &&
      tables.some((table) => variableNamed(table, place));
    const { id, selections } = selectionsOf(tables, this.places(), isColumn ? undefined : place);
    const notes: string[] = [];
    const piecesOf = (sources: Sources, role: CountRole, beside: readonly Piece[] = []): Piece[] =>
      sources.flatMap(([table, variable]) => {
        const selection = selections.get(table);
        if (!selection) return [];
        const inferred: Inferred =
          kind && role === 'cases'
            ? { kind, reason: 'as given', isDerived: kind === 'level' && !countsPeople(variable.name) }
            : besideCases(kindOf(table, variable, selection.groups, view), beside.at(0));
        const groups = beside.find((piece) => piece.table === table)?.groups;
        const piece = pieceOf({ table, variable, role, selection, groups, inferred, lastDay }, notes, warn);
        table.account.warnOfDoubts();
        return piece ?? [];
      });
    const sources = caseSourcesOf(tables, isColumn ? place : column);
    const cases = piecesOf(sources, 'cases');
    const [deaths, recovered] = (['deaths', 'recovered'] as const).map((role) =>
      piecesOf(sourcesOf(tables, role, options[`${role}Column`]), role, cases).filter(hasValues),
    );
    const { dated } = tables[0];
    if (!cases.some(hasValues)) {
      const cause = `there are no counts${id.name && ` for ${id.name}`}${cases.length > 0 ? ` in "${cases[0].column}"` : ''}`;
      throw new InputError(
        lastDay === Infinity
          ? { cause, fix: `Check ${mention('place')} and ${mention('column')}.` }
          : {
              cause: `${cause} up to ${labelOfDay(lastDay, dated)}`,
              fix: `Give a later date to ${mention('to')}, or check ${mention('place')} and ${mention('column')}.`,
            },
      );
    }
    const dates = [...cases, ...deaths, ...recovered].map(
      ({ table: { file, period, days }, points, kind: held }) => ({
        file,
        period,
        all: days,
        own: [...points.keys()],
        kind: held,
      }),
    );
    const calendar = calendarOf(dates, dated, options);
    if (options.missing && !kind && cases[0].kind === 'level')
      warn({
        cause: `${mention('missing')} has no effect on "${cases[0].column}", as it is a level`,
        fix: 'Leave it out.',
      });
    const counts = (pieces: readonly Piece[]): Counts => {
      const values = joined(pieces, calendar);
      const [{ column: name, kind: held }] = pieces;
      if (options.missing === 'zero' && held !== 'level')
        values.forEach(
          (value, i) =>
            (values[i] = Number.isNaN(value) ? (held === 'new' ? 0 : (values[i - 1] ?? NaN)) : value),
        );
      return countsOf(name, held, values, calendar.period.days);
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
      isDerived: kind === undefined && cases[0].isDerived,
      isInDoubt: cases.some(({ isInDoubt }) => isInDoubt),
      reports: sources.length === 1 ? reportsOf(sources[0], cases[0], lastDay) : undefined,
      population: sizes.find((size) => size > 0),
      notes: [...new Set(notes)],
    };
  }
}

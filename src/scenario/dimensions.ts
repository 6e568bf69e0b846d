/** The labels that divide a population into strata, and how a scenario chooses among them. */
import { cached } from '../base/cached.ts';
import { listOf } from '../base/format.ts';
import { fail, type Path, type Site } from '../base/problem.ts';
import { suggest } from '../base/suggest.ts';

export interface Dimension {
  readonly name: string;
  readonly labels: readonly string[];
  /** Whether everyone has its first label at the start. */
  readonly startsInFirst?: boolean;
  /**
   * The labels of `strain` are the never infected and then each latest strain. Bit k of a label's position in
   * `history` says whether strain k came before the latest.
   */
  readonly role?: 'strain' | 'history';
}

/** A name as it was written, and where. */
export type Written = readonly [text: string, where: Site | Path];

/** By dimension, the labels that are chosen; undefined where any will do. */
export type Selection = readonly (readonly number[] | undefined)[];

/** One name or several, each with its place. */
export function listed(spec: string | number | readonly (string | number)[], path: Path): [string, Path][] {
  if (typeof spec !== 'object') return [[String(spec).normalize(), path]];
  if (spec.length === 0) fail(path, 'this list is empty', 'Name at least one.');
  return spec.map((name, i) => [String(name).normalize(), [...path, i]]);
}

/** The dimensions that a selection limits. */
export function limitedBy(selection: Selection): number[] {
  return selection.flatMap((labels, d) => (labels ? [d] : []));
}

/** A stratum is one label of every dimension. Strata are numbered with the first dimension changing slowest. */
export class Dimensions {
  readonly list: readonly Dimension[];
  /** The number of strata, which is 1 if there are no dimensions. */
  readonly count: number;
  /** The positions of the dimensions with these roles, or -1. */
  readonly strain: number;
  readonly history: number;
  private readonly strides: readonly number[];
  private readonly positions = new Map<Dimension, Map<string, number>>();

  constructor(list: readonly Dimension[]) {
    this.list = list;
    this.strides = list.map((_, d) => list.slice(d + 1).reduce((n, { labels }) => n * labels.length, 1));
    this.count = list.reduce((n, { labels }) => n * labels.length, 1);
    this.strain = list.findIndex(({ role }) => role === 'strain');
    this.history = list.findIndex(({ role }) => role === 'history');
  }

  /** The one dimension of groups or patches, or none if there are no labels. */
  static of(name: 'group' | 'patch', labels: readonly string[]): Dimensions {
    return new Dimensions(labels.length > 0 ? [{ name, labels }] : []);
  }

  labelAt(stratum: number, dimension: number): number {
    return Math.floor(stratum / this.strides[dimension]) % this.list[dimension].labels.length;
  }

  withLabel(stratum: number, dimension: number, label: number): number {
    return stratum + (label - this.labelAt(stratum, dimension)) * this.strides[dimension];
  }

  /** The first stratum that has the same labels as this one in some dimensions. */
  firstLike(stratum: number, dimensions: readonly number[]): number {
    let first = 0;
    for (const d of dimensions) first += this.labelAt(stratum, d) * this.strides[d];
    return first;
  }

  /** A value for each stratum, which is made once for all that are alike in some dimensions. */
  table<T>(dimensions: readonly number[], make: (stratum: number) => T): T[] {
    const values: T[] = [];
    for (let s = 0; s < this.count; s++) {
      const first = this.firstLike(s, dimensions);
      values.push(first < s ? values[first] : make(s));
    }
    return values;
  }

  /** The dimensions along which a value for each stratum changes. */
  varying(values: readonly unknown[]): number[] {
    return [...this.list.keys()].filter((d) =>
      values.some((value, s) => value !== values[this.withLabel(s, d, 0)]),
    );
  }

  /** For each label of a dimension, the sum of the values of its strata. */
  totals(values: ArrayLike<number>, dimension: number): Float64Array {
    const totals = new Float64Array(this.list[dimension].labels.length);
    for (let s = 0; s < this.count; s++) totals[this.labelAt(s, dimension)] += values[s];
    return totals;
  }

  /** Such as "old, north". */
  nameOf(stratum: number, dimensions: readonly number[] = [...this.list.keys()]): string {
    return dimensions.map((d) => this.list[d].labels[this.labelAt(stratum, d)]).join(', ');
  }

  /** The names of all strata; none if there are no dimensions. */
  names(): readonly string[] {
    if (this.list.length < 2) return this.list[0]?.labels ?? [];
    return Array.from({ length: this.count }, (_, s) => this.nameOf(s));
  }

  /** The position of a label in a dimension, or -1. */
  positionOf(label: string, dimension: number): number {
    const own = this.list[dimension];
    const index = (): Map<string, number> => new Map(own.labels.map((each, i) => [each, i]));
    return cached(this.positions, own, index).get(label) ?? -1;
  }

  /** Whether a text is a label, or several with commas between. */
  knows(text: string): boolean {
    return this.split(text).every((part) => this.meaningsOf(part).length > 0);
  }

  /** Labels of one dimension are alternatives, and labels of different dimensions must all hold. */
  select(written: readonly Written[], alsoValid: readonly string[] = []): Selection {
    const selection: (number[] | undefined)[] = this.list.map(() => undefined);
    for (const [text, where] of written) {
      for (const part of this.split(text.normalize())) {
        const [dimension, label] = this.find(part, where, alsoValid);
        (selection[dimension] ??= []).push(label);
      }
    }
    return selection.map((labels) => labels && [...new Set(labels)].sort((a, b) => a - b));
  }

  /** In order. With `firstOnly`, one for each combination of the labels that are chosen. */
  strataOf(selection: Selection, firstOnly = false): number[] {
    return this.list.reduce(
      (strata, { labels }, d) => {
        const chosen = selection[d] ?? (firstOnly ? [0] : [...labels.keys()]);
        return strata.flatMap((first) => chosen.map((label) => first + label * this.strides[d]));
      },
      [0],
    );
  }

  maskOf(selection: Selection): boolean[] {
    const mask = new Array<boolean>(this.count).fill(false);
    for (const stratum of this.strataOf(selection)) mask[stratum] = true;
    return mask;
  }

  /** For each stratum, where its people go when they take these labels. */
  becoming(written: readonly Written[]): Int32Array {
    const selection = this.select(written);
    selection.forEach((labels, d) => {
      if (!labels || labels.length === 1) return;
      const { name, labels: all } = this.list[d];
      const both = listOf(labels.map((label) => `"${all[label]}"`));
      fail(written[0][1], `nobody can be both ${both}`, `Give one label of ${name}.`);
    });
    return this.relabelling(selection);
  }

  /** As `becoming`, for the first label of each dimension of a selection. */
  relabelling(selection: Selection): Int32Array {
    const { strain, history } = this;
    const changed = limitedBy(selection).map((d) => [d, selection[d]?.[0] ?? 0]);
    return Int32Array.from({ length: this.count }, (_, s) => {
      const target = changed.reduce((stratum, [d, label]) => this.withLabel(stratum, d, label), s);
      if (history < 0 || !selection[strain] || selection[history]) return target;
      const [before, after] = [s, target].map((stratum) => this.labelAt(stratum, strain));
      const earlier = before === 0 || after === 0 ? 0 : this.labelAt(s, history) | (1 << (before - 1));
      return this.withLabel(target, history, earlier);
    });
  }

  private split(text: string): string[] {
    if (this.list.length === 0 || this.meaningsOf(text).length > 0) return [text];
    return text
      .replace(/^\[(.*)\]$/s, '$1')
      .split(',')
      .map((part) => part.trim());
  }

  private meaningsOf(text: string): [dimension: number, label: number][] {
    const among = (label: string, name?: string): [number, number][] =>
      this.list.flatMap((dimension, d): [number, number][] => {
        const position = (name ?? dimension.name) === dimension.name ? this.positionOf(label, d) : -1;
        return position < 0 ? [] : [[d, position]];
      });
    const [bare, named] = [among(text), /^(.*?)\s*=\s*(.*)$/s.exec(text)];
    return bare.length === 0 && named ? among(named[2], named[1]) : bare;
  }

  private find(text: string, where: Site | Path, alsoValid: readonly string[]): [number, number] {
    const { list } = this;
    const meanings = this.meaningsOf(text);
    if (meanings.length === 1) return meanings[0];
    const names = meanings.map(([d]) => list[d].name);
    if (names.length > 0)
      fail(
        where,
        `"${text}" is a label of ${listOf(names)}`,
        `Write ${listOf(
          names.map((name) => `${name}=${text}`),
          'or',
        )}.`,
      );
    const isCrossed = list.length > 1 || !['group', 'patch', undefined].includes(list.at(0)?.name);
    const nouns = [
      ...(isCrossed ? ['label'] : ['group', 'patch']),
      ...(alsoValid.length > 0 ? ['layer'] : []),
    ];
    const valid = list.flatMap(({ name, labels }) =>
      text.includes('=') ? labels.map((label) => `${name}=${label}`) : labels,
    );
    fail(where, `unknown ${listOf(nouns, 'or')} "${text}"`, suggest(text, [...valid, ...alsoValid]));
  }
}

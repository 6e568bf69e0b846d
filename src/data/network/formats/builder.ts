/** What the formats that declare their nodes have in common: ids, attributes, direction, weights and errors. */
import { InputError, type Warn } from '../../../base/problem.ts';
import { doubled } from '../../../base/scratch.ts';
import { suggest } from '../../../base/suggest.ts';
import type { Column } from '../../columns.ts';
import { checkNodeCount, type NetworkFile } from '../network-file.ts';
import { refuseFile, type TextFile } from '../../text.ts';

export interface DeclaredOptions {
  readonly weight?: Column | boolean;
  readonly directed?: boolean;
}

export interface Conventions {
  /** The name of the format, as in "read as GraphML". */
  readonly format: string;
  /** The attribute that names nodes better than their ids, if it tells them all apart. */
  readonly label?: string;
  /** By attribute, the value of an edge that gives none. */
  readonly edgeDefaults?: ReadonlyMap<string, string>;
  readonly nodeDefaults?: ReadonlyMap<string, string>;
}

/** An edge attribute that may be used as weights. NaN where an edge has none. */
interface WeightColumn {
  values: Float64Array;
  flaw?: { text: string; offset: number };
}

const USUAL_WEIGHTS = ['weight', 'value'];
const MOST_ATTRIBUTE_CELLS = 1e8;
export const NUMBER = /^\s*[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?\s*$/;

/** Nodes keep the order of the file. Every `offset` counts characters into it. */
export class GraphBuilder {
  readonly file: TextFile;
  readonly warn: Warn;
  private readonly options: DeclaredOptions;
  private ids: string[] = [];
  private readonly numbers = new Map<string, number>();
  /** Nodes that an edge has named ahead of their declaration, and where. */
  private readonly awaited = new Map<number, number>();
  private readonly attributes = new Map<string, string[]>();
  private readonly edgeAttributes = new Map<string, WeightColumn | undefined>();
  private ends = new Int32Array(1024);
  private offsets = new Int32Array(512);
  private isArc = new Uint8Array(512);
  private count = 0;

  constructor(file: TextFile, options: DeclaredOptions, warn: Warn) {
    this.file = file;
    this.options = options;
    this.warn = warn;
  }

  refuse(offset: number, cause: string, fix: string): never {
    const { name, text } = this.file;
    let line = 1;
    let start = 0;
    for (let end = text.indexOf('\n'); end >= 0 && end < offset; end = text.indexOf('\n', start)) {
      line++;
      start = end + 1;
    }
    const excerpt = text.slice(start, offset + 200).split('\n')[0];
    throw new InputError({ cause, fix, place: { file: name, line, column: offset - start + 1, excerpt } });
  }

  /** For formats whose nodes are the numbers from 1. */
  declareNumbered(count: number): void {
    checkNodeCount(count, this.file.name);
    this.ids = Array.from({ length: count }, (_, node) => String(node + 1));
  }

  numbered(text: string | undefined, offset: number): number {
    if (text === undefined) this.refuse(offset, 'an edge needs two nodes', 'Give both numbers.');
    const number = /^\d+$/.test(text) ? Number(text) : 0;
    if (number >= 1 && number <= this.ids.length) return number - 1;
    this.refuse(offset, `there is no node "${text}"`, `Nodes are numbered from 1 to ${this.ids.length}.`);
  }

  declare(id: string | undefined, offset: number): number {
    if (!id) this.refuse(offset, 'this node has no id', 'Give it one.');
    const known = this.numbers.get(id);
    if (known === undefined) return this.add(id);
    if (!this.awaited.delete(known))
      this.refuse(offset, `the node "${id}" is declared twice`, 'Give each node an id of its own.');
    return known;
  }

  named(id: string | undefined, offset: number): number {
    if (!id) this.refuse(offset, 'an edge needs two nodes', 'Give it a source and a target.');
    const known = this.numbers.get(id);
    if (known !== undefined) return known;
    this.awaited.set(this.ids.length, offset);
    return this.add(id);
  }

  hasAttribute(name: string): boolean {
    return this.attributes.has(name);
  }

  setAttribute(node: number, name: string, value: string): void {
    const values = this.attributes.get(name) ?? [];
    this.attributes.set(name, values);
    values[node] = value.trim();
  }

  addEdge(source: number, target: number, isArc: boolean, offset: number): void {
    if (this.count === this.isArc.length)
      [this.ends, this.offsets, this.isArc] = [
        doubled(this.ends),
        doubled(this.offsets),
        doubled(this.isArc),
      ];
    this.ends[2 * this.count] = source;
    this.ends[2 * this.count + 1] = target;
    this.offsets[this.count] = offset;
    this.isArc[this.count++] = Number(isArc);
  }

  /** Sets an attribute of the latest edge. Only possible weights are kept. */
  setEdgeAttribute(name: string, text: string, offset: number): void {
    const column = this.weightColumn(name);
    if (!column) return;
    while (column.values.length < this.count) {
      const { length } = column.values;
      column.values = doubled(column.values).fill(NaN, length);
    }
    const value = weightOf(text);
    column.values[this.count - 1] = value;
    if (Number.isNaN(value)) column.flaw ??= { text, offset };
  }

  finish(conventions: Conventions): NetworkFile {
    const { ids, count, file } = this;
    for (const [node, offset] of this.awaited)
      this.refuse(offset, `there is no node "${ids[node]}"`, 'Declare it, or remove the edge.');
    if (ids.length === 0)
      refuseFile(file.name, 'there are no nodes in this file', 'Check that it is the right file.');
    const attributes = this.nodeAttributes(conventions);
    const names = attributes.get(conventions.label ?? '')?.map((label, node) => label || ids[node]);
    const labelled = names !== undefined && new Set(names).size === ids.length;
    if (labelled) attributes.delete(conventions.label ?? '');
    const weight = this.chooseWeight(conventions);
    const isArc = this.isArc.subarray(0, count);
    const edges = {
      ends: this.ends.subarray(0, 2 * count),
      weights: weight === undefined ? undefined : this.weights(weight, conventions),
    };
    const declared = isArc.includes(1);
    const directed = this.options.directed ?? declared;
    const reading = [
      conventions.format,
      ...(names && !labelled ? ['nodes named by id as their labels repeat'] : []),
      weight === undefined ? 'unweighted' : `weights in "${weight}"`,
    ];
    return {
      labels: labelled ? names : ids,
      ...(declared && directed && isArc.includes(0) ? withWaysBack(edges, isArc) : edges),
      directed,
      attributes,
      timed: false,
      reading: reading.join(', '),
    };
  }

  private add(id: string): number {
    checkNodeCount(this.ids.length + 1, this.file.name);
    this.numbers.set(id, this.ids.length);
    return this.ids.push(id) - 1;
  }

  private nodeAttributes({ nodeDefaults }: Conventions): Map<string, string[]> {
    const names = new Set([...this.attributes.keys(), ...(nodeDefaults?.keys() ?? [])]);
    if (names.size * this.ids.length > MOST_ATTRIBUTE_CELLS)
      refuseFile(this.file.name, 'the nodes have too many attributes', 'Keep only those you need.');
    return new Map(
      [...names].map((name) => {
        const given = this.attributes.get(name);
        return [name, this.ids.map((_, node) => given?.[node] ?? nodeDefaults?.get(name) ?? '')];
      }),
    );
  }

  private weightColumn(name: string): WeightColumn | undefined {
    if (!this.edgeAttributes.has(name)) {
      const wanted = this.wantedNames().includes(name.toLowerCase());
      this.edgeAttributes.set(name, wanted ? { values: new Float64Array() } : undefined);
    }
    return this.edgeAttributes.get(name);
  }

  /** Pajek and Matrix Market have their weights in a third column, which has no name. */
  private wantedNames(): string[] {
    const { weight = true } = this.options;
    return weight === true || weight === 3
      ? USUAL_WEIGHTS
      : weight === false
        ? []
        : [String(weight).toLowerCase()];
  }

  private chooseWeight({ edgeDefaults }: Conventions): string | undefined {
    const { weight } = this.options;
    const names = [...this.edgeAttributes.keys()];
    const known = weight === undefined ? names : [...names, ...(edgeDefaults?.keys() ?? [])];
    const [found] = this.wantedNames().flatMap((wanted) =>
      known.filter((name) => name.toLowerCase() === wanted),
    );
    if (weight === false) return undefined;
    if (weight === undefined) {
      if (this.edgeAttributes.get(found)?.values.some((value) => value >= 0 && value !== 1)) {
        this.warn({
          cause: `"${found}" looks like edge weights, but every edge counts as 1`,
          fix: `Add "weight: ${found}" to the graph to use them, or "weight: false" to leave them out.`,
          place: { file: this.file.name },
        });
      }
      return undefined;
    }
    const name = weight === true ? 'weight' : String(weight);
    // A format's own default alone would make every weight 1, and hide a mistake.
    if (found !== undefined && (names.includes(found) || edgeDefaults?.get(found) !== '1')) return found;
    refuseFile(
      this.file.name,
      `the edges have no attribute "${name}"`,
      names.length > 0 ? suggest(name, names) : 'Remove weight.',
    );
  }

  private weights(name: string, { edgeDefaults }: Conventions): Float64Array {
    const { values = [], flaw } = this.edgeAttributes.get(name) ?? {};
    if (flaw)
      this.refuse(
        flaw.offset,
        `the weight is "${flaw.text.trim()}"`,
        'Write a number from 0 to 1e100, such as 2 or 0.5.',
      );
    const fallback = weightOf(edgeDefaults?.get(name) ?? '');
    const weights = new Float64Array(this.count).map((_, edge) =>
      values[edge] >= 0 ? values[edge] : fallback,
    );
    const missing = weights.findIndex(Number.isNaN);
    if (missing >= 0)
      this.refuse(this.offsets[missing], `this edge has no "${name}"`, 'Give every edge a weight.');
    return weights;
  }
}

function weightOf(text: string): number {
  const value = NUMBER.test(text) ? Number(text) : NaN;
  return value >= 0 && value <= 1e100 ? value : NaN;
}

type WeightedEnds = Pick<NetworkFile, 'ends' | 'weights'>;

/** In a file with both kinds of edge, each one without direction becomes two with. */
function withWaysBack({ ends, weights }: WeightedEnds, isArc: Uint8Array): WeightedEnds {
  const twoWay = Int32Array.from(isArc.keys()).filter(
    (edge) => !isArc[edge] && ends[2 * edge] !== ends[2 * edge + 1],
  );
  const count = isArc.length;
  return {
    ends: Int32Array.from({ length: 2 * (count + twoWay.length) }, (_, at) =>
      at < ends.length ? ends[at] : ends[2 * twoWay[(at >> 1) - count] + 1 - (at & 1)],
    ),
    weights:
      weights &&
      Float64Array.from(
        { length: count + twoWay.length },
        (_, edge) => weights[edge < count ? edge : twoWay[edge - count]],
      ),
  };
}

/** What the formats that declare their nodes have in common: ids, attributes and direction. */
import { formatNumber } from '../../../base/format.ts';
import type { Warn } from '../../../base/problem.ts';
import { doubled } from '../../../base/scratch.ts';
import type { Column } from '../../columns.ts';
import { namesTimes, warnOfUnreadTimes } from '../warnings.ts';
import { checkNodeCount, type NetworkFile } from '../network-file.ts';
import { checkMemory, refuseFile, type TextFile } from '../../text.ts';
import { refuseAt } from './lines.ts';
import { EdgeWeights } from './weights.ts';

export interface DeclaredOptions {
  readonly weight?: Column | boolean;
  readonly directed?: boolean;
  readonly memoryBytes: number;
}

export interface Conventions {
  /** The name of the format, as in "read as GraphML". */
  readonly format: string;
  /** The attribute that names nodes better than their ids, if it tells them all apart. */
  readonly label?: string;
  /** Whether every edge has a direction, where a file may say so after its edges. */
  readonly directed?: boolean;
  /** By attribute, the value of an edge that gives none. */
  readonly edgeDefaults?: ReadonlyMap<string, string>;
  readonly nodeDefaults?: ReadonlyMap<string, string>;
}

const MOST_ATTRIBUTE_CELLS = 1e8;
/** The bytes of a node with its label, and its part of the graph and of the measures: 130 in Node 20. */
const BYTES_PER_NODE = 150;

/** Nodes keep the order of the file. Every `offset` counts characters into it. */
export class GraphBuilder {
  readonly file: TextFile;
  readonly warn: Warn;
  readonly options: DeclaredOptions;
  /** Set by a reader that finds nodes or edges that come and go. */
  hasTimes = false;
  private ids: string[] = [];
  private readonly numbers = new Map<string, number>();
  /** Nodes that an edge has named ahead of their declaration, and where. */
  private readonly awaited = new Map<number, number>();
  private readonly attributes = new Map<string, string[]>();
  private readonly weights: EdgeWeights;
  private ends = new Int32Array(1024);
  private offsets = new Int32Array(512);
  private isArc = new Uint8Array(512);
  private count = 0;

  constructor(file: TextFile, options: DeclaredOptions, warn: Warn) {
    this.file = file;
    this.options = options;
    this.warn = warn;
    this.weights = new EdgeWeights(file, options.weight);
  }

  refuse(offset: number, cause: string, fix: string): never {
    refuseAt(this.file, offset, cause, fix);
  }

  /** For formats whose nodes are the numbers from 1. */
  declareNumbered(count: number): void {
    const { name } = this.file;
    checkNodeCount(count, name);
    checkMemory(
      { name, memoryBytes: this.options.memoryBytes },
      BYTES_PER_NODE * count,
      `${formatNumber(count)} nodes`,
      'Check the number at the top of the file, or use a part of the network.',
    );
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

  /** Sets an attribute of the latest edge. */
  setEdgeAttribute(name: string, text: string, offset: number): void {
    this.weights.offer(this.count - 1, name, text, offset);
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
    const weight = this.weights.finish(this.offsets.subarray(0, count), conventions.edgeDefaults, this.warn);
    if (this.hasTimes || this.weights.others(weight?.name).some(namesTimes))
      warnOfUnreadTimes(
        file.name,
        'To replay contacts, give them as rows of time, node and node.',
        this.warn,
      );
    const isArc = this.isArc.subarray(0, count);
    if (conventions.directed) isArc.fill(1);
    const edges = {
      ends: this.ends.subarray(0, 2 * count),
      weights: weight?.values,
    };
    const declared = isArc.includes(1);
    const directed = this.options.directed ?? declared;
    const reading = [
      conventions.format,
      ...(names && !labelled ? ['nodes named by id as their labels repeat'] : []),
      weight ? `weights in "${weight.name}"` : 'unweighted',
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

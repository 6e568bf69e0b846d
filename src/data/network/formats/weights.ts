import type { Warn } from '../../../base/problem.ts';
import { doubled } from '../../../base/scratch.ts';
import { suggest } from '../../../base/suggest.ts';
import type { Column } from '../../columns.ts';
import { refuseFile, type TextFile } from '../../text.ts';
import { warnOfUnusedWeights } from '../warnings.ts';
import { refuseAt } from './lines.ts';

export const NUMBER = /^\s*[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?\s*$/;
const USUAL_WEIGHTS = ['weight', 'value'];

/** An edge attribute that may be used as weights. NaN where an edge has none. */
interface Candidate {
  values: Float64Array;
  flaw?: { text: string; offset: number };
}

/** By attribute, the value of an edge that gives none. */
type Defaults = ReadonlyMap<string, string>;

/** Picks the weights from among the attributes of edges, and keeps nothing of the others but their names. */
export class EdgeWeights {
  private readonly file: TextFile;
  private readonly asked: Column | boolean | undefined;
  private readonly wanted: readonly string[];
  private readonly attributes = new Map<string, Candidate | undefined>();

  constructor(file: TextFile, asked: Column | boolean | undefined) {
    this.file = file;
    this.asked = asked;
    // Pajek and Matrix Market have their weights in a third column, which has no name.
    const isUsual = asked === undefined || asked === true || asked === 3;
    this.wanted = isUsual ? USUAL_WEIGHTS : asked === false ? [] : [String(asked).toLowerCase()];
  }

  offer(edge: number, name: string, text: string, offset: number): void {
    if (!this.attributes.has(name)) {
      const isWanted = this.wanted.includes(name.toLowerCase());
      this.attributes.set(name, isWanted ? { values: new Float64Array() } : undefined);
    }
    const candidate = this.attributes.get(name);
    if (!candidate) return;
    while (candidate.values.length <= edge) {
      const { length } = candidate.values;
      candidate.values = doubled(candidate.values).fill(NaN, length);
    }
    const value = weightOf(text);
    candidate.values[edge] = value;
    if (Number.isNaN(value)) candidate.flaw ??= { text, offset };
  }

  /** The names of all attributes but one. */
  others(but: string | undefined): string[] {
    return [...this.attributes.keys()].filter((name) => name !== but);
  }

  /** `offsets` has the place of each edge in the file. */
  finish(
    offsets: Int32Array,
    defaults: Defaults | undefined,
    warn: Warn,
  ): { name: string; values: Float64Array } | undefined {
    const name = this.choose(defaults, warn);
    if (name === undefined) return undefined;
    const { values: given = [], flaw } = this.attributes.get(name) ?? {};
    if (flaw) {
      const fix = 'Write a number from 0 to 1e100, such as 2 or 0.5.';
      refuseAt(this.file, flaw.offset, `the weight is "${flaw.text.trim()}"`, fix);
    }
    const fallback = weightOf(defaults?.get(name) ?? '');
    const values = new Float64Array(offsets.length).map((_, edge) =>
      given[edge] >= 0 ? given[edge] : fallback,
    );
    const missing = values.findIndex(Number.isNaN);
    if (missing >= 0)
      refuseAt(this.file, offsets[missing], `this edge has no "${name}"`, 'Give every edge a weight.');
    return { name, values };
  }

  private choose(defaults: Defaults | undefined, warn: Warn): string | undefined {
    const { asked, file } = this;
    if (asked === false) return undefined;
    const names = [...this.attributes.keys()];
    const known = asked === undefined ? names : [...names, ...(defaults?.keys() ?? [])];
    const [found] = this.wanted.flatMap((wanted) => known.filter((name) => name.toLowerCase() === wanted));
    if (asked === undefined) {
      if (this.attributes.get(found)?.values.some((value) => value >= 0 && value !== 1))
        warnOfUnusedWeights(`"${found}"`, found, file.name, warn);
      return undefined;
    }
    // A format's own default alone would make every weight 1, and hide a mistake.
    if (found !== undefined && (names.includes(found) || defaults?.get(found) !== '1')) return found;
    const name = asked === true ? 'weight' : String(asked);
    const fix = names.length > 0 ? suggest(name, names) : 'Remove weight.';
    refuseFile(file.name, `the edges have no attribute "${name}"`, fix);
  }
}

function weightOf(text: string): number {
  const value = NUMBER.test(text) ? Number(text) : NaN;
  return value >= 0 && value <= 1e100 ? value : NaN;
}

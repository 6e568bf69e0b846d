import type { EdgeColumns } from './edge-columns.ts';
import type { Attributes } from './network-file.ts';

/** The last two columns of `t i j role role`. They are an attribute if everyone has one value throughout. */
export class EndAttribute {
  private readonly name: string;
  private readonly columns: readonly (readonly [node: number, value: number])[];
  private readonly values = new Map<string, string>();
  private consistent = true;

  private constructor(name: string, columns: EndAttribute['columns']) {
    this.name = name;
    this.columns = columns;
  }

  static in({ width, names, source, target, time, weight }: EdgeColumns): EndAttribute | undefined {
    const spare = [...Array(width).keys()].filter((i) => ![source, target, time, weight].includes(i));
    if (time < 0 || spare.length !== 2) return undefined;
    // From headings such as status_i and status_j, or source_class and target_class.
    const [first, second] = spare.map((i) => names?.[i].split(/[\s_.-]|(?=\d)/).filter(Boolean) ?? []);
    const name = first.filter((word) => second.includes(word)).join('_') || 'role';
    return new EndAttribute(name, [
      [source, spare[0]],
      [target, spare[1]],
    ]);
  }

  note(fields: readonly string[]): void {
    if (!this.consistent) return;
    for (const [node, column] of this.columns) {
      const value = fields[column] ?? '';
      const known = this.values.get(fields[node]);
      if (known === undefined) this.values.set(fields[node], value);
      else if (known !== value) this.consistent = false;
    }
  }

  finish(labels: readonly string[]): Attributes | undefined {
    if (!this.consistent) return undefined;
    return new Map([[this.name, labels.map((label) => this.values.get(label) ?? '')]]);
  }
}

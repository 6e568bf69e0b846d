import { formatNumber } from '../../base/format.ts';
import { fail } from '../../base/problem.ts';
import { type Coefficient, read } from '../../model/coefficient.ts';
import { WITH_TIME } from '../../model/layout.ts';
import { Bounds } from '../../scenario/expression/bounds.ts';
import { evaluate } from '../../scenario/expression/formula.ts';
import { type Parameters, TIME } from '../../scenario/parameters.ts';
import type { OwnValues, Spread } from '../ceilings.ts';
import type { Replicate } from '../replicate.ts';
import type { Channel } from './channels.ts';
import type { EndShares } from './strengths.ts';

/** What sets people apart: the stratum of each, and the values that they have of their own. */
export class Individuals implements OwnValues {
  /** Empty if there is one stratum. */
  readonly strata: Int32Array;
  /** The two people of the event that is being decided. */
  mover = 0;
  source = 0;
  /** By person, the share of the ceilings at which their edges are proposed, as the source and as the one infected. */
  shares: EndShares | undefined;
  private readonly shared = new Set<Coefficient>();
  private readonly registers: Float64Array;
  private readonly columns: readonly { readonly register: number; readonly values: Float64Array }[];
  /** For each column, its register and its least and greatest value. */
  private readonly spans: readonly Float64Array[];
  private bounds: Bounds | undefined;

  constructor({ personal }: Parameters, size: number, strata: Int32Array | undefined, replicate: Replicate) {
    const { registers, scratch, stream, saved } = replicate;
    this.registers = registers;
    this.strata = saved.keep(
      strata ? scratch.copyOf('strata of people', strata) : scratch.integers('strata of people', 0),
    );
    this.columns = personal.map(({ register }, i) => ({
      register,
      values: saved.keep(scratch.doubles(`personal ${i}`, size)),
    }));
    this.spans = personal.map(({ register, names, sample, formula }, i) => {
      const { values } = this.columns[i];
      const random = sample && stream(`person ${names[0]}`);
      let [least, greatest] = [Infinity, -Infinity];
      for (let node = 0; node < size; node++) {
        if (formula) this.load(node, registers);
        values[node] = formula ? evaluate(formula, registers) : random ? sample(random) : NaN;
        least = Math.min(least, values[node]);
        greatest = Math.max(greatest, values[node]);
      }
      return saved.keep(Float64Array.of(register, least, greatest));
    });
    this.load(0, registers);
  }

  stratumOf(node: number): number {
    return this.strata.length > 0 ? this.strata[node] : 0;
  }

  /** Puts a person's own values in some registers, and gives their stratum. */
  load(node: number, registers: Float64Array): number {
    const { columns } = this;
    for (let i = 0; i < columns.length; i++) registers[columns[i].register] = columns[i].values[node];
    return this.stratumOf(node);
  }

  focus(isOfSource: boolean): number {
    return this.load(isOfSource ? this.source : this.mover, this.registers);
  }

  shareOf(coefficient: Coefficient, isOfSource: boolean): number {
    if (!this.shares || !this.shared.has(coefficient)) return 1;
    return isOfSource ? this.shares.source[this.source] : this.shares.target[this.mover];
  }

  /** The share of the ceilings at which an edge is proposed. */
  shareBetween(source: number, target: number): number {
    return this.shares ? this.shares.source[source] * this.shares.target[target] : 1;
  }

  /**
   * Sets `shares`, if every contagion has a factor at the same end that is one fixed value for each person. Proposals at
   * the ceiling itself would be wasted on everyone else for the sake of the most infectious person.
   */
  shareOutEdges(contagions: readonly Channel[], size: number, { scratch }: Replicate): void {
    const isFixed = ({ formula, byStratum }: Coefficient): boolean =>
      !byStratum && this.columns.some(({ register }) => register === formula.result);
    const ends = [true, false].map((atSource) =>
      contagions.map(
        ({ factors }) =>
          factors.find(
            ({ coefficient, layers, isOfSource = false }) =>
              isOfSource === atSource && !layers && isFixed(coefficient),
          )?.coefficient,
      ),
    );
    if (contagions.length === 0 || ends.every((own) => own.includes(undefined))) return;
    const [source, target] = ends.map((own, end) => {
      const isShared = !own.includes(undefined);
      const shares = scratch.doubles(`shares ${end}`, size).fill(isShared ? 0 : 1);
      for (const coefficient of isShared ? new Set(own as Coefficient[]) : []) {
        const ceiling = this.spreadOf(coefficient, 0, 0)?.ceiling ?? 0;
        for (let node = 0; ceiling > 0 && node < size; node++)
          shares[node] = Math.max(
            shares[node],
            read(coefficient, this.registers, this.load(node, this.registers)) / ceiling,
          );
        this.shared.add(coefficient);
      }
      return shares;
    });
    this.shares = { source, target };
  }

  spreadOf(
    { formula, variation, range, convert, label, path, subjects }: Coefficient,
    time: number,
    until: number,
  ): Spread | undefined {
    if (!this.spans.some(([register]) => formula.reads.has(register))) return undefined;
    if (subjects !== undefined && this.registers[subjects] === 0)
      return { floor: 0, ceiling: 0, until: Infinity };
    const { low, high } = (this.bounds ??= new Bounds(this.registers)).over(
      formula,
      TIME,
      time,
      until,
      this.spans,
    );
    const ceiling = high <= range.greatest ? (convert?.(high) ?? high) : Infinity;
    if (!(ceiling < Infinity && ceiling >= 0) || (low < range.least && formula.code.length === 0))
      fail(
        path,
        `${label} may be anything from ${formatNumber(low)} to ${formatNumber(high)} among the people on day ${formatNumber(time)}`,
        `It must stay ${range.text}${convert ? ', and below 1' : ''}. Bound it with min(...) or max(...), or choose another distribution.`,
      );
    const floor = low > range.least ? (convert?.(low) ?? low) : 0;
    const movesWithTime =
      variation & WITH_TIME &&
      (low < high ||
        this.bounds.over(formula, TIME, time, Number.MAX_VALUE, this.spans).low !== this.bounds.high);
    return { floor, ceiling, until: movesWithTime ? until : Infinity };
  }
}

import type { CaseResult, StrataResult } from '../../ensemble/result.ts';

const INFECTIONS = 'total_infections';

/** A case's values by the labels of one or two dimensions, added up over the others. */
export class StrataView {
  readonly each: CaseResult;
  readonly days: readonly number[];
  /** With two dimensions, the first changes slowest. */
  readonly labels: readonly string[];
  /** The labels, with the most people first. */
  readonly bySize: number[];
  /** Whether people are born, leave or change labels, so that shares are of the living and not of those at the start. */
  readonly isOpen: boolean;
  /** Whether people come by these labels, as by doses or strains, so that rates for each would mislead. */
  readonly isAcquired: boolean;
  /** The people on day 0. */
  readonly sizes: Float64Array;
  private readonly strata: StrataResult;
  /** By stratum, its label in this view; undefined if each stratum is one. */
  private readonly labelOf: Int32Array | undefined;
  private readonly means: Float64Array;

  /** `shown` are positions among the dimensions of a crossed population. */
  constructor(each: CaseResult, strata: StrataResult, shown: readonly number[] = [0]) {
    const { dimensions = [], days } = strata;
    this.each = each;
    this.strata = strata;
    this.days = days;
    this.labels = strata.labels;
    if (dimensions.length > 1) {
      const strideOf = (d: number): number =>
        dimensions.slice(d + 1).reduce((n, { labels }) => n * labels.length, 1);
      const parts = shown.map((d) => [strideOf(d), dimensions[d].labels.length]);
      this.labelOf = Int32Array.from(strata.sizes, (_, s) =>
        parts.reduce((label, [stride, count]) => label * count + (Math.floor(s / stride) % count), 0),
      );
      this.labels = shown
        .map((d) => dimensions[d].labels)
        .reduce((firsts, seconds) =>
          firsts.flatMap((first) => seconds.map((second) => `${first}, ${second}`)),
        );
    }
    const { compartments } = each.description;
    const given = this.summed(strata.sizes);
    this.means = this.summed(strata.mean);
    this.isAcquired = dimensions.length > 0 && given.slice(1).every((size) => size === 0);
    this.sizes = this.isAcquired
      ? given.map((_, label) => this.inRole(0, label) + this.inRole(0, label, 'dead'))
      : given;
    this.isOpen = this.labels.some((_, label) => {
      const people = compartments.reduce((total, _compartment, c) => total + this.final(c, label), 0);
      return Math.abs(people - this.sizes[label]) > 1e-6 * this.sizes[label];
    });
    const largest = this.labels.map((_, label) =>
      Math.max(this.sizes[label], this.peopleAt(days.length - 1, label)),
    );
    this.bySize = [...largest.keys()].sort((a, b) => largest[b] - largest[a]);
  }

  at(snapshot: number, compartment: number, label: number): number {
    return this.means[
      (snapshot * this.each.description.compartments.length + compartment) * this.labels.length + label
    ];
  }

  final(compartment: number, label: number): number {
    return this.at(this.days.length - 1, compartment, label);
  }

  /** Half the 95% interval of a final mean. That of a sum over strata is not known. */
  halfWidth(compartment: number, label: number): number | undefined {
    if (this.labelOf) return undefined;
    const row = (this.days.length - 1) * this.each.description.compartments.length + compartment;
    return this.strata.half_width[row * this.labels.length + label];
  }

  /** The people in the compartments with a role, or with none the living. */
  inRole(snapshot: number, label: number, wanted?: string): number {
    return this.each.description.compartments.reduce(
      (total, { role }, c) =>
        (wanted ? role === wanted : role !== 'dead') ? total + this.at(snapshot, c, label) : total,
      0,
    );
  }

  /** Those of whom shares are taken. */
  peopleAt(snapshot: number, label: number): number {
    return this.isOpen ? this.inRole(snapshot, label) : this.sizes[label];
  }

  /** The share infected at each snapshot. */
  prevalence(label: number): number[] {
    return this.days.map((_, k) => this.inRole(k, label, 'infected') / this.peopleAt(k, label) || 0);
  }

  /** By label, a further variable at each snapshot; undefined if it was not recorded. By default, the infections so far. */
  variable(name: string = INFECTIONS): number[][] | undefined {
    const { variables = {} } = this.strata;
    if (!Object.hasOwn(variables, name)) return undefined;
    const values = this.summed(variables[name].mean);
    return this.labels.map((_, label) => this.days.map((_day, k) => values[k * this.labels.length + label]));
  }

  /** The mean number of people with a label, from one snapshot to a later one. */
  meanPeople(label: number, first = 0, last: number = this.days.length - 1): number {
    let personDays = 0;
    for (let k = first; k < last; k++)
      personDays +=
        ((this.peopleAt(k, label) + this.peopleAt(k + 1, label)) / 2) * (this.days[k + 1] - this.days[k]);
    return personDays / (this.days[last] - this.days[first]);
  }

  /** Rows of values by stratum, as rows by label. */
  private summed(values: Float64Array): Float64Array {
    const { labelOf, labels } = this;
    if (!labelOf) return values;
    const rows = values.length / labelOf.length;
    const sums = new Float64Array(rows * labels.length);
    for (let row = 0; row < rows; row++)
      for (let s = 0; s < labelOf.length; s++)
        sums[row * labels.length + labelOf[s]] += values[row * labelOf.length + s];
    return sums;
  }
}

/** A cost-effectiveness analysis, as it stands in summary.json. */
import type { Estimate } from '../../math/statistics.ts';
import type { MetricSummary } from '../metric-summary.ts';

/** The `economics` of a scenario. */
export interface EconomicsSettings {
  /** The metric that holds the cost. */
  cost: string;
  /** The metric that holds the health lost. */
  loss: string;
  /** The most that is worth paying for each unit of loss averted. */
  threshold?: number;
}

/** One variant, among those that it competes with. */
export interface Strategy {
  /** As in `cases`. */
  name: string;
  /** Its cost less that of the first variant, replicate by replicate. */
  added_cost: MetricSummary;
  /** The loss of the first variant less its own. */
  loss_averted: MetricSummary;
  /** By mean cost and mean loss. One that is `equal` has the same of both as an earlier variant. */
  status: 'frontier' | 'dominated' | 'extendedly_dominated' | 'equal';
  /** On the frontier, the next cheaper variant on it. Otherwise the variant, or the mix of two, that rules it out. */
  against: string[];
  /** On the frontier, but for the cheapest: the added cost for each unit of loss averted, against the next cheaper. */
  icer?: number;
  /** The threshold times `loss_averted`, less `added_cost`. */
  net_benefit?: MetricSummary;
}

/** The choice at one threshold. */
export interface Decision {
  /** The most that is worth paying for each unit of loss averted. */
  threshold: number;
  /** The variant with the highest mean net benefit. */
  best: string;
  /** How far its net benefit lies above that of the next best, with the 95% interval of that mean. */
  lead: Estimate;
  /** By variant, the share of replicates in which its net benefit is highest. Ties are shared. Absent if nothing is random. */
  chance_best?: Record<string, number>;
  /** The expected value of perfect information on the drawn parameters. Absent if there are none, or if chance also plays a part. */
  evpi?: Estimate;
}

/** The variants at one point of the sweep, compared by cost and loss. */
export interface Economics extends EconomicsSettings {
  /** The swept values, as written. */
  point: Record<string, string>;
  /** The replicates in which every variant has a cost and a loss. */
  n: number;
  /** In the order of the scenario. */
  variants: Strategy[];
  /** The choice at `threshold`. */
  decision?: Decision;
  /** The choice at evenly spaced thresholds from 0. */
  curve: Decision[];
}

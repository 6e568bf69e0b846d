/**
 * Residuals as a first-order autoregression plus independent noise, with a spread that is a power of the fitted
 * level. Fitting a curve makes residuals look more independent than the errors are. Restricted maximum
 * likelihood allows for that, which estimators built on the residuals' own autocorrelation do not.
 */
import { nelderMead } from '../../math/nelder-mead.ts';
import { Cholesky, dot, gram } from '../../math/normal-equations.ts';

export interface Residuals {
  readonly values: Float64Array;
  readonly days: ArrayLike<number>;
  /** The logarithm of the fitted level at each. */
  readonly logLevels: Float64Array;
}

export interface ErrorModel {
  /** The correlation of the lasting part from one day to the next. */
  readonly persistence: number;
  /** The share of the variance that is independent from day to day. */
  readonly independent: number;
  /** The standard deviation of each error. */
  readonly spreads: Float64Array;
  /** The residuals less what earlier ones predict, on a common scale. */
  readonly surprises: Float64Array;
  /** Minus twice the log likelihood, less a constant. */
  readonly deviance: number;
}

const MOST_PERSISTENCE = 0.995;
const LOCAL_OBSERVATIONS = 40;

const logistic = (x: number): number => 1 / (1 + Math.exp(-x));

/** `columns` are the derivatives of the residuals by the parameters. Without them, this is plain maximum likelihood. */
export function fitErrors(
  { values, days, logLevels }: Residuals,
  columns: readonly Float64Array[],
  mostPersistence = MOST_PERSISTENCE,
): ErrorModel {
  const count = values.length;
  const meanLevel = logLevels.reduce((total, level) => total + level, 0) / count;
  const modelAt = ([a, b, c]: readonly number[]): ErrorModel => {
    const [persistence, independent, power] = [mostPersistence * logistic(a), logistic(b), Math.tanh(c)];
    // These have a geometric mean of 1, so they add nothing to the determinant.
    const scales = logLevels.map((level) => Math.exp(power * (level - meanLevel)));
    const { whiten, logDeterminant } = kalman(days, scales, persistence, independent);
    const white = whiten(values);
    const whiteColumns = columns.map(whiten);
    const factor = new Cholesky(gram(whiteColumns));
    const products = Float64Array.from(whiteColumns, (column) => dot(column, white));
    const freedom = count - columns.length;
    const variance = Math.max(1e-300, dot(white, white) - dot(products, factor.solve(products))) / freedom;
    const deviance = freedom * Math.log(variance) + logDeterminant + factor.logDeterminant;
    return {
      persistence,
      independent,
      spreads: scales.map((scale) => scale * Math.sqrt(variance)),
      surprises: white,
      deviance,
    };
  };
  const objective = (point: readonly number[]): number => modelAt(point).deviance;
  const [start] = [
    [2.5, -3, 0.3],
    [1.5, 0, 0.3],
    [-1, 0, 0.3],
  ]
    .map((point) => ({ point, value: objective(point) }))
    .sort((x, y) => x.value - y.value);
  return modelAt(nelderMead(objective, start.point, { step: 0.8, tolerance: 0.02, mostSteps: 80 }).point);
}

/** Turns errors into independent ones of equal variance, by taking from each what the earlier ones predict. */
function kalman(
  days: ArrayLike<number>,
  scales: Float64Array,
  persistence: number,
  independent: number,
): { whiten: (values: Float64Array) => Float64Array; logDeterminant: number } {
  const count = scales.length;
  const [carried, gains, weights] = [0, 1, 2].map(() => new Float64Array(count));
  let [uncertainty, logDeterminant] = [0, 0];
  for (let i = 0; i < count; i++) {
    const gap = i === 0 ? Infinity : days[i] - days[i - 1];
    carried[i] = gap === 1 ? persistence : persistence ** gap;
    const predicted = carried[i] ** 2 * uncertainty + (1 - independent) * (1 - carried[i] ** 2);
    gains[i] = predicted / (predicted + independent);
    weights[i] = 1 / Math.sqrt(predicted + independent);
    uncertainty = gains[i] * independent;
    logDeterminant += Math.log(predicted + independent);
  }
  const whiten = (values: Float64Array): Float64Array => {
    const white = new Float64Array(count);
    for (let i = 0, state = 0; i < count; i++) {
      state *= carried[i];
      const surprise = values[i] / scales[i] - state;
      state += gains[i] * surprise;
      white[i] = surprise * weights[i];
    }
    return white;
  };
  return { whiten, logDeterminant };
}

/** Lets the spread drift over months, so that one batch dump widens the intervals near it and not all of them. */
export function withLocalSpread(days: ArrayLike<number>, model: ErrorModel): ErrorModel {
  const squares = model.surprises.map((surprise) => surprise * surprise);
  const count = squares.length;
  const overall = squares.reduce((total, square) => total + square) / count;
  const reach = (LOCAL_OBSERVATIONS * (days[count - 1] - days[0])) / count;
  const [totals, weights] = [squares.slice(), squares.map(() => 1)];
  for (const direction of [1, -1]) {
    for (let i = direction > 0 ? 1 : count - 2, total = 0, weight = 0; i >= 0 && i < count; i += direction) {
      const kept = Math.exp(-Math.abs(days[i] - days[i - direction]) / reach);
      totals[i] += total = kept * (total + squares[i - direction]);
      weights[i] += weight = kept * (weight + 1);
    }
  }
  return {
    ...model,
    spreads: model.spreads.map((spread, i) => spread * (Math.sqrt(totals[i] / weights[i] / overall) || 1)),
  };
}

/** The standard error of each least-squares estimate, under errors of this kind. */
export function standardErrors(
  days: ArrayLike<number>,
  columns: readonly Float64Array[],
  { persistence, independent, spreads }: ErrorModel,
): number[] {
  return new Cholesky(gram(columns)).inverse().map((row) => {
    let [variance, earlier] = [0, 0];
    for (let i = 0; i < spreads.length; i++) {
      let influence = 0;
      for (let j = 0; j < row.length; j++) influence += row[j] * columns[j][i] * spreads[i];
      if (i > 0) earlier *= persistence ** (days[i] - days[i - 1]);
      variance += influence * (influence + 2 * (1 - independent) * earlier);
      earlier += influence;
    }
    return Math.sqrt(variance);
  });
}

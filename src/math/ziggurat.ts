/**
 * Marsaglia and Tsang's ziggurat: 256 layers of equal area under a falling density. Layer i spans x from 0 to
 * `widths[i]`, and a point left of `widths[i + 1]` is under the curve for sure. Layer 0 holds the tail.
 * The tables only speed up a rejection sampler; the variates are exact.
 */
export interface Ziggurat {
  readonly widths: Float64Array;
  readonly heights: Float64Array;
}

const LAYERS = 256;

function build(
  tailStart: number,
  area: number,
  density: (x: number) => number,
  inverse: (y: number) => number,
): Ziggurat {
  const widths = new Float64Array(LAYERS + 1);
  widths[0] = area / density(tailStart);
  widths[1] = tailStart;
  for (let i = 2; i < LAYERS; i++) widths[i] = inverse(density(widths[i - 1]) + area / widths[i - 1]);
  return { widths, heights: widths.map(density) };
}

export const EXPONENTIAL: Ziggurat = build(
  7.69711747013105,
  0.003949659822581557,
  (x) => Math.exp(-x),
  (y) => -Math.log(y),
);

export const NORMAL: Ziggurat = build(
  3.654152885361009,
  0.004928673233974658,
  (x) => Math.exp(-0.5 * x * x),
  (y) => Math.sqrt(-2 * Math.log(y)),
);

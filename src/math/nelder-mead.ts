type Point = readonly number[];

export interface SimplexOptions {
  /** The edge of the first simplex. */
  readonly step?: number;
  /** Stops when the values at the corners are this close. */
  readonly tolerance?: number;
  readonly mostSteps?: number;
}

/** Nelder and Mead's search for a minimum, which needs no derivatives. NaN counts as worse than any value. */
export function nelderMead(
  objective: (point: Point) => number,
  start: Point,
  { step = 1, tolerance = 1e-8, mostSteps = 500 }: SimplexOptions = {},
): { point: Point; value: number } {
  const corner = (point: Point): { point: Point; value: number } => {
    const value = objective(point);
    return { point, value: Number.isNaN(value) ? Infinity : value };
  };
  const last = start.length;
  let corners = [start, ...start.map((x, i) => start.with(i, x + step))].map(corner);
  for (let steps = 0; ; steps++) {
    corners.sort((a, b) => a.value - b.value);
    const [best, worst] = [corners[0], corners[last]];
    if (steps === mostSteps || !(worst.value - best.value > tolerance)) return best;
    const centre = start.map(
      (_, i) => corners.slice(0, last).reduce((total, { point }) => total + point[i], 0) / last,
    );
    const along = (reach: number): typeof best =>
      corner(centre.map((x, i) => x + reach * (x - worst.point[i])));
    const reflected = along(1);
    if (reflected.value < best.value) {
      const expanded = along(2);
      corners[last] = expanded.value < reflected.value ? expanded : reflected;
    } else if (reflected.value < corners[last - 1].value) {
      corners[last] = reflected;
    } else {
      const contracted = along(reflected.value < worst.value ? 0.5 : -0.5);
      if (contracted.value < Math.min(reflected.value, worst.value)) corners[last] = contracted;
      else
        corners = [
          best,
          ...corners.slice(1).map(({ point }) => corner(point.map((x, i) => (x + best.point[i]) / 2))),
        ];
    }
  }
}

/** Gives parameters distributions, and takes them away again. */
import type { JSX } from 'preact';
import { isMap, type Tree } from '../../scenario/tree.ts';
import { flowOf } from '../editing/edit.ts';
import { mapAt } from '../editing/outline.ts';
import { isShare, plainNumber } from '../editing/stops.ts';
import { change } from '../state/work.ts';

/** The distribution that a parameter with some value starts from. */
export type Spread = (value: number, isShare: boolean) => Tree;

export function briefNumber(value: number): number {
  return Number(value.toPrecision(3));
}

/** Whether a parameter is drawn once a replicate. */
export function isUncertain(value: unknown): value is Tree {
  return isMap(value) && value.distribution !== undefined && (value.every ?? 'replicate') === 'replicate';
}

/** The mean before any truncation, if the distribution plainly gives it. */
function centreOf(spec: Tree): number | undefined {
  const [mean, min = NaN, max = NaN, a = NaN, b = NaN] = [spec.mean, spec.min, spec.max, spec.a, spec.b].map(
    plainNumber,
  );
  const centre = mean ?? (spec.distribution === 'uniform' ? (min + max) / 2 : a / (a + b));
  return Number.isFinite(centre) ? briefNumber(centre) : undefined;
}

export function UncertainParameters(props: {
  outline: Tree;
  legend: string;
  hint: string;
  spread: Spread;
}): JSX.Element {
  const { outline, legend, hint, spread } = props;
  const boxes = Object.entries(mapAt(outline, 'parameters')).flatMap(([name, value]) => {
    const number = plainNumber(value) ?? 0;
    const other = isUncertain(value)
      ? centreOf(value)
      : number > 0
        ? spread(number, isShare(name) && number < 1)
        : undefined;
    if (other === undefined && !isUncertain(value)) return [];
    return (
      <label key={name} class="switch">
        <input
          type="checkbox"
          aria-label={`${legend} ${name}`}
          checked={isUncertain(value)}
          disabled={other === undefined}
          onChange={() => change([['parameters', name], flowOf(other)])}
        />
        {name}
      </label>
    );
  });
  return (
    <div class="toolbar" role="group" aria-label={legend}>
      <strong>{legend}</strong>
      {boxes}
      <small>{boxes.length > 0 ? hint : 'No parameter is a positive number or a distribution.'}</small>
    </div>
  );
}

import { formatNumber } from '../../../base/format.ts';
import { fail } from '../../../base/problem.ts';
import { whole } from '../../../scenario/ranges.ts';
import type { FamilySpec } from '../../../scenario/schema/graph.ts';
import type { GraphContext, GraphFamily } from './family.ts';

/** Each step gives a person two neighbours: the one it leads to, and the one it leads from. */
const STEPS = [
  { down: 0, across: 1 },
  { down: 1, across: 0 },
  { down: 1, across: 1 },
  { down: 1, across: -1 },
];

/** People in rows, numbered row by row. The last row may be short unless the sides are joined. */
export function lattice(spec: FamilySpec<'lattice'>, { size, parameters, path }: GraphContext): GraphFamily {
  const { wrap = false, degree: given = 4 } = spec;
  const site = [...path, 'degree'];
  const degree = parameters.number(given, site, { ...whole(4, 8), text: '4, 6 or 8' });
  if (degree % 2 === 1)
    fail(parameters.blame(given, site), `a lattice cannot have degree ${degree}`, 'It must be 4, 6 or 8.');
  const columns = parameters.number(
    spec.columns ?? Math.round(Math.sqrt(size)),
    [...path, 'columns'],
    whole(1, size),
  );
  const rows = Math.ceil(size / columns);
  if (wrap && (rows * columns !== size || Math.min(rows, columns) < 3)) {
    fail(
      [...path, 'wrap'],
      `${formatNumber(size)} people in rows of ${formatNumber(columns)} cannot be wrapped`,
      'Choose columns and a size that give full rows, and at least 3 rows and 3 columns.',
    );
  }
  const steps = STEPS.slice(0, degree / 2);
  const shape = `${formatNumber(rows)} × ${formatNumber(columns)}`;
  return {
    key: `lattice ${size} ${degree} ${columns} ${wrap}`,
    description: `${wrap ? 'wrapped ' : ''}${shape} lattice with degree ${degree}`,
    expectedEdges: size * steps.length,
    isConstant: true,
    isClustered: true,
    generate: (_, scratch) => {
      const ends = scratch.integers('ends', size * degree);
      let length = 0;
      for (let node = 0; node < size; node++) {
        for (const { down, across } of steps) {
          const row = Math.floor(node / columns) + down;
          const column = (node % columns) + across;
          const other = (row % rows) * columns + ((column + columns) % columns);
          if (!wrap && (row === rows || column < 0 || column === columns || other >= size)) continue;
          ends[length++] = node;
          ends[length++] = other;
        }
      }
      return { size, ends: ends.subarray(0, length), simple: true };
    },
  };
}

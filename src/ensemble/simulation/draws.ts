/** The table of draws that a case takes its parameters from. */
import { countOf } from '../../base/format.ts';
import { fail, findingAt, type Warn } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import { inputOf, type Inputs } from '../../population/inputs.ts';
import { type Draws, drawsSpecOf, parameterOfColumn } from '../../scenario/draws.ts';
import type { Definition } from '../../scenario/schema/scenario.ts';

export function drawsOf(definition: Definition, inputs: Inputs, warn: Warn): Draws | undefined {
  const spec = drawsSpecOf(definition);
  if (!spec) return undefined;
  const { rows, columns } = inputOf(inputs, 'draws', { file: spec.file });
  const { parameters = {}, run } = definition;
  const names = [...new Set([...columns.keys()].map(parameterOfColumn))];
  const unknown = names.filter((name) => !Object.hasOwn(parameters, name) && !spec.except?.includes(name));
  if (unknown.length === names.length)
    fail(
      ['draws'],
      'no column of this file is named after a parameter',
      'Head each column with the name of its parameter.',
    );
  for (const name of unknown)
    warn(
      findingAt(
        ['draws'],
        `the column "${name}" is not a parameter, and is passed over`,
        suggest(name, Object.keys(parameters)),
      ),
    );
  if (Number(run.replicates) > rows)
    warn(
      findingAt(
        ['run', 'replicates'],
        `there are ${countOf(rows, 'draw')}, so some are used again, and intervals of means are too narrow`,
        'Leave the replicates out, to have one for each draw.',
      ),
    );
  return {
    rows,
    columns: new Map([...columns].filter(([column]) => !spec.except?.includes(parameterOfColumn(column)))),
  };
}

/** The scenario that projects from a posterior, and the files that it names. */
import { stringify } from 'yaml';
import { formatDate } from '../base/dates.ts';
import type { Path } from '../base/problem.ts';
import { UNCONVERGED_COLUMN } from '../data/places/draws.ts';
import { relocated } from '../ensemble/planning/relocate.ts';
import { parameterOfColumn } from '../scenario/draws.ts';
import { pathOf } from '../scenario/overrides.ts';
import { replaced, type Tree } from '../scenario/tree.ts';
import type { Question } from './question.ts';
import type { Calibration } from './result.ts';
import type { Posterior } from './session.ts';

export interface Projecting {
  /** Gives the path of a file as the written scenario must name it. */
  readonly locate?: (file: string) => string;
}

function drawsTable({ names, chains }: Posterior, converged: boolean): string {
  const [header, mark] = converged ? ['', ''] : [`,${UNCONVERGED_COLUMN}`, ',1'];
  const lines = chains.flatMap((rows, c) =>
    rows.map((row, i) => `${c + 1},${i + 1},${c * rows.length + i + 1},${row.join()}${mark}\n`),
  );
  return `.chain,.iteration,.draw,${names.join()}${header}\n${lines.join('')}`;
}

export function projectionOf(
  { plan, target }: Question,
  posterior: Posterior,
  converged: boolean,
  { locate }: Projecting,
): Pick<Calibration, 'scenario' | 'files'> {
  const { histories } = posterior;
  const { description, changes: own, definition, draft } = plan.cases[0];
  const { start, days } = description;
  const lastDay = target.nominal.experiment.days;
  const changes: [path: Path, value: unknown][] = [
    [['draws'], 'draws.csv'],
    [['histories'], histories ? 'histories.json' : null],
    [['run', 'replicates'], null],
    [['run', 'seed'], target.seed],
  ];
  if (start === undefined && target.origin !== undefined)
    changes.push([['run', 'start'], formatDate(target.origin)]);
  // A value that a variant sets wins over the draws, so a prior that the calibrated variant sets moves out of it.
  for (const { key, origin } of own) {
    const [section, name] = pathOf(key, draft);
    if (section !== 'parameters' || !posterior.names.some((column) => parameterOfColumn(column) === name))
      continue;
    changes.push([[section, name], definition.parameters?.[name]], [origin, null]);
  }
  if (days < lastDay) changes.push([['run', 'days'], lastDay]);
  // Rows that are added to the files later have not shaped the draws, and must not pass for data that have.
  const { observed } = target.nominal;
  const dated = observed.filter(({ series }) => series.dated).length;
  if (plan.base.calibrate && definition.calibrate?.to === undefined && dated % observed.length === 0)
    changes.push([['calibrate', 'to'], dated > 0 ? formatDate((target.origin ?? 0) + lastDay) : lastDay]);
  const scenario = changes.reduce(
    (tree, [path, value]) => replaced(tree, path, value),
    relocated(plan.base, plan, locate) as Tree,
  );
  const heading = [
    'Calibrated by "epiloom calibrate". Each replicate takes its parameters from one row of the draws.',
    ...(converged ? [] : ['NOT CONVERGED: no interval that comes from this scenario can be trusted.']),
  ];
  return {
    scenario: `${heading.map((line) => `# ${line}\n`).join('')}${stringify({ version: 1, ...scenario }, { lineWidth: 0, aliasDuplicateObjects: false })}`,
    files: {
      'draws.csv': drawsTable(posterior, converged),
      ...(histories && { 'histories.json': `${JSON.stringify(histories)}\n` }),
    },
  };
}

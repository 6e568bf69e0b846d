import { readFileSync } from 'node:fs';
import { parquetReadObjects } from 'hyparquet';
import { expect, test } from 'vitest';
import { onThisThread, runPlan } from '../../../src/ensemble/ensemble.ts';
import { runHere } from '../../support/runs.ts';
import { varied } from '../checkpoint/varied.ts';

test.for(['csv', 'parquet'] as const)(
  "daily.%s has each replicate's counts, whose means are the trajectories",
  async (daily) => {
    const { at, plan } = varied();
    const planned = await plan({ replicates: 40 });
    await runHere(planned, { folder: at('out'), daily });
    const bytes = readFileSync(at('out', `daily.${daily}`));
    const [names, ...lines] = bytes
      .toString()
      .trimEnd()
      .split('\n')
      .map((line) => line.split(','));
    const rows =
      daily === 'csv'
        ? lines.map((cells) =>
            Object.fromEntries(
              names.map((name, i) => [
                name,
                cells[i] === '' ? null : isNaN(+cells[i]) ? cells[i] : +cells[i],
              ]),
            ),
          )
        : await parquetReadObjects({ file: new Uint8Array(bytes).buffer });
    expect(rows).toHaveLength(3 * 40 * 13);
    const date = daily === 'csv' ? '2030-01-01' : new Date('2030-01-01');
    expect(rows[13]).toEqual({
      case: 'trees',
      replicate: 2,
      day: 0,
      date,
      S: 28,
      I: 2,
      R: 0,
      new_infections: 0,
      jab: null,
    });
    for (const { name, daily: series, samples } of (await runPlan(planned, onThisThread(planned))).cases) {
      const last = rows.filter((row) => row.case === name && row.day === 12);
      expect(last.reduce((total, row) => total + Number(row.R), 0) / 40).toBeCloseTo(series.R.mean[12], 9);
      expect(last[17].I).toBeCloseTo(samples[17].I[12], 9);
    }
  },
);

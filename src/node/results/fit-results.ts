/** The folder that `data`, `fit` and `forecast` write. */
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fold } from '../../data/series/words.ts';

import type { Destination } from './folder.ts';

const FITTED_MARK = '# Fitted by "epiloom fit';
const NAMES = [
  'report.html',
  'data.json',
  'fit.json',
  'series.csv',
  'epochs.csv',
  'curve.csv',
  'correlations.csv',
  'rt.csv',
  'infections.csv',
  'delays.csv',
  'nowcast.json',
  'nowcast.csv',
  'forecast.json',
  'forecast.csv',
  'backtest.csv',
  'scores.csv',
];

/** Scenarios that an earlier fit wrote count as its results, so that replacing it leaves none behind. */
export function fitDestination(
  folder: string,
  overwrite: boolean,
  writing: readonly string[] = [],
): Destination {
  const present = existsSync(folder) && statSync(folder).isDirectory() ? readdirSync(folder) : [];
  const fitted = present.filter(
    (name) =>
      /^scenario.*\.yaml$/.test(name) && readFileSync(join(folder, name), 'utf8').startsWith(FITTED_MARK),
  );
  return { folder, names: [...new Set([...NAMES, ...fitted, ...writing])], overwrite };
}

/** scenario.yaml for one place, and for several a file named after each. */
export function scenarioFiles(
  fits: readonly { place: string; scenario: string }[],
): Record<string, string[]> {
  if (fits.length === 1) return { 'scenario.yaml': [fits[0].scenario] };
  const files: Record<string, string[]> = {};
  for (const { place, scenario } of fits) {
    const stem = `scenario-${fold(place)
      .normalize()
      .replace(/[^\p{L}\p{N}]+/gu, ' ')
      .trim()
      .replaceAll(' ', '-')
      .slice(0, 60)}`;
    let name = `${stem}.yaml`;
    for (let number = 2; name in files; number++) name = `${stem}-${number}.yaml`;
    files[name] = [scenario];
  }
  return files;
}

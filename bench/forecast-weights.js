// Fits the weights of src/fit/forecast/weights.ts on the development series, by least absolute error.
// Usage: EPILOOM_TEST_DATA=folder node bench/forecast-weights.js
import { join } from 'node:path';
import { runnerImport } from 'vite';
import {
  countries,
  countryCases,
  countryDeaths,
  stateCases,
  stateDeaths,
  states,
} from './forecast-series.js';

const source = async (path) => (await runnerImport(join(import.meta.dirname, '..', 'src', path))).module;
const { sinceFirstCase, weeksOf } = await source('fit/forecast/weeks.ts');
const { HORIZONS, signalsOf } = await source('fit/forecast/signals.ts');
const { Cholesky, dot } = await source('math/normal-equations.ts');

const LAST_DAY = Date.UTC(2022, 2, 31) / 86_400_000;
const ROUNDS = 20;

const histories = [
  [stateCases, states],
  [stateDeaths, states],
  [countryCases, countries],
  [countryDeaths, countries],
].flatMap(([dataset, { development }]) =>
  development.flatMap((place) => {
    const weeks = sinceFirstCase(weeksOf(dataset.until(LAST_DAY).series(place), 'saturday'));
    // Cases count twice: by the day, and as a weekly file would have them.
    const isCases = dataset === stateCases || dataset === countryCases;
    const weekly = weeks.map((week) => ({ ...week, days: undefined }));
    return (isCases ? [weeks, weekly] : [weeks]).map((each) => signalsOf(each, 1));
  }),
);
const names = Object.keys(histories[0][0].common);

const weights = HORIZONS.map((horizon) => {
  const rows = histories
    .flatMap((signals) =>
      signals.slice(2, -horizon).map(({ common, level, noise }, i) => ({
        terms: Float64Array.from(Object.values(common)),
        change: signals[i + 2 + horizon].reported - level,
        importance: 1 / (noise + 0.2),
      })),
    )
    .filter(({ change }) => !Number.isNaN(change));
  let fitted = new Float64Array(names.length);
  for (let round = 0; round < ROUNDS; round++) {
    const normal = names.map((_, i) => Float64Array.from(names, (__, j) => Number(i === j)));
    const right = new Float64Array(names.length);
    for (const { terms, change, importance } of rows) {
      const weight = importance / Math.max(0.05, Math.abs(change - dot(terms, fitted)));
      terms.forEach((term, i) => {
        right[i] += weight * term * change;
        for (let j = 0; j <= i; j++) normal[i][j] += weight * term * terms[j];
      });
    }
    fitted = new Cholesky(normal).solve(right);
  }
  return fitted;
});
names.forEach((name, i) =>
  console.log(`  ${name}: [${weights.map((each) => Number(each[i].toFixed(2))).join(', ')}],`),
);

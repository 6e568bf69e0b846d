// Backtests the forecast on public series, and prints the table of docs/forecasting.md.
// Usage: EPILOOM_TEST_DATA=folder npm run bench -- forecast [part of a row's name]
import { forecast, forecastPlaces } from '../dist/fit.js';
import {
  countries,
  countryCases,
  countryDeaths,
  FIVE_STATES,
  read,
  stateCases,
  stateDeaths,
  states,
} from './forecast-series.js';

const PANDEMIC = ['2020-08-01', '2022-03-31'];
const LATER = ['2022-04-01', '2023-03-31'];
const ALL = ['1970-01-01', '2100-01-01'];
const influenza = (column) => read('cdc-fluview-ilinet.csv', { column });
const who = await read('who-global-weekly.csv');

const rows = [
  ['Five states, cases', stateCases, FIVE_STATES, PANDEMIC],
  ...FIVE_STATES.map((state) => [`Five states: ${state}`, stateCases, [state], PANDEMIC]),
  ['Held-out states, cases', stateCases, states.heldOut, PANDEMIC],
  ['Held-out states, deaths', stateDeaths, states.heldOut, PANDEMIC],
  ['Held-out states, cases after March 2022', stateCases, states.heldOut, LATER],
  ['Held-out countries, cases', countryCases, countries.heldOut, PANDEMIC],
  ['Held-out countries, deaths', countryDeaths, countries.heldOut, PANDEMIC],
  ['Held-out weekly WHO cases', who, ['MX', 'PH', 'NA', 'CI'], ALL],
  [
    'Held-out Germany after March 2022',
    await read('rki-germany-incidence-by-age.csv'),
    [undefined],
    [LATER[0], ALL[1]],
  ],
  ['Held-out influenza-like illness, visits', await influenza('ILITOTAL'), [undefined], ALL],
  ['Held-out influenza-like illness, percent', await influenza('% WEIGHTED ILI'), [undefined], ALL],
  ['Development states, cases', stateCases, states.development, PANDEMIC],
  ['Development countries, cases', countryCases, countries.development, PANDEMIC],
];

const total = (all, valueOf) => all.reduce((sum, each) => sum + valueOf(each), 0);
const relative = (all) =>
  (total(all, (each) => each.score) / total(all, (each) => each.baseline_score)).toFixed(2);
const coverage = (all, interval) => {
  const held = total(all, ({ observed, [interval]: [low, high] }) =>
    Number(low <= observed && observed <= high),
  );
  return `${((100 * held) / all.length).toFixed(1)}%`;
};

console.log(
  '| Series | Places | Forecasts | Relative score | 1, 2, 3, 4 weeks ahead | In 50% | In 95% | Together | In 95% |',
);
console.log('| --- | --- | --- | --- | --- | --- | --- | --- | --- |');
for (const [name, dataset, places, [from, last]] of rows) {
  if (!name.includes(process.argv[2] ?? '')) continue;
  // Four more weeks of data score the last forecast.
  const to = new Date(Date.parse(last) + 28 * 86_400_000).toISOString().slice(0, 10);
  const all = places
    .flatMap((place) => forecast(dataset, { place, from, to, backtest: true }).replayed)
    .filter(({ reference_date }) => reference_date <= last);
  const together =
    places.length > 1 &&
    forecastPlaces(dataset, { places, from, to, backtest: true })
      .places.flatMap(({ replayed }) => replayed)
      .filter(({ reference_date }) => reference_date <= last);
  const horizons = [1, 2, 3, 4].map((weeks) => relative(all.filter(({ horizon }) => horizon === weeks)));
  const cells = [
    name,
    places.length,
    all.length,
    relative(all),
    horizons.join(', '),
    coverage(all, 'ci50'),
    coverage(all, 'ci95'),
    ...(together ? [relative(together), coverage(together, 'ci95')] : ['', '']),
  ];
  console.log(`| ${cells.join(' | ')} |`);
}

// The public series that the forecast was developed on, and those that were held out.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readDataset } from '../dist/fit.js';

const folder = process.env.EPILOOM_TEST_DATA;
if (!folder)
  throw new Error('Set EPILOOM_TEST_DATA to the folder that holds cases/nyt-us-states.csv and the rest.');

export const read = (name, options) =>
  readDataset([{ name, content: readFileSync(join(folder, 'cases', name)) }], options);

export const FIVE_STATES = ['California', 'Texas', 'Washington', 'Maine', 'Nebraska'];
const TERRITORIES = ['American Samoa', 'Guam', 'Northern Mariana Islands', 'Puerto Rico', 'Virgin Islands'];
/** The United States would include the five states, and the others come by province or have overseas parts. */
const LEFT_OUT = /^US$|(Australia|Canada|China|, France)$/;
const LEAST_CASES = 100_000;

/** In alphabetical order, places go in turn to development and to the held-out half. */
function halves(names) {
  const sorted = names.toSorted();
  return { development: sorted.filter((_, i) => i % 2 === 0), heldOut: sorted.filter((_, i) => i % 2 === 1) };
}

export const stateCases = await read('nyt-us-states.csv');
export const stateDeaths = await read('nyt-us-states.csv', { column: 'deaths' });
export const countryCases = await read('jhu-confirmed-global.csv');
export const countryDeaths = await read('jhu-deaths-global.csv');

export const states = halves(
  stateCases.places().filter((name) => ![...FIVE_STATES, ...TERRITORIES].includes(name)),
);
export const countries = halves(
  countryCases
    .places()
    .filter(
      (name) => !LEFT_OUT.test(name) && countryCases.series(name).cases.published.at(-1) >= LEAST_CASES,
    ),
);

/** What the gallery holds. Its scenarios are the files in examples/. */
import { withValue } from '../editing/edit.ts';
import type { FitSettings } from '../workers/requests.ts';

export interface Example {
  readonly name: string;
  readonly about: string;
  readonly thumbnail:
    'curves' | 'network' | 'tracing' | 'epochs' | 'noise' | 'grid' | 'groups' | 'places' | 'dots';
  readonly scenario?: string;
  /** If present, the example opens on this fit. */
  readonly fit?: FitSettings;
}

const CONTENTS = import.meta.glob<string>(
  [
    '../../../examples/{flatten-the-curve,network-distancing,isolation-and-tracing,random-rates,city-grid}.yaml',
    '../../../examples/{lockdown,vaccinate-the-old,three-towns,graph-shapes,village,office,boarding-school}.yaml',
    '../../../examples/two-programmes.yaml',
    '../../../examples/{simulated-cases,office-contacts,boarding-school}.csv',
  ],
  { query: '?raw', import: 'default', eager: true },
);

function contentOf(file: string): string {
  return CONTENTS[`../../../examples/${file}`];
}

/** An example, perhaps with fewer replicates so that it ends within seconds. */
function example(name: string, replicates?: number): string {
  const text = contentOf(`${name}.yaml`);
  return replicates === undefined ? text : withValue(text, ['run', 'replicates'], String(replicates));
}

export const SIMULATED_CASES = 'simulated-cases.csv';

export const EXAMPLE_FILES: Record<string, File> = Object.fromEntries(
  [SIMULATED_CASES, 'office-contacts.csv', 'boarding-school.csv'].map((name) => [
    name,
    new File([contentOf(name)], name, { lastModified: 0 }),
  ]),
);

export const FIRST_SCENARIO = example('flatten-the-curve');

export const FIRST_FIT: FitSettings = {
  method: 'epochs',
  cases: [SIMULATED_CASES],
  covariates: [{ file: SIMULATED_CASES, column: 'mobility' }],
  fields: { active: 'decay' },
};

export const OPENER: Example = {
  name: 'Flatten the curve',
  about:
    'A well-mixed town keeps its distance for a while. When should it start, and what happens afterwards?',
  thumbnail: 'curves',
  scenario: FIRST_SCENARIO,
};

export const STUDIES: readonly Example[] = [
  {
    name: 'Distancing on a network',
    about:
      'Fewer contacts, or safer ones? 50,000 people, with immunity that wanes. Opens with 20 of the study’s 1,000 replicates.',
    thumbnail: 'network',
    scenario: example('network-distancing', 20),
  },
  {
    name: 'Isolation and tracing',
    about:
      'One first case among super-spreaders, and seven ways to contain it. Opens with 200 of the study’s 1,000 replicates.',
    thumbnail: 'tracing',
    scenario: example('isolation-and-tracing', 200),
  },
  {
    name: 'R0 through a pandemic',
    about:
      'Find the epochs of R0 in reported cases, and set mobility beside them. The data are simulated until you drop in a file.',
    thumbnail: 'epochs',
    fit: FIRST_FIT,
  },
  {
    name: 'Random daily rates',
    about:
      'Transmission and recovery are drawn anew each day, for three years. Opens with 1,000 of the study’s 10,000 replicates.',
    thumbnail: 'noise',
    scenario: example('random-rates', 1000),
  },
  {
    name: 'A city on a grid',
    about:
      'A million people move freely or stay at home. Watch both on a map. Opens with 10 of the study’s 100 replicates.',
    thumbnail: 'grid',
    scenario: example('city-grid', 10),
  },
];

export const MORE: readonly Example[] = [
  OPENER,
  {
    name: 'Lockdowns on a trigger',
    about: 'Measures switch on and off with the number of cases, through two winters.',
    thumbnail: 'epochs',
    scenario: example('lockdown'),
  },
  {
    name: 'Vaccinate the old first',
    about: 'Five age groups, a contact matrix and too few doses. Who should get them?',
    thumbnail: 'groups',
    scenario: example('vaccinate-the-old'),
  },
  {
    name: 'A vaccine or an antiviral?',
    about: 'Costs and QALYs with five uncertain inputs. Which is the better buy, and how sure is that?',
    thumbnail: 'curves',
    scenario: example('two-programmes', 200),
  },
  {
    name: 'Three towns',
    about: 'An outbreak travels with commuters from a harbour to the hills.',
    thumbnail: 'places',
    scenario: example('three-towns'),
  },
  {
    name: 'The shape of a network',
    about: 'One disease and eight contacts each, on four kinds of network and well mixed.',
    thumbnail: 'network',
    scenario: example('graph-shapes', 50),
  },
  {
    name: 'A village',
    about: 'Homes and a community. Close the community, or vaccinate the well connected?',
    thumbnail: 'tracing',
    scenario: example('village', 100),
  },
  {
    name: 'A cold in an office',
    about: 'Nineteen people, from a file of who works with whom.',
    thumbnail: 'network',
    scenario: example('office'),
  },
  {
    name: 'Fit daily rates',
    about: 'Estimate the laws of random rates from cases, recoveries and deaths. The data are simulated.',
    thumbnail: 'noise',
    fit: { method: 'rates', cases: [SIMULATED_CASES], covariates: [], fields: { to: '2021-02-19' } },
  },
  {
    name: 'Fit a boarding school',
    about: 'Fit an SIR model to the boys in bed during an outbreak of influenza in 1978.',
    thumbnail: 'dots',
    scenario: example('boarding-school'),
    fit: {
      method: 'model',
      cases: ['boarding-school.csv'],
      covariates: [],
      fields: { observes: 'I', column: 'in_bed' },
    },
  },
];

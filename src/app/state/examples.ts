/** The opening example and the five studies. Their scenarios are the files in examples/. */
import { withValue } from '../editing/edit.ts';
import type { FitSettings } from '../workers/requests.ts';
import type { View } from './saved.ts';

export interface Example {
  readonly name: string;
  readonly about: string;
  readonly thumbnail:
    'curves' | 'network' | 'tracing' | 'epochs' | 'noise' | 'grid' | 'groups' | 'places' | 'dots';
  readonly scenario?: string;
  /** If present, the example opens on this fit. */
  readonly fit?: FitSettings;
  readonly view?: Partial<View>;
}

const CONTENTS = import.meta.glob<string>(
  [
    '../../../examples/{flatten-the-curve,network-distancing,isolation-and-tracing,random-rates,city-grid}.yaml',
    '../../../examples/{simulated-cases,office-contacts,boarding-school,hospital-wave}.csv',
  ],
  { query: '?raw', import: 'default', eager: true },
);

/** Gives the text of an example among some files, perhaps with fewer replicates so that it ends within seconds. */
export function examplesIn(contents: Record<string, string>): (name: string, replicates?: number) => string {
  return (name, replicates) => {
    const text = contents[`../../../examples/${name}.yaml`];
    return replicates === undefined ? text : withValue(text, ['run', 'replicates'], String(replicates));
  };
}

const example = examplesIn(CONTENTS);

export const SIMULATED_CASES = 'simulated-cases.csv';

export const EXAMPLE_FILES: Record<string, File> = Object.fromEntries(
  [SIMULATED_CASES, 'office-contacts.csv', 'boarding-school.csv', 'hospital-wave.csv'].map((name) => [
    name,
    new File([CONTENTS[`../../../examples/${name}`]], name, { lastModified: 0 }),
  ]),
);

export const FIRST_SCENARIO = example('flatten-the-curve');

export const FIRST_FIT: FitSettings = {
  method: 'epochs',
  cases: [SIMULATED_CASES],
  covariates: [{ file: SIMULATED_CASES, column: 'mobility' }],
  fields: { active: 'decay' },
};

export const OPENER: Example & { scenario: string } = {
  name: 'Flatten the curve',
  about:
    'A well-mixed town keeps its distance for a while. When should it start, and what happens afterwards?',
  thumbnail: 'curves',
  scenario: FIRST_SCENARIO,
};

export const SIMULATED_FIT: Example = {
  name: 'R0 through a pandemic',
  about:
    'Find the epochs of R0 in reported cases, and set mobility beside them. The data are simulated until you drop in a file.',
  thumbnail: 'epochs',
  fit: FIRST_FIT,
};

/** What New opens. */
export const BLANK_SCENARIO = `title: My model

parameters:
  r0: 2.5
  gamma: 1/7

model: sir
population: {type: mixed, size: 100000}
initial: {I: 10}
run: {days: 200}
`;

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
  SIMULATED_FIT,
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

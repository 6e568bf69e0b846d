/** The examples that only the gallery offers. */
import { type Example, examplesIn, OPENER, SIMULATED_CASES } from '../state/examples.ts';

const example = examplesIn(
  import.meta.glob<string>(
    [
      '../../../examples/{lockdown,vaccinate-the-old,three-towns,graph-shapes,village,office,boarding-school}.yaml',
      '../../../examples/{cholera,measles,two-strains,two-programmes,ring-vaccination}.yaml',
      '../../../examples/{calibrate-school,hospital-wave}.yaml',
    ],
    { query: '?raw', import: 'default', eager: true },
  ),
);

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
    name: 'Ring vaccination',
    about: 'Test, isolate, and vaccinate the contacts of contacts. What if the teams cannot keep up?',
    thumbnail: 'tracing',
    scenario: example('ring-vaccination', 20),
  },
  {
    name: 'A second strain',
    about: 'Ages, regions, doses and strains, crossed. A new strain arrives during a vaccination campaign.',
    thumbnail: 'groups',
    scenario: example('two-strains'),
  },
  {
    name: 'Fifty years of measles',
    about: 'Births, ageing and school terms, and then infant vaccination.',
    thumbnail: 'noise',
    scenario: example('measles'),
  },
  {
    name: 'Cholera through water',
    about: 'Bacteria in the water of a camp and a town. Chlorinate, or vaccinate?',
    thumbnail: 'places',
    scenario: example('cholera', 50),
  },
  {
    name: 'Calibrate a boarding school',
    about: 'From priors and two weeks of boys in bed to a posterior, and a projection from it.',
    thumbnail: 'dots',
    scenario: example('calibrate-school'),
    view: { results: 'Calibration' },
  },
  {
    name: 'Calibrate a hospital wave',
    about: 'Fit beds and deaths, then compare four policies draw by draw. The data are simulated.',
    thumbnail: 'groups',
    scenario: example('hospital-wave'),
    view: { results: 'Calibration' },
  },
  {
    name: 'Forecast four weeks',
    about: 'What will be reported next, and how good such forecasts have been. The data are simulated.',
    thumbnail: 'curves',
    fit: { method: 'forecast', cases: [SIMULATED_CASES], covariates: [], fields: {} },
  },
  {
    name: 'Fit daily rates',
    about:
      'Estimate the distributions of random rates from cases, recoveries and deaths. The data are simulated.',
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

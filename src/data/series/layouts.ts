/** The layouts of the large publishers, known by their column names. */
import type { CountKind, CountRole, WeekSystem } from './options.ts';
import { squeeze } from './words.ts';

export interface Layout {
  readonly name: string;
  /** Columns that together no other layout has. */
  readonly marks: readonly string[];
  readonly roles?: Partial<Record<CountRole, string>>;
  /** What the columns in `roles` hold, or the cells of a wide table. */
  readonly kind?: CountKind;
  /** No row is part of another, not even a country's own beside those of its territories. */
  readonly disjoint?: boolean;
  readonly weeks?: WeekSystem;
  /** The columns that are taken as covariates when none is named. */
  readonly covariates?: readonly string[];
}

const LAYOUTS: readonly Layout[] = [
  { name: 'New York Times', marks: ['date', 'state', 'fips', 'cases', 'deaths'], kind: 'cumulative' },
  {
    name: 'Johns Hopkins',
    marks: ['Province/State', 'Country/Region', 'Lat', 'Long'],
    kind: 'cumulative',
    disjoint: true,
  },
  {
    name: 'Johns Hopkins (DataHub)',
    marks: ['Date', 'Country/Region', 'Confirmed'],
    kind: 'cumulative',
    disjoint: true,
  },
  {
    name: 'IHME',
    marks: ['location_name', 'cumulative_cases', 'cumulative_deaths_unscaled'],
    // IHME scales its plain `cumulative_deaths` up to an estimate of all deaths.
    roles: { cases: 'cumulative_cases', deaths: 'cumulative_deaths_unscaled' },
    kind: 'cumulative',
    covariates: ['testing_mean', 'mobility_mean', 'mask_use_mean', 'cumulative_all_vaccinated'],
  },
  {
    name: 'Our World in Data',
    marks: ['date', 'total_cases', 'new_cases', 'total_cases_per_million'],
    roles: { cases: 'new_cases', deaths: 'new_deaths' },
    kind: 'new',
    covariates: ['new_tests_smoothed_per_thousand', 'stringency_index', 'people_vaccinated_per_hundred'],
  },
  {
    name: 'Our World in Data vaccinations',
    marks: ['date', 'total_vaccinations', 'people_vaccinated_per_hundred'],
    covariates: ['people_vaccinated_per_hundred'],
  },
  {
    name: 'WHO',
    marks: ['Date_reported', 'WHO_region', 'New_cases'],
    roles: { cases: 'New_cases', deaths: 'New_deaths' },
    kind: 'new',
  },
  { name: 'ECDC', marks: ['dateRep', 'countriesAndTerritories', 'geoId'], kind: 'new' },
  { name: 'ECDC', marks: ['country', 'indicator', 'weekly_count', 'year_week'], kind: 'new', weeks: 'iso' },
  {
    name: 'CDC FluView',
    marks: ['YEAR', 'WEEK', 'ILITOTAL'],
    roles: { cases: 'ILITOTAL' },
    kind: 'new',
    weeks: 'mmwr',
  },
  {
    name: 'COVID Tracking Project',
    marks: ['positive', 'positiveIncrease', 'totalTestResultsIncrease'],
    roles: { cases: 'positive', deaths: 'death', recovered: 'recovered' },
    kind: 'cumulative',
    covariates: ['totalTestResultsIncrease'],
  },
  {
    name: 'Protezione Civile',
    marks: ['totale_casi', 'totale_positivi', 'dimessi_guariti'],
    roles: { cases: 'totale_casi', deaths: 'deceduti', recovered: 'dimessi_guariti' },
    kind: 'cumulative',
  },
  {
    name: 'Robert Koch-Institut',
    marks: ['Meldedatum', 'Faelle_gesamt', 'Faelle_neu'],
    roles: { cases: 'Faelle_gesamt' },
    kind: 'cumulative',
  },
  {
    name: 'Opportunity Insights mobility',
    marks: ['gps_away_from_home', 'gps_workplaces'],
    covariates: ['gps_away_from_home'],
  },
  { name: 'Delphi', marks: ['geo_value', 'signal', 'time_value', 'value'] },
  {
    name: 'Oxford Government Response Tracker',
    marks: ['country_code', 'region_code', 'jurisdiction'],
    covariates: ['stringency_index'],
  },
];

export function layoutOf(names: readonly string[]): Layout | undefined {
  const present = new Set(names.map(squeeze));
  // Johns Hopkins' table of counties spells longitude "Long_", which squeezes to the same.
  return LAYOUTS.find(({ marks }) => marks.every((mark) => present.has(squeeze(mark))));
}

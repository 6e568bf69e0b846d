/** By the name that the manual gives a public file, its equivalent in EPILOOM_TEST_DATA. */
export const PUBLIC_FILES: Record<string, string> = {
  'us-states.csv': 'cases/nyt-us-states.csv',
  'state-populations.csv': 'populations/us-state-ids-populations-2019.csv',
  'all-states-history.csv': 'covariates/covid-tracking-states-history.csv',
  'state-mobility.csv': 'covariates/google-mobility-us-states.csv',
  'masks.csv': 'covariates/delphi-mask-7d-us-states.csv',
  'us_state_vaccinations.csv': 'covariates/owid-us-state-vaccinations.csv',
  'time_series_covid19_confirmed_global.csv': 'cases/jhu-confirmed-global.csv',
  'time_series_covid19_deaths_global.csv': 'cases/jhu-deaths-global.csv',
  'time_series_covid19_recovered_global.csv': 'cases/jhu-recovered-global.csv',
  'sp_school_day1.gexf.gz': 'networks/sociopatterns-primary-school-day1.gexf.gz',
  'hospital_lyon_contacts.dat.gz': 'networks/sociopatterns-hospital-contacts.dat.gz',
  'popage_total2020.csv': 'populations/prem2021-age-populations-2020.csv',
  'contacts_matrix_all.csv': 'populations/prem2021-mexico-contacts-all.csv',
};

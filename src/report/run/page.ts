import { countOf, formatNumber } from '../../base/format.ts';
import type { Result } from '../../ensemble/result.ts';
import { splitFacts } from './facts.ts';
import { htmlTable, pageOf, warningNote } from '../html.ts';
import { markup } from '../markup.ts';
import { comparisonSection } from './sections/comparison.ts';
import { curvesSection } from './sections/curves.ts';
import { distributionsSection } from './sections/distributions.ts';
import { observedSection } from './sections/observed.ts';
import { outbreaksSection } from './sections/outbreaks.ts';
import { modelSection, networkSection, scenarioSection } from './sections/setup.ts';
import { differencesTable, meansTable, metricsTable } from './tables.ts';
import { nounFor } from './words.ts';
import { economicsSection } from './sections/economics.ts';
import { findingsSection } from './sections/findings.ts';
import { driversSection } from './sections/drivers.ts';
import { interventionsSection } from './sections/interventions.ts';
import { caseMapsOf, mapsSection } from './sections/maps.ts';
import { horizonsSection, pathsSection } from './sections/paths.ts';
import { quantitiesSection } from './sections/quantities.ts';
import { strataSections } from './sections/strata.ts';
import { yearsSection } from './sections/years.ts';
import { networkOutbreaksSection, transmissionSection } from './sections/transmission.ts';

const MOST_CASES_DRAWN = 16;

/** The report on a run. Charts are built in `document`, which is left unchanged. */
export function renderReport(
  result: Result,
  document: Document,
  caseMaps = caseMapsOf(result.cases),
): string {
  const { title, cases, warnings } = result;
  const drawing = { document, cases: cases.slice(0, MOST_CASES_DRAWN) };
  const { common } = splitFacts(cases.map(({ description }) => description));
  const setting = common
    .filter(([label]) => label === 'Population' || label === 'Run')
    .map(([label, text]) => `${label}: ${text}.`);
  const drawn =
    cases.length > MOST_CASES_DRAWN
      ? [`Charts of single ${nounFor(cases)}s show the first ${formatNumber(MOST_CASES_DRAWN)}.`]
      : [];
  const summary = [
    cases.length > 1 ? `Simulation of ${countOf(cases.length, nounFor(cases))}.` : 'Simulation.',
    ...setting,
    ...drawn,
  ];
  const means = meansTable(cases);
  const differences = differencesTable(cases);
  const sections = [
    findingsSection(drawing, result),
    {
      title: 'Results',
      content: [
        markup`<p>${summary.join(' ')}</p>`,
        htmlTable(metricsTable(cases)),
        differences && markup`<h3>${differences.title}</h3>${htmlTable(differences)}`,
      ],
    },
    observedSection(drawing),
    economicsSection(document, result),
    outbreaksSection(drawing),
    mapsSection(caseMaps),
    networkOutbreaksSection(drawing),
    yearsSection(drawing),
    comparisonSection(drawing, cases),
    curvesSection(drawing),
    quantitiesSection(drawing),
    ...strataSections(drawing),
    interventionsSection(drawing),
    pathsSection(drawing),
    horizonsSection(drawing),
    distributionsSection(drawing),
    transmissionSection(drawing),
    driversSection(drawing),
    means && { title: means.title, content: htmlTable(means) },
    networkSection(drawing),
    modelSection(drawing),
    scenarioSection(result),
  ];
  return pageOf(title, warnings.map(warningNote), sections, 'Every figure here is simulated.');
}

import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { Outline } from '../controls/overrides.tsx';
import { mapAt } from '../editing/outline.ts';
import { AnalysisView } from './analysis-view.tsx';
import { Analysis } from './analysis.ts';
import { SENSITIVITY_LABELS } from '../workers/labels.ts';
import { briefNumber, isUncertain, type Spread, UncertainParameters } from './uncertain.tsx';

const analysis = new Analysis('sensitivity');

const withinAQuarter: Spread = (value, isShare) => ({
  distribution: 'uniform',
  min: briefNumber(0.75 * value),
  max: briefNumber(Math.min(isShare ? 1 : Infinity, 1.25 * value)),
});

export function Sensitivity(): JSX.Element {
  const outline = useContext(Outline);
  const isReady = [outline.parameters, ...Object.values(mapAt(outline, 'variants'))].some((values) =>
    Object.values(mapAt(values)).some(isUncertain),
  );
  return (
    <>
      <p>Which of the uncertain parameters does each outcome depend on most?</p>
      <UncertainParameters
        outline={outline}
        legend="Vary"
        hint="A number that you tick ranges a quarter either way. Set its real range under Parameters."
        spread={withinAQuarter}
      />
      <AnalysisView analysis={analysis} verb="Analyse" isReady={isReady} options={SENSITIVITY_LABELS} />
    </>
  );
}

/** The view in which the open scenario is calibrated to data. */
import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { nounOf } from '../../report/run/words.ts';
import { Outline } from '../controls/overrides.tsx';
import { mapAt } from '../editing/outline.ts';
import { Choice, choicesOf } from '../parts/fields.tsx';
import { Icon } from '../parts/icon.tsx';
import { attachFile } from '../state/attachments.ts';
import { create } from '../state/documents.ts';
import { complain, tell } from '../state/notice.ts';
import { run } from '../state/run.ts';
import { usePart } from '../state/store.ts';
import { work } from '../state/work.ts';
import { AnalysisView } from './analysis-view.tsx';
import { Analysis } from './analysis.ts';
import { CALIBRATION_LABELS } from '../workers/labels.ts';
import { Observations } from './observations.tsx';
import { briefNumber, type Spread, UncertainParameters } from './uncertain.tsx';

const analysis = new Analysis('calibration');

const METHODS = [
  ['', 'Automatic'],
  ['nuts', 'Gradients (nuts)'],
  ['particle', 'Particle MCMC (particle)'],
  ['abc', 'Simulation (abc)'],
] as const;

const widePrior: Spread = (value, isShare) =>
  isShare
    ? { distribution: 'beta', a: briefNumber(4 * value), b: briefNumber(4 * (1 - value)) }
    : { distribution: 'lognormal', mean: briefNumber(value), sd: briefNumber(value) };

/** Opens a document that runs the scenario from the posterior's draws. */
async function project(): Promise<void> {
  const { downloads = {}, sequel } = analysis.state.value.now.outcome ?? {};
  if (!sequel) return;
  const { files, fit } = work.value;
  const keys = await Promise.all(
    sequel.files.map(async (name) => [name, await attachFile(new File([downloads[name]], name))] as const),
  );
  // After a double click, the first has already opened it.
  if (analysis.state.value.now.outcome?.sequel !== sequel) return;
  const { text, projection } = sequel;
  create({ text, files: { ...files, ...Object.fromEntries(keys) }, fit, projection });
  tell('This is a new document. Each replicate takes its parameters from one draw of the posterior.');
}

export function Calibration(): JSX.Element {
  const outline = useContext(Outline);
  const planned = usePart(run, 'planned');
  const { fields } = usePart(analysis.state, 'now');
  const { draws, chains, particles } = CALIBRATION_LABELS;
  return (
    <>
      <p>Which values of the parameters agree with what was observed?</p>
      <Observations outline={outline} />
      <UncertainParameters
        outline={outline}
        legend="Estimate"
        hint="A number that you tick gets a wide prior around its value. Set its real prior under Parameters."
        spread={widePrior}
      />
      <AnalysisView
        analysis={analysis}
        verb="Calibrate"
        isReady={Object.keys(mapAt(outline, 'calibrate', 'observe')).length > 0}
        options={{ draws, chains, particles }}
        choices={
          <>
            <Choice
              label={CALIBRATION_LABELS.method}
              value={fields.method ?? ''}
              choices={METHODS}
              onChange={(name) => analysis.setField('method', name)}
            />
            {(planned.length > 1 || fields.cases !== undefined) && (
              <Choice
                label={CALIBRATION_LABELS.cases}
                value={fields.cases ?? ''}
                choices={[
                  ['', `The first ${nounOf(planned)}`],
                  ...choicesOf(planned.map(({ name }) => name)),
                ]}
                onChange={(name) => analysis.setField('cases', name)}
              />
            )}
          </>
        }
      >
        <button class="primary" onClick={() => void project().catch(complain)}>
          Project from it <Icon name="onward" />
        </button>
      </AnalysisView>
    </>
  );
}

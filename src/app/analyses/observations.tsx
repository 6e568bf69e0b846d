/** Says which columns of a file a scenario is calibrated to, and what each measures. */
import type { JSX } from 'preact';
import { type Tree, valueAt } from '../../scenario/tree.ts';
import { flowOf } from '../editing/edit.ts';
import { spelledOut } from '../editing/glossary.ts';
import { dataFileOf, errorsEdits, observingEdits, placeEdit } from '../editing/observations.ts';
import { mapAt, namesIn } from '../editing/outline.ts';
import { FilePicker } from '../intake/intake.tsx';
import { Box, Choice, type Choices, choicesOf, Field } from '../parts/fields.tsx';
import { Icon } from '../parts/icon.tsx';
import { filesOf } from '../state/attachments.ts';
import { usePart } from '../state/store.ts';
import { change, work } from '../state/work.ts';
import { useJob } from '../workers/use-job.ts';

const ERRORS: Choices = [
  ['negative_binomial', 'Negative binomial'],
  ['poisson', 'Poisson'],
];

function textOf(value: unknown): string {
  return typeof value === 'string' ? value : value === undefined ? '' : flowOf(value);
}

export function Observations({ outline }: { outline: Tree }): JSX.Element {
  const name = dataFileOf(outline);
  const files = filesOf(usePart(work, 'files'));
  const file = name !== undefined && Object.hasOwn(files, name) ? files[name] : undefined;
  const { output: columns = [], isStale } = useJob('columns', file);
  const observed = Object.keys(mapAt(outline, 'calibrate', 'observe'));
  const others = isStale ? [] : columns.filter((column) => !observed.includes(column));
  const box = (
    label: string,
    path: string[],
    placeholder: string,
    commit: (typed?: string) => void,
  ): JSX.Element => (
    <Field
      label={label}
      input={(id) => (
        <Box
          id={id}
          value={textOf(valueAt(outline, ['calibrate', ...path]))}
          placeholder={placeholder}
          onCommit={(typed) => commit(typed || undefined)}
        />
      )}
    />
  );
  const setEnd = (end: string) => (typed?: string) => change([['calibrate', end], typed && flowOf(typed)]);
  return (
    <>
      <div class="toolbar analysis" role="group" aria-label="Data">
        <strong>Data</strong>
        {name}
        <FilePicker as="observations">{name === undefined ? 'Choose a file…' : 'Replace…'}</FilePicker>
        {name !== undefined && (
          <>
            {box('Place', ['data', 'place'], 'If several', (place) => change(placeEdit(outline, place)))}
            {box('From', ['from'], 'The first', setEnd('from'))}
            {box('To', ['to'], 'The last', setEnd('to'))}
          </>
        )}
        {others.length > 0 && (
          <Choice
            label="Add a column"
            value="Choose…"
            choices={choicesOf(others)}
            onChange={(column) => change(...observingEdits(outline, column, true))}
          />
        )}
        {observed.length === 0 && <small>It needs a column of dates or days, and one of counts.</small>}
      </div>
      {observed.map((column) => (
        <Observation key={column} outline={outline} column={column} />
      ))}
    </>
  );
}

function Observation({ outline, column }: { outline: Tree; column: string }): JSX.Element {
  const path = ['calibrate', 'observe', column];
  const { value, distribution } = mapAt(outline, ...path);
  const { compartments, transitions } = namesIn(outline);
  return (
    <div class="toolbar" role="group" aria-label={column}>
      <code>{column}</code>
      <Choice
        label="Measures"
        value={textOf(value)}
        choices={[
          ...compartments.map((name) => [name, `People in ${spelledOut(outline, name)}`] as const),
          ...transitions.map((name) => [name, `The flow through ${name}`] as const),
        ]}
        onChange={(name) => change([[...path, 'value'], flowOf(name)])}
      />
      <Choice
        label="Errors"
        value={textOf(distribution)}
        choices={ERRORS}
        onChange={(name) => change(...errorsEdits(outline, column, name))}
      />
      <button
        class="quiet"
        aria-label={`Remove ${column}`}
        title="Remove"
        onClick={() => change(...observingEdits(outline, column, false))}
      >
        <Icon name="close" />
      </button>
    </div>
  );
}

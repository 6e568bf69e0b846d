import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { type Edit, flowOf } from '../editing/edit.ts';
import { mapAt } from '../editing/outline.ts';
import { KINDS, populationEdits, POPULATIONS } from '../editing/templates.ts';
import { Choice } from '../parts/fields.tsx';
import { FilePicker } from '../intake/intake.tsx';
import { sizeNow } from '../state/run.ts';
import type { UseName } from '../intake/uses.ts';
import { revise } from '../state/revise.ts';
import { Outline, Overridden } from './overrides.tsx';
import { labelOf, Settings } from './setting.tsx';

const PARTS: Record<string, string[] | undefined> = { network: ['graph'], grid: ['density', 'spread'] };
const OPTIONAL: Record<string, Record<string, number | string> | undefined> = {
  mixed: { contacts: 1 },
  patches: { time_away: '1/3' },
};
const FILES: Record<string, [UseName, string][] | undefined> = {
  network: [['network', 'Network file…']],
  groups: [
    ['matrix', 'Matrix file…'],
    ['sizes', 'Sizes file…'],
  ],
  patches: [
    ['sizes', 'Places file…'],
    ['travel', 'Commuters file…'],
  ],
  grid: [['raster', 'Raster file…']],
};

export function Population(): JSX.Element {
  const outline = useContext(Outline);
  const written = mapAt(outline, 'population').type;
  const type =
    typeof written === 'string' && (written === 'crossed' || Object.hasOwn(POPULATIONS, written))
      ? written
      : '';
  const parts = PARTS[type] ?? [];
  return (
    <>
      <Choice
        label="Kind"
        value={type === 'crossed' ? 'Crossed dimensions' : type}
        choices={Object.entries(POPULATIONS).map(([name, { label }]) => [name, label])}
        onChange={(name) =>
          void revise((now) => populationEdits(now, POPULATIONS[name].of(sizeNow())), { keepsR0: true })
        }
      >
        <Overridden path={['population']} />
      </Choice>
      <Settings key={type} path={['population']} except={['type', ...parts]} optional={OPTIONAL[type]} />
      {parts.map((part) => (
        <Part key={part} part={part} type={type} />
      ))}
      <div class="buttons">
        {FILES[type]?.map(([name, label]) => (
          <FilePicker key={name} as={name}>
            {label}
          </FilePicker>
        ))}
      </div>
    </>
  );
}

/** A graph, a density or a spread. */
function Part({ part, type }: { part: string; type: string }): JSX.Element {
  const outline = useContext(Outline);
  const path = ['population', part];
  const { type: kind = Object.keys(KINDS[part])[0], file } = mapAt(outline, ...path);
  const choose = (name: string): void => {
    // A file gives the size, and a generated population needs one.
    const { size, rows, columns } = POPULATIONS[type].of(sizeNow());
    const sizes = Object.entries(file === undefined ? {} : { size, rows, columns }).filter(
      ([, value]) => value,
    );
    void revise(() => [
      [path, flowOf(KINDS[part][name][1])],
      ...sizes.map(([key, value]): Edit => [['population', key], flowOf(value)]),
    ]);
  };
  const value = file === undefined ? flowOf(kind) : 'From a file';
  return (
    <>
      <Choice
        label={labelOf(part)}
        value={value}
        choices={Object.entries(KINDS[part]).map(([name, [label]]) => [name, label])}
        onChange={choose}
      >
        <Overridden path={path} />
      </Choice>
      <Settings key={value} path={path} except={['type']} />
    </>
  );
}

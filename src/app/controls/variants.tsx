/** The variants, each with its name and the values that it replaces. */
import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { InputError } from '../../base/problem.ts';
import type { Tree } from '../../scenario/tree.ts';
import { flowOf, withKey } from '../editing/edit.ts';
import { mapAt } from '../editing/outline.ts';
import { plainNumber } from '../editing/stops.ts';
import { variantEdits } from '../editing/variants.ts';
import { Box, Choice, Removable } from '../parts/fields.tsx';
import { Icon } from '../parts/icon.tsx';
import { complain } from '../state/notice.ts';
import { variantInView } from '../state/run.ts';
import { change, edit, show, work } from '../state/work.ts';
import { Outline } from './overrides.tsx';
import { Setting } from './setting.tsx';

/** What a variant's key and value mean, in words. */
function wordsFor(key: string, value: unknown): string {
  const subject = key.replace(/^interventions\./, '').replaceAll('.', ': ');
  return value === null ? `Without ${subject}` : subject;
}

/** What a variant could replace, with the value that it would start from. */
function offersIn(outline: Tree, changes: Tree): [key: string, value: unknown][] {
  const interventions = Object.hasOwn(changes, 'interventions')
    ? []
    : Object.entries(mapAt(outline, 'interventions'));
  const offers = interventions.flatMap(([name, settings]): [string, unknown][] => {
    const key = `interventions.${name}`;
    const numbers = Object.entries(mapAt(settings)).filter(([, value]) => plainNumber(value) !== undefined);
    return Object.hasOwn(changes, key)
      ? []
      : [[key, null], ...numbers.map(([each, value]): [string, unknown] => [`${key}.${each}`, value])];
  });
  const taken = { ...changes, ...mapAt(outline, 'sweep') };
  return [...Object.entries(mapAt(outline, 'parameters')), ...offers].filter(
    ([key]) => !Object.hasOwn(taken, key),
  );
}

function rename(from: string, to: string, taken: readonly string[]): void {
  if (!/^\p{L}/u.test(to) || taken.includes(to)) {
    const cause = taken.includes(to) ? `there is already a variant "${to}"` : 'a name starts with a letter';
    return complain(new InputError({ cause, fix: 'Choose another name.' }));
  }
  edit({ text: withKey(work.value.text, ['variants', from], to) });
  if (work.value.view.focus === from) show({ focus: to });
}

export function Variants(): JSX.Element {
  const outline = useContext(Outline);
  const names = Object.keys(mapAt(outline, 'variants'));
  const add = (): void => {
    const { edits, variant } = variantEdits(outline, variantInView());
    change(...edits);
    show({ focus: variant });
  };
  return (
    <>
      {names.map((name, position) => {
        const path = ['variants', name];
        const changes = mapAt(outline, ...path);
        const offers = offersIn(outline, changes);
        return (
          <div key={position} class="card" role="group" aria-label={name}>
            <div class="removable">
              <Box
                label={`Name of variant ${position + 1}`}
                value={name}
                onCommit={(typed) => rename(name, typed, names)}
              />
              <button
                class="quiet"
                aria-label={`Remove variant ${name}`}
                title="Remove"
                onClick={() => change([path, undefined])}
              >
                <Icon name="close" />
              </button>
            </div>
            {position === 0 && <small>The baseline, which the others are compared with</small>}
            {Object.entries(changes).map(([key, value]) => {
              const [words, drop] = [wordsFor(key, value), (): void => change([[...path, key], undefined])];
              return value === null ? (
                <Removable key={key} name={words} onRemove={drop} />
              ) : (
                <div key={key} class="override">
                  <Setting path={[...path, key]} label={words} />
                  <button
                    class="quiet"
                    aria-label={`Remove ${words} from ${name}`}
                    title="Remove"
                    onClick={drop}
                  >
                    <Icon name="close" />
                  </button>
                </div>
              );
            })}
            {offers.length > 0 && (
              <Choice
                label="Differs in"
                value=""
                choices={[
                  ['', 'Choose…'],
                  ...offers.map(([key, value]) => [key, wordsFor(key, value)] as const),
                ]}
                onChange={(key) => change([[...path, key], flowOf(new Map(offers).get(key))])}
              />
            )}
          </div>
        );
      })}
      <div class="buttons">
        <button aria-label="Add a variant" onClick={add}>
          + variant
        </button>
      </div>
    </>
  );
}

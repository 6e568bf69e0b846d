import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { unzipSync } from 'fflate';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { type Building, editsFor, FEATURES, tidily } from '../../src/app/editing/building.ts';
import { type Edit, withValues } from '../../src/app/editing/edit.ts';
import { modelOf, outlineOf } from '../../src/app/editing/outline.ts';
import { INTERVENTIONS, populationEdits, POPULATIONS } from '../../src/app/editing/templates.ts';
import { interventionEdits, removalEdits } from '../../src/app/editing/variants.ts';
import { bundleOf } from '../../src/app/simulate/bundle.ts';
import { revise } from '../../src/app/workers/jobs/revise.ts';
import { check, run } from '../../src/index.ts';
import { ROOT } from '../support/cli.ts';

const example = (name: string): string => readFileSync(join(ROOT, 'examples', name), 'utf8');
const contacts = example('office-contacts.csv');
const options = { files: { 'office-contacts.csv': contacts } };
const files = { 'office-contacts.csv': new File([contacts], 'office-contacts.csv') };
const SIR = `parameters:
  r0: 2.5
  gamma: 1/7 # a week
model: sir
population: {type: mixed, size: 100000}
initial: {I: 10}
run: {days: 2000}
`;
const GALLERY = `flatten-the-curve network-distancing isolation-and-tracing random-rates city-grid lockdown
  vaccinate-the-old three-towns graph-shapes village office boarding-school cholera measles two-strains`.split(
  /\s+/,
);

/** With networks and maps that are quick to check. */
const smaller = (name: string): string =>
  example(`${name}.yaml`)
    .replace(/(rows|columns): 150/g, '$1: 15')
    .replace(/(network\n {2}size): \d+/, '$1: 500');
/** The models that need what only some populations have, and the kinds that they refuse. */
const REFUSALS: Record<string, RegExp | undefined> = { cholera: /network/, measles: /./ };

beforeEach(() => void vi.stubGlobal('isSecureContext', true));
afterEach(() => void vi.unstubAllGlobals());

const built = (text: string, build: Building): string => withValues(text, editsFor(outlineOf(text)!, build));

async function revised(
  text: string,
  edits: Edit[],
  keepsR0: boolean,
): Promise<{ text: string; notes: string[] }> {
  let reply;
  await revise(
    { text, files, edits, keepsR0 },
    { emit: (each) => (reply = each), signal: new AbortController().signal },
  );
  return reply!;
}

test('features go on and off in any order, do what they say, and leave the first model behind', async () => {
  const names = ['incubation', 'hospital', 'death', 'waning'] as const;
  const order = fc.shuffledSubarray([...names], { minLength: 4 });
  await fc.assert(
    fc.asyncProperty(order, order, async (on, off) => {
      let text = on.reduce((each, name) => built(each, FEATURES[name].add), SIR);
      for (const [i, name] of off.entries()) {
        const left = off.slice(i);
        expect(names.filter((each) => FEATURES[each].isOn(outlineOf(text)!)).sort()).toEqual(left.toSorted());
        // Without waning, the outbreak is over by the end, so each outcome has had its share of the cases.
        const set = left.includes('waning') ? { immunity_days: 1e12 } : {};
        const metrics = { ill: 'total(recovery)', dead: left.includes('death') ? 'final(D)' : '0' };
        const beds = left.includes('hospital') ? 'total(discharge)' : '0';
        const { cases, warnings } = await run(text, { set: { ...set, metrics: { ...metrics, beds } } });
        const share = (metric: string): number => cases[0].metrics[metric].mean! / cases[0].metrics.ill.mean!;
        expect(warnings).toEqual([]);
        expect(cases[0].r0).toBeCloseTo(2.5, 9);
        expect(share('dead')).toBeCloseTo(left.includes('death') ? 0.01 : 0, 6);
        expect(share('beds')).toBeCloseTo(left.includes('hospital') ? 0.05 : 0, 6);
        text = built(text, tidily(FEATURES[name].remove));
      }
      expect(outlineOf(text)).toEqual({ ...outlineOf(SIR), model: modelOf(outlineOf(SIR)!) });
      expect(text).toContain('gamma: 1/7 # a week');
    }),
    { seed: 1, numRuns: 12 },
  );
});

test.for(GALLERY)('each feature can be switched in %s, and the scenario still runs', async (name) => {
  const text = smaller(name);
  const outline = outlineOf(text)!;
  for (const feature of Object.values(FEATURES)) {
    const isOn = feature.isOn(outline);
    if (!isOn && !feature.fits(outline)) continue;
    const changed = isOn
      ? (await revised(text, editsFor(outline, tidily(feature.remove)), false)).text
      : built(text, feature.add);
    expect(feature.isOn(outlineOf(changed)!), feature.label).toBe(!isOn);
    await check(changed, options);
  }
});

test.for(GALLERY)('%s takes every kind of population, and keeps its size and R0 or says so', async (name) => {
  const text = smaller(name);
  const before = (await check(text, options)).cases;
  for (const { of, label } of Object.values(POPULATIONS)) {
    const edits = populationEdits(
      outlineOf(text)!,
      of(Math.min(label.includes('network') ? 500 : Infinity, Math.round(before[0].population.size))),
    );
    if (REFUSALS[name]?.test(label)) {
      await expect(revised(text, edits, true)).rejects.toThrow('nothing was changed, as');
      continue;
    }
    const { text: changed, notes } = await revised(text, edits, true);
    const { cases } = await check(changed, options);
    const sizesOf = (all: typeof cases): number[] => all.map(({ population }) => Math.round(population.size));
    const isResized = sizesOf(cases).join() !== sizesOf(before).join();
    const isMoved = cases.some(({ name: own, r0 }) => {
      const earlier = before.find((each) => each.name === own) ?? before[0];
      return Math.abs(r0! / earlier.r0! - 1) > 0.002;
    });
    expect(
      [/population goes from/, /R0 goes from/].map((note) => note.test(notes.join())),
      label,
    ).toEqual([isResized, isMoved]);
  }
});

test('a new intervention has a variant of its own, leaves the others as they were, and takes it away again', async () => {
  const text = example('flatten-the-curve.yaml');
  const outline = outlineOf(text)!;
  const { edits, variant } = interventionEdits(
    outline,
    'vaccination',
    INTERVENTIONS.move.of(outline),
    'distancing',
  );
  const added = withValues(text, edits);
  const [before, after] = await Promise.all(
    [text, added].map(async (each) => (await run(each)).cases.map(({ metrics }) => metrics.infections.mean!)),
  );
  expect(variant).toBe('distancing and vaccination');
  expect(after.slice(0, 2)).toEqual(before);
  expect(after[2]).toBeLessThan(before[1]);
  expect(outlineOf(withValues(added, removalEdits(outlineOf(added)!, 'vaccination')))).toEqual(outline);
});

test('a bundle runs by itself, with a file from outside the folder moved into it', async () => {
  const text = example('office.yaml').replace('office-contacts.csv,', '../data/contacts.csv,');
  const zip = await bundleOf('office.yaml', text, { '../data/contacts.csv': files['office-contacts.csv'] });
  const { 'office.yaml': scenario, ...rest } = unzipSync(new Uint8Array(await zip.arrayBuffer()));
  expect(Object.keys(rest)).toEqual(['files/1/contacts.csv']);
  expect((await check(new TextDecoder().decode(scenario), { files: rest })).cases[0].population.size).toBe(
    19,
  );
});

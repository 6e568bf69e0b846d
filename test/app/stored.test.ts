import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fragmentOf, scenarioIn } from '../../src/app/state/link.ts';
import { mergeWork, readWork } from '../../src/app/state/saved.ts';
import { ROOT } from '../support/cli.ts';

const saved = (name: string): string => readFileSync(join(ROOT, 'test', 'saved', name), 'utf8').trim();

test('a version 1 link and version 1 work open', async () => {
  const text = await scenarioIn(saved('app-link-v1.txt'));
  expect(text).toMatch(/^# Shared with a class.\ntitle: Masern in Köln\n/);
  expect(readWork(saved('app-work-v1.json'))).toMatchObject({
    text,
    fit: { byHand: { r0: [2.2, null, 1.25] } },
  });
});

test('a link gives back any text, and needs no escaping in an address', async () => {
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: 'grapheme', size: 'large' }), async (text) => {
      const fragment = await fragmentOf(text);
      expect(fragment).toMatch(/^#v1=[\w-]+$/);
      expect(await scenarioIn(fragment)).toBe(text);
    }),
    { seed: 1, numRuns: 20 },
  );
});

test('a link that is cut short, newer or oversized is refused, and any other fragment is no link', async () => {
  const link = saved('app-link-v1.txt');
  await expect(scenarioIn(link.slice(0, -8))).rejects.toThrow('damaged or cut short');
  await expect(scenarioIn('#v1=<script>')).rejects.toThrow('damaged or cut short');
  await expect(scenarioIn(link.replace('v1', 'v2'))).rejects.toThrow('newer Epiloom');
  await expect(scenarioIn(`#v1=${deflateSync('a'.repeat(2e7)).toString('base64url')}`)).rejects.toThrow(
    'limit of 1 MB',
  );
  expect(await scenarioIn('#results')).toBeUndefined();
});

test('stored work that is newer or damaged is refused', () => {
  expect(() => readWork('{"version": 2}')).toThrow('newer Epiloom');
  expect(() => readWork('{"version": 1, "text": "a"}')).toThrow('damaged');
  expect(() => readWork(saved('app-work-v1.json').slice(0, 90))).toThrow('damaged');
});

test('two tabs keep each other’s scenarios, and only the latest version of each', () => {
  const start = { ...readWork(saved('app-work-v1.json')), earlier: [] };
  const last = { a: start, b: start };
  let stored: ReturnType<typeof readWork> = start;
  const type = (tab: 'a' | 'b', text: string): string[] => {
    const work = { ...last[tab], text };
    [stored, last[tab]] = [mergeWork(work, last[tab], stored), work];
    return [stored.text, ...stored.earlier];
  };
  expect(type('a', 'a1')).toEqual(['a1']);
  expect(type('b', 'b1')).toEqual(['b1', 'a1']);
  expect(type('b', 'b2')).toEqual(['b2', 'a1']);
  expect(type('a', 'a2')).toEqual(['a2', 'b2']);
});

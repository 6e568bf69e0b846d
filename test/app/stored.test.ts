import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fragmentOf, sharedIn } from '../../src/app/state/link.ts';
import { contentOf, documentJson, readDocument } from '../../src/app/state/saved.ts';
import { documentsOf, readWork1 } from '../../src/app/state/version-1.ts';
import { ROOT } from '../support/cli.ts';

const saved = (name: string): string => readFileSync(join(ROOT, 'test', 'saved', name), 'utf8').trim();

test('version 1 work becomes a document for each scenario, all with the files, and the same in any tab', async () => {
  const { text } = (await sharedIn(saved('app-link-v1.txt')))!;
  expect(text).toMatch(/^# Shared with a class.\ntitle: Masern in Köln\n/);
  const work = readWork1(saved('app-work-v1.json'));
  const [attached, usual] = [
    { files: { 'a.csv': 'a.csv' }, pin: 'the pin' },
    { ...work.fit, byHand: undefined },
  ];
  const documents = documentsOf(work, attached, usual, 1000);
  expect(documents.map((each) => readDocument(documentJson(each)))).toMatchObject([
    { text, ...attached, fit: { byHand: { r0: [2.2, null, 1.25] } }, view: { page: 'fit', isLog: true } },
    { text: work.earlier[0], files: attached.files, view: { page: 'simulate' } },
  ]);
  const ids = documents.map(({ id }) => id);
  expect(new Set(ids).size).toBe(2);
  expect(documentsOf(work, attached, usual, 2000).map(({ id }) => id)).toEqual(ids);
});

test('a version 2 link and a version 2 document open', async () => {
  const document = readDocument(saved('app-document-v2.json'));
  expect(document).toMatchObject({ name: 'Week 2', view: { focus: 'unchecked', chart: 'R' } });
  expect(document.undo.length).toBeGreaterThan(0);
  expect(await sharedIn(saved('app-link-v2.txt'))).toEqual({
    text: document.text,
    name: 'Week 2',
    view: { focus: 'unchecked', chart: 'R' },
  });
});

test('a stored document keeps the latest of a long history, within its room', () => {
  const document = readDocument(saved('app-document-v2.json'));
  const undo = Array.from({ length: 100 }, (_, i) => ({ ...contentOf(document), text: `${i}`.padEnd(3000) }));
  const json = documentJson({ ...document, undo });
  expect(json.length).toBeLessThan(45_000);
  const kept = readDocument(json).undo.map(({ text }) => Number(text));
  expect(kept.length).toBeGreaterThan(9);
  expect(kept).toEqual([...undo.keys()].slice(-kept.length));
});

test('a link gives back any text, and needs no escaping in an address', async () => {
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: 'grapheme', size: 'large' }), async (text) => {
      const fragment = await fragmentOf({ text });
      expect(fragment).toMatch(/^#v1=[\w-]+$/);
      expect(await sharedIn(fragment)).toEqual({ text });
      const more = { text, name: text, view: { focus: text }, projection: { dataEnd: 3, doubts: [text] } };
      expect(await sharedIn(await fragmentOf(more))).toEqual(more);
    }),
    { seed: 1, numRuns: 20 },
  );
});

test('a link that is cut short, newer or oversized is refused, and any other fragment is no link', async () => {
  const link = saved('app-link-v1.txt');
  await expect(sharedIn(link.slice(0, -8))).rejects.toThrow('damaged or cut short');
  await expect(sharedIn('#v1=<script>')).rejects.toThrow('damaged or cut short');
  await expect(sharedIn(link.replace('v1', 'v3'))).rejects.toThrow('newer Epiloom');
  await expect(sharedIn(link.replace('v1', 'v2'))).rejects.toThrow('damaged or cut short');
  await expect(sharedIn(`#v1=${deflateSync('a'.repeat(2e7)).toString('base64url')}`)).rejects.toThrow(
    'limit of 1 MB',
  );
  expect(await sharedIn('#results')).toBeUndefined();
});

test('stored work that is newer or damaged is refused', () => {
  expect(() => readDocument('{"version": 3}')).toThrow('newer Epiloom');
  expect(() => readDocument(saved('app-document-v2.json').replace('"undo"', '"a"'))).toThrow('damaged');
  expect(() => readWork1('{"version": 1, "text": "a"}')).toThrow('damaged');
  expect(() => readWork1(saved('app-work-v1.json').slice(0, 90))).toThrow('damaged');
});

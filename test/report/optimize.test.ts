import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { offscreenDocument } from '../../src/report/offscreen.ts';
import { optimumPage } from '../../src/report/optimize/page.ts';
import { optimize } from '../support/optimize.ts';

test('the page on people leads with the effect and the list, in which labels stay text', async () => {
  const spokes = Array.from({ length: 14 }, (_, i) => `first,<b>${i}`);
  const answer = await optimize(
    {
      model: 'sir',
      parameters: { beta: 1e9, gamma: 1 },
      population: { type: 'network', graph: { file: 'star.csv' } },
      initial: { I: { nodes: ['first'] } },
      run: { days: 1, replicates: 2 },
      optimize: { vaccinate: 13, samples: 10 },
    },
    { 'star.csv': spokes.join('\n') },
  );
  const { document } = parseHTML(optimumPage(answer, offscreenDocument()));
  expect(document.querySelector('#findings')?.textContent).toContain(
    'takes the average of infections from 14 to 1.',
  );
  const list = document.querySelector('#findings + section');
  expect(list?.textContent).toMatch(/^Whom to vaccinate<b>\d+, .* and 1 more/);
  expect([list?.querySelectorAll('tbody tr').length, document.querySelector('b')]).toEqual([13, null]);
});

import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { edgesOf } from '../../../src/population/graph/graph.ts';
import { networkPanel } from '../../../src/report/charts/network.ts';
import { layOut } from '../../../src/report/graph/layout.ts';
import { generate } from '../../support/graphs.ts';

test('a lattice is laid out unfolded, and the same every time', () => {
  const { ends } = edgesOf(generate(64, { type: 'lattice' }));
  const positions = layOut(64, ends);
  expect(layOut(64, ends)).toEqual(positions);
  const step = (from: number, to: number) =>
    [0, 1].map((axis) => positions[2 * to + axis] - positions[2 * from + axis]);
  const corners = [...Array(56).keys()].filter((node) => node % 8 < 7);
  const turns = corners.map((node) => {
    const [[ax, ay], [bx, by]] = [step(node, node + 1), step(node, node + 8)];
    return Math.sign(ax * by - ay * bx);
  });
  expect(new Set(turns).size).toBe(1);
});

test.each([1, 2, 3, 30])('%i people without edges each get a place of their own', (size) => {
  const positions = layOut(size, []);
  expect(positions.every(Number.isFinite)).toBe(true);
  expect(new Set(positions.filter((_, at) => at % 2 === 0)).size).toBe(size);
});

test('a panel rings isolated people, fades their edges, points routes at the infected and keeps labels as text', () => {
  const { content } = networkPanel({
    positions: [0, 0, 1, 0, 2, 0],
    edges: [0, 1, 1, 2],
    colours: ['red', 'green', 'blue'],
    ringed: [2],
    routes: [0, 1],
    labels: ['<b>', 'b', 'c'],
    width: 228,
    height: 100,
  });
  const { document } = parseHTML(`<svg>${content.text}</svg>`);
  const all = (selector: string, name: string) =>
    [...document.querySelectorAll(selector)].map((each) => each.getAttribute(name));
  expect(all('circle', 'fill')).toEqual(['red', 'green', '#fff', 'blue']);
  expect(all('circle', 'cx')).toEqual(['14.0', '114.0', '214.0', '214.0']);
  const [cut, present, , head] = all('path', 'd');
  expect([cut, present]).toEqual(['M114.0 50.0L214.0 50.0', 'M14.0 50.0L114.0 50.0']);
  expect(Number(all('path', 'stroke-opacity')[0])).toBeLessThan(Number(all('path', 'stroke-opacity')[1]));
  expect(head).toMatch(/^M106\.5 50\.0L97/);
  expect(content.text).not.toContain('<b>');
});

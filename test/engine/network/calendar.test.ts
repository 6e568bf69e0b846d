import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Scratch } from '../../../src/base/scratch.ts';
import { Calendar } from '../../../src/engine/network/calendar.ts';

const days = fc.oneof(
  fc.integer({ min: 0, max: 3 }),
  fc.double({ min: 0, max: 0.01, noNaN: true }),
  fc.double({ min: 0, max: 300, noNaN: true }),
);
const round = fc.record({
  waits: fc.array(days, { maxLength: 80, size: 'max' }),
  ahead: days,
  advance: days,
  isSaved: fc.boolean(),
});

test('a calendar gives its events in order of time, and ties in the order planned', () => {
  fc.assert(
    fc.property(fc.constantFrom(0, 40, 20_000), fc.array(round, { maxLength: 12 }), (people, rounds) => {
      const calendar = new Calendar(people, new Scratch());
      const planned: [time: number, id: number][] = [];
      const taken: number[] = [];
      const kind = calendar.kindFor((id) => taken.push(id));
      let now = 0;
      for (const { waits, ahead, advance, isSaved } of rounds) {
        for (const wait of waits)
          calendar.add(now + wait, kind, planned.push([now + wait, planned.length]) - 1, 0);
        calendar.open(now + ahead, 50);
        if (isSaved) calendar.load(Float64Array.from(calendar.save()));
        calendar.runUntil((now += advance));
      }
      const due = planned.filter(([time]) => time <= now).sort((a, b) => a[0] - b[0]);
      expect(taken).toEqual(due.map(([, id]) => id));
    }),
    { seed: 1, numRuns: 150 },
  );
});

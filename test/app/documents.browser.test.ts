/** Work is kept, or can be undone. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Random } from '../../src/math/random.ts';
import { ROOT } from '../support/cli.ts';
import { type Visitor, visits } from './visitor.ts';

const visit = visits();

test('two tabs keep both their scenarios, and an older tab leaves the stored fit alone', async (context) => {
  const first = await visit(context);
  const url = first.page.url();
  await first.enter('r0', '3.1');
  const second = await first.newTab();
  expect(await second.tile('R0')).toBe(3.1);
  await second.enter('r0', '4.2');
  await second.sees('.notice', 'kept in a copy, “Flattening the curve (2)”');

  const older = await second.newTab();
  await older.holds('r0', '4.2');
  await second.press('Fit data');
  await second.enter('To', '2021-03-01');
  await second.leave();
  await older.press('Fit data');
  await older.press('Simulate');
  await older.page.close({ runBeforeUnload: true });
  await second.page.close({ runBeforeUnload: true });

  const later = await first.newTab(url);
  await later.holds('To', '2021-03-01');
  await later.press('Simulate');
  await later.holds('r0', '4.2');
  await later.openDocument('r0 3.1');
  await later.holds('r0', '3.1');
});

test('an example keeps its edits, pin and history, and a deleted document waits to be erased', async (context) => {
  const user = await visit(context);
  await user.finished();
  await user.press('Pin this run');
  await user.sees('.pinned', '2.5');
  await user.enter('r0', '3');
  await user.press('Flatten the curve');
  await user.press('New');
  await user.sees('h1', 'My model');
  await user.press('Flatten the curve');
  await user.page.reload();
  await user.sees('.tiles > div', 'R03pinned “distancing”: 2.5');
  await user.press('Undo');
  await user.holds('r0', '2.5');
  await user.page.keyboard.press('Control+Shift+Z');
  await user.holds('r0', '3');
  await user.press('Flatten the curve');
  await user.press('Open a fresh one');
  await user.holds('r0', '2.5');
  await user.enter('r0', '5');

  await user.press('Gallery');
  await user.sees('.kept li', /^Flattening the curve \(2\).*r0 5/);
  await user.sees('.kept li', /^Flattening the curve [^(].*r0 3.*a pinned run/);
  await user.control('Delete Flattening the curve').dblclick();
  await user.sees('.deleted', 'Deleted (1)');
  await user.press('Undo this');
  await user.gone('.deleted');
  await user.press('Delete Flattening the curve');
  await user.page.locator('.deleted summary').click();
  await user.press('Erase these');
  await user.expectAccessible();
  await user.press('Erase for good');
  await user.gone('.deleted');
  expect(await user.count('.kept li')).toBe(2);
  // Its pinned run goes with it.
  const pins = (): Promise<number> =>
    user.page.evaluate(async () => {
      const opening = indexedDB.open('epiloom');
      await new Promise((opened) => (opening.onsuccess = opened));
      const counting = opening.result.transaction('pinned').objectStore('pinned').count();
      await new Promise((counted) => (counting.onsuccess = counted));
      opening.result.close();
      return counting.result;
    });
  await expect.poll(pins, { timeout: 60_000 }).toBe(0);
});

test('a version 2 document opens with its pin and preferences, and version 1 work that was erased stays away', async (context) => {
  const saved = (name: string): string => readFileSync(join(ROOT, 'test', 'saved', name), 'utf8');
  const document = { ...JSON.parse(saved('app-document-v2.json')), pin: 'the pinned run' };
  const user = await visit(context, {
    stored: saved('app-work-v1.json'),
    local: {
      [`epiloom.document.${document.id}`]: JSON.stringify(document),
      'epiloom.preferences': saved('app-preferences-v2.json'),
    },
    pinned: JSON.parse(saved('app-pinned-v2.json')),
  });
  await user.sees('.document', 'Week 2');
  await user.sees('.pinned', 'pinned “unchecked”: 4.5');
  await user.sees('.drawing', /People in R.*Pinned run/s);
  expect(await user.page.evaluate('document.documentElement.dataset.theme')).toBe('dark');
  await user.press('Gallery');
  await user.sees('.kept li', 'Week 2');
  expect(await user.count('.kept li')).toBe(1);
});

test('when the storage is full, the app says so and keeps the work while the page lasts', async (context) => {
  const user = await visit(context);
  await user.finished();
  await user.page.evaluate(() => {
    for (let size = 2 ** 22, i = 0; size >= 16; i++)
      try {
        localStorage.setItem(`filler ${i}`, 'x'.repeat(size));
      } catch {
        size /= 2;
      }
  });
  await user.enter('r0', '3.3');
  await user.sees('.notice.error', 'would not store your work');
  await user.press('New');
  await user.openDocument('r0 3.3');
  await user.page.reload();
  await user.holds('r0', '3.3');
});

test('a finger that scrolls from a slider leaves it alone, and one that slides moves it', async (context) => {
  const user = await visit(context, { viewport: { width: 390, height: 800 } });
  const session = await user.page.context().newCDPSession(user.page);
  context.onTestFinished(() =>
    session.send('Emulation.setTouchEmulationEnabled', { enabled: false }).then(() => {}),
  );
  await session.send('Emulation.setTouchEmulationEnabled', { enabled: true });
  await user.finished();
  const swipe = async (across: number, down: number): Promise<void> => {
    await user.control('r0 slider').scrollIntoViewIfNeeded();
    const { x, y, width, height } = (await user.control('r0 slider').boundingBox())!;
    for (let step = 0; step <= 6; step++) {
      const touchPoints = [
        { x: x + 0.8 * width + (step * across) / 6, y: y + height / 2 + (step * down) / 6 },
      ];
      await session.send('Input.dispatchTouchEvent', {
        type: step ? 'touchMove' : 'touchStart',
        touchPoints,
      });
    }
    await session.send('Input.dispatchTouchEvent', { type: 'touchCancel', touchPoints: [] });
  };
  await swipe(-100, 2);
  await expect
    .poll(async () => Number(await user.control('r0').inputValue()), { timeout: 60_000 })
    .toBeGreaterThan(4);
  const value = await user.control('r0').inputValue();
  await swipe(4, -90);
  await expect
    .poll(() => user.page.locator('.side-body').evaluate((body) => body.scrollTop), { timeout: 60_000 })
    .toBeGreaterThan(0);
  expect(await user.control('r0').inputValue()).toBe(value);
});

/** In the page: notes each moment at which an unmarked result is not that of the R0 in the controls. */
function watchResults(): void {
  const check = (): void => {
    const label = [...document.querySelectorAll('label')].find(({ textContent }) => textContent === 'r0');
    const asked = (label?.control as HTMLInputElement | undefined)?.value;
    if (asked === undefined || label?.control?.hasAttribute('data-draft')) return;
    const tile = [...document.querySelectorAll('.results:not([data-stale]) .tiles dt')].find(
      (each) => each.textContent === 'R0',
    );
    const report = document.querySelector('[aria-label=Report] [aria-busy=false] pre')?.textContent;
    const shown =
      tile?.nextElementSibling?.querySelector('b')?.textContent ?? /r0: ([\d.]+)/.exec(report ?? '')?.[1];
    if (shown === undefined) return;
    sessionStorage.setItem('checks', String(Number(sessionStorage.getItem('checks')) + 1));
    if (Number(shown) !== Number(asked)) console.error(`R0 is ${asked}, and the results are for ${shown}`);
  };
  new MutationObserver(check).observe(document, { childList: true, subtree: true, attributes: true });
}

interface Stored {
  id: string;
  text: string;
  name?: string;
  pin?: string;
  fit: unknown;
}

const STEPS = Number(process.env.EPILOOM_FUZZ ?? 1) * 70;

test(
  'a random walk over two tabs and reloads loses no document, and shows no result for other inputs',
  { timeout: 4000 * STEPS },
  async (context) => {
    const random = new Random().restart(1, 0, 'walk');
    const pick = <T>(items: readonly T[]): T => items[Math.floor(random.uniform() * items.length)];
    const home = await visit(context);
    const url = home.page.url();
    await home.page.context().addInitScript(watchResults);
    const tabs = [await home.newTab(url), await home.newTab(url)];
    await home.page.goto(new URL('icon.svg', url).href);
    const contentOf = ({ text, name, pin, fit }: Stored): string => JSON.stringify([text, name, pin, fit]);
    const openIn = async (user: Visitor): Promise<Stored> => {
      await user.page.waitForSelector('.bar');
      await user.leave();
      return JSON.parse((await user.page.evaluate(() => sessionStorage.getItem('epiloom.open')))!);
    };
    /** What each document must hold, and the tab that wrote it. */
    const owed = new Map<string, { content: string; writer: Visitor }>();
    let values = 0;
    let checks = 0;
    const setR0 = async (user: Visitor): Promise<void> => {
      await user.press('Simulate');
      await user.enter('r0', String((110 + (values++ % 880)) / 100));
    };
    const ifEnabled = (name: string) => async (user: Visitor) => {
      if (await user.control(name).isEnabled()) await user.press(name);
    };
    const inMenu = async (user: Visitor, act: () => Promise<void>): Promise<void> => {
      await user.openMenu();
      await act();
      await user.page.keyboard.press('Escape');
      await user.gone('dialog');
    };
    const edits: Record<string, (user: Visitor) => Promise<unknown>> = {
      set: setR0,
      setAndWait: (user) => setR0(user).then(() => user.finished()),
      setAndReload: (user) => setR0(user).then(() => user.page.reload()),
      undo: ifEnabled('Undo'),
      redo: ifEnabled('Redo'),
      rename: (user) => inMenu(user, () => user.enter('Rename', `Name ${values++}`)),
      fit: (user) => user.press('Fit data').then(() => user.enter('Epochs', pick(['1', '2', '3']))),
      pin: async (user) => {
        await user.press('Simulate');
        await user.tab('Curves');
        await user.finished();
        const button = user.page.locator('.toolbar [aria-pressed]');
        const was = await button.getAttribute('aria-pressed');
        await button.click();
        await user.gone(`.toolbar [aria-pressed=${was}]`);
      },
    };
    const moves: Record<string, (user: Visitor) => Promise<unknown>> = {
      create: (user) => user.press('New'),
      duplicate: (user) => inMenu(user, () => user.press('Duplicate')),
      example: (user) => user.press('Flatten the curve'),
      reload: (user) => user.page.reload(),
      report: (user) => user.press('Simulate').then(() => user.tab(pick(['Report', 'Curves']))),
      open: async (user) => {
        if (owed.size === 0) return;
        await user.press('Gallery');
        const rows = user.page.locator('.kept li > button:first-child');
        await rows.first().waitFor();
        await pick(await rows.all()).click();
      },
      close: async (user) => {
        checks += Number(await user.page.evaluate(() => sessionStorage.getItem('checks')));
        await user.page.close();
        tabs[tabs.indexOf(user)] = await home.newTab(url);
      },
    };
    const trail: string[] = [];
    for (let step = 0; step < STEPS; step++) {
      const at = pick([0, 1]);
      const name = pick([...Object.keys(edits), ...Object.keys(moves)]);
      trail.push(`${at} ${name}`);
      const [before, beside] = [await openIn(tabs[at]), await openIn(tabs[1 - at])];
      await { ...edits, ...moves }[name](tabs[at]);
      const after = await openIn(tabs[at]);
      const isEdited = name in edits && contentOf(after) !== contentOf(before);
      const last = owed.get(after.id);
      if (isEdited && last) {
        // A tab may replace only what it was showing, and not what the other tab wrote and has open.
        expect(contentOf(before), trail.join()).toBe(last.content);
        expect(last.writer === tabs[1 - at] && beside.id === after.id, trail.join()).toBe(false);
      }
      if (name.startsWith('set')) expect(after.text).toContain(`r0: ${(110 + ((values - 1) % 880)) / 100}`);
      if (isEdited || name === 'create' || name === 'duplicate')
        owed.set(after.id, { content: contentOf(after), writer: tabs[at] });
      const lost = async (): Promise<string[]> => {
        const stored = await home.page.evaluate(() => ({ ...localStorage }));
        return [...owed].flatMap(([id, { content }]) => {
          const json = stored[`epiloom.document.${id}`];
          return json && contentOf(JSON.parse(json)) === content ? [] : [id];
        });
      };
      await expect.poll(lost, { message: trail.join(), timeout: 30_000 }).toEqual([]);
    }
    for (const user of [...tabs]) await moves.close(user);
    await tabs[0].press('Gallery');
    await tabs[0].sees('.kept li', /./);
    expect(await tabs[0].count('.kept li')).toBe(owed.size);
    expect(Math.min(owed.size, checks)).toBeGreaterThan(5);
  },
);

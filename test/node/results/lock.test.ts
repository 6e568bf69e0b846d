import { existsSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lockFolder } from '../../../src/node/results/lock.ts';
import { temporaryFolder } from '../../support/cli.ts';

test('a lock from another machine holds while it is touched, and is taken over once it is not', async () => {
  const folder = temporaryFolder({ 'run.lock': JSON.stringify({ host: 'node17', pid: 1 }) });
  const touch = (secondsAgo: number) =>
    utimesSync(join(folder, 'run.lock'), new Date(), Date.now() / 1000 - secondsAgo);
  touch(10);
  const refused = lockFolder(folder);
  touch(0);
  await expect(refused).rejects.toThrow('process 1 on node17');
  touch(59.8);
  const lock = await lockFolder(folder);
  lock.check();
  writeFileSync(join(folder, 'run.lock'), JSON.stringify({ host: 'node18', pid: 1 }));
  expect(lock.check).toThrow('another run has taken over');
  lock.release();
  expect(existsSync(join(folder, 'run.lock'))).toBe(true);
});

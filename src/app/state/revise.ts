/** Changes that reach across a scenario. A worker tries each first, and the notice says what else had to change. */
import type { Tree } from '../../scenario/tree.ts';
import type { Edit } from '../editing/edit.ts';
import { expectOutline } from '../editing/outline.ts';
import { ask } from '../workers/use-job.ts';
import { filesOf } from './attachments.ts';
import { complain, tell } from './notice.ts';
import type { Content } from './saved.ts';
import { Store } from './store.ts';
import { edit, session, UNDO, work } from './work.ts';

/** How many are under way. */
export const revisions = new Store({ count: 0 });

interface Details {
  readonly keepsR0?: boolean;
  /** Files that come with the change. */
  readonly files?: Content['files'];
  readonly advice?: string;
}

export async function revise(
  editsOf: (outline: Tree) => Edit[],
  { keepsR0 = false, files: added, advice }: Details = {},
): Promise<void> {
  const { openings } = session.value;
  revisions.set({ count: revisions.value.count + 1 });
  try {
    for (;;) {
      const { text: before, files: held } = work.value;
      const files = added ? { ...held, ...added } : held;
      const edits = editsOf(expectOutline(before));
      const { text, notes } = await ask('revise', { text: before, files: filesOf(files), edits, keepsR0 });
      if (session.value.openings !== openings) return;
      if (work.value.text !== before || work.value.files !== held) continue;
      edit({ text, files });
      if (advice ?? notes.length > 0) tell([...notes, advice ?? ''].join(' ').trim(), UNDO);
      return;
    }
  } catch (error) {
    complain(error);
  } finally {
    revisions.set({ count: revisions.value.count - 1 });
  }
}

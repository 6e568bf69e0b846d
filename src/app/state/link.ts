/**
 * A share link holds a scenario after its "#", which browsers send to no server: "v1=" or "v2=", then deflate in
 * base64url. Version 1 is the scenario's text. Version 2 is JSON, for a link that has more to say.
 */
import { formatBytes } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { refuse } from '../../base/problem.ts';
import { isMap } from '../../scenario/tree.ts';
import type { Projection } from '../workers/requests.ts';
import { type Content, FIRST_VIEW, type View } from './saved.ts';

export interface Shared extends Pick<Content, 'text' | 'name' | 'projection'> {
  readonly view?: Partial<View>;
}

const VIEW_TYPES = { results: 'string', focus: 'string', chart: 'string', isLog: 'boolean' } as const;

/** Those of the keys that a link carries which have the right type, and differ from the first view. */
function viewIn(view: unknown): Partial<View> {
  const entries = (Object.keys(VIEW_TYPES) as (keyof typeof VIEW_TYPES)[]).flatMap((key) =>
    isMap(view) && typeof view[key] === VIEW_TYPES[key] && view[key] !== FIRST_VIEW[key]
      ? [[key, view[key]]]
      : [],
  );
  return Object.fromEntries(entries) as Partial<View>;
}

function isProjection(value: unknown): value is Projection {
  return (
    isMap(value) &&
    ['string', 'number'].includes(typeof value.dataEnd) &&
    Array.isArray(value.doubts) &&
    value.doubts.every((each) => typeof each === 'string')
  );
}

export async function fragmentOf({ text, name, projection, view: whole }: Shared): Promise<string> {
  const view = viewIn(whole);
  const isPlain = name === undefined && projection === undefined && Object.keys(view).length === 0;
  const payload = isPlain ? text : JSON.stringify({ text, name, projection, view });
  const packed = new Blob([payload]).stream().pipeThrough(new CompressionStream('deflate'));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  return `#v${isPlain ? 1 : 2}=${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
}

function refuseDamaged(): never {
  refuse('this link is damaged or cut short', 'Ask for the whole link again.');
}

/** What a fragment holds, or undefined if this is no share link. */
export async function sharedIn(fragment: string): Promise<Shared | undefined> {
  const [, version, payload] = /^#v(\d+)=(.*)$/s.exec(fragment) ?? [];
  if (version === undefined) return undefined;
  if (version !== '1' && version !== '2')
    refuse('this link is from a newer Epiloom', 'Open it in the latest version.');
  const unpacked = await inflated(payload).catch(refuseDamaged);
  if (unpacked.length > LIMITS.scenarioBytes)
    refuse(
      `the scenario in this link is larger than the limit of ${formatBytes(LIMITS.scenarioBytes)}`,
      'Ask for the scenario with its long tables in files of their own.',
    );
  if (version === '1') return { text: unpacked };
  const read: unknown = await new Response(unpacked).json().catch(refuseDamaged);
  if (!isMap(read) || typeof read.text !== 'string') refuseDamaged();
  return {
    text: read.text,
    name: typeof read.name === 'string' ? read.name : undefined,
    projection: isProjection(read.projection) ? read.projection : undefined,
    view: viewIn(read.view),
  };
}

/** Stops soon after the limit, as a short link may unpack to gigabytes. */
async function inflated(payload: string): Promise<string> {
  const binary = atob(payload.replaceAll('-', '+').replaceAll('_', '/'));
  const parts: Uint8Array<ArrayBuffer>[] = [];
  // The decompressor unpacks all of each piece that it is given.
  for (let at = 0; at < binary.length; at += 1024)
    parts.push(Uint8Array.from(binary.slice(at, at + 1024), (character) => character.charCodeAt(0)));
  const reader = new ReadableStream<Uint8Array<ArrayBuffer>>({
    start: (controller) => {
      for (const part of parts) controller.enqueue(part);
      controller.close();
    },
  })
    .pipeThrough(new DecompressionStream('deflate'))
    .pipeThrough(new TextDecoderStream('utf-8', { fatal: true }))
    .getReader();
  let text = '';
  while (text.length <= LIMITS.scenarioBytes) {
    const { value } = await reader.read();
    if (value === undefined) return text;
    text += value;
  }
  await reader.cancel();
  return text;
}

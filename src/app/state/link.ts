/** A share link holds a scenario after its "#", which browsers send to no server: "v1=", then deflate in base64url. */
import { formatBytes } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { refuse } from '../../base/problem.ts';

export async function fragmentOf(text: string): Promise<string> {
  const packed = new Blob([text]).stream().pipeThrough(new CompressionStream('deflate'));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  return `#v1=${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
}

/** The scenario in a fragment, or undefined if this is no share link. */
export async function scenarioIn(fragment: string): Promise<string | undefined> {
  const [, version, payload] = /^#v(\d+)=(.*)$/s.exec(fragment) ?? [];
  if (version === undefined) return undefined;
  if (version !== '1') refuse('this link is from a newer Epiloom', 'Open it in the latest version.');
  const text = await inflated(payload).catch(() => {
    refuse('this link is damaged or cut short', 'Ask for the whole link again.');
  });
  if (text.length <= LIMITS.scenarioBytes) return text;
  refuse(
    `the scenario in this link is larger than the limit of ${formatBytes(LIMITS.scenarioBytes)}`,
    'Ask for the scenario with its long tables in files of their own.',
  );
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

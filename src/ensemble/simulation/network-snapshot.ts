import type { NetworkSnapshot, NetworkOutbreak } from '../result.ts';

/** The network of `size` people after all that happened up to a day. */
export function snapshotAt(
  { changes, routes }: Pick<NetworkOutbreak, 'changes' | 'routes'>,
  size: number,
  day: number,
): NetworkSnapshot {
  const [compartments, cutOff] = [new Uint8Array(size), new Uint8Array(size)];
  for (let at = 0; at < changes.length; at += 4) {
    if (changes[at] > day) continue;
    compartments[changes[at + 1]] = changes[at + 2];
    cutOff[changes[at + 1]] = changes[at + 3];
  }
  const latest = new Map<number, number>();
  for (let at = 0; at < routes.length; at += 3)
    if (routes[at] <= day) latest.set(routes[at + 2], routes[at + 1]);
  return { day, compartments, cutOff, routes: [...latest].flatMap(([node, infector]) => [infector, node]) };
}

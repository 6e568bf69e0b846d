import { distance } from 'fastest-levenshtein';
import { listOf } from './format.ts';

const MOST_LISTED = 12;

/** The fix for an unknown name: the nearest valid one, or else what there is to choose from. */
export function suggest(name: string, valid: Iterable<string>): string {
  const typed = name.toLowerCase().slice(0, 100);
  const names = [...new Set(valid)];
  if (names.length === 0) return 'Remove it.';
  const ranked = names
    .map((candidate) => ({ candidate, edits: editsBetween(typed, candidate.toLowerCase()) }))
    .sort((a, b) => a.edits - b.edits);
  const { candidate, edits } = ranked[0];
  if (edits < Math.min(typed.length, 1 + Math.max(2, typed.length / 3)))
    return `Did you mean "${candidate}"?`;
  // Commas within names would run into those of the list.
  const hasComma = names.some((each) => each.includes(','));
  const shown = (each: string): string => (hasComma ? `"${each}"` : each);
  if (names.length <= MOST_LISTED) return `Choose from ${listOf(names.map(shown), 'or')}.`;
  return `The nearest are ${listOf(ranked.slice(0, 5).map((entry) => shown(entry.candidate)))}.`;
}

function editsBetween(a: string, b: string): number {
  const edits = distance(a, b);
  const abbreviates = Math.min(a.length, b.length) >= 3 && (a.includes(b) || b.includes(a));
  return abbreviates ? Math.min(edits, 2.5) : edits;
}

/** A column's name, or its number counted from 1. */
export type Column = string | number;

/** Names are compared without their case, spaces and punctuation. */
export function plainName(name: string): string {
  return name.toLowerCase().replace(/[\s_.-]/g, '');
}

const MILLISECONDS_PER_DAY = 86_400_000;

export const DATE_PATTERN = /^(\d{4})-(\d\d?)-(\d\d?)$/;

/** Days since 1970-01-01 for a date written year-month-day, or undefined if there is no such date. */
export function parseDate(text: string): number | undefined {
  const match = DATE_PATTERN.exec(text);
  return match ? dateNumber(Number(match[1]), Number(match[2]), Number(match[3])) : undefined;
}

export function dateNumber(year: number, month: number, day: number): number | undefined {
  const date = new Date(Date.UTC(year, month - 1, day));
  const exists =
    date.getUTCFullYear() === year && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists ? date.getTime() / MILLISECONDS_PER_DAY : undefined;
}

export function formatDate(daysSince1970: number): string {
  return new Date(Math.floor(daysSince1970) * MILLISECONDS_PER_DAY).toISOString().slice(0, 10);
}

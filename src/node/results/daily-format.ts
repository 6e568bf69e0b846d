/** The kinds of file that can hold every replicate's daily values. */
export const DAILY_FORMATS = ['csv', 'parquet'] as const;
export type DailyFormat = (typeof DAILY_FORMATS)[number];

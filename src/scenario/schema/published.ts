/** The library's entries take this type from here, so that the build can swap it for one that needs no zod. */
export type { Scenario } from './scenario.ts';

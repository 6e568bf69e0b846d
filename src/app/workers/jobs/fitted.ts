import type { Problem } from '../../../base/problem.ts';
import type { EpochsWithCovariates } from '../../../fit/epochs/association.ts';
import type { Study } from '../../../fit/study.ts';
import type { CsvFiles } from '../../../report/fit/files.ts';

/** What each method of fitting gives. */
export interface Fitted {
  readonly found: Study<{ warnings: Problem[]; scenario?: string } | undefined>;
  readonly epochs?: EpochsWithCovariates;
  readonly page: (document: Document) => string;
  readonly tables?: CsvFiles;
}

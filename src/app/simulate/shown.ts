/** What the view of curves shows of a case, and what it keeps of a run that is pinned. */
import type { CaseResult } from '../../ensemble/result.ts';
import { overlaysOf } from '../../report/run/sections/comparison.ts';
import { type CurveSet, curveSetsOf } from '../../report/run/sections/curves.ts';
import { titleFor } from '../../report/run/sections/shared.ts';
import { prevalenceSetOf } from '../../report/run/sections/strata.ts';
import { metricsTable } from '../../report/run/tables.ts';
import type { Pinned, PinnedChart } from '../state/saved.ts';

export function chartsOf(each: CaseResult): ReturnType<typeof curveSetsOf> & { strata?: CurveSet } {
  const sets = curveSetsOf(each);
  const { strata } = each;
  if (!sets.infected || !strata || strata.kind === 'grid') return sets;
  const title = titleFor(`Infected in each ${strata.kind === 'groups' ? 'group' : 'patch'}`, each);
  return { ...sets, strata: { ...prevalenceSetOf(each, strata), title } };
}

function kept({ title, curves }: CurveSet): PinnedChart {
  return {
    title,
    curves: curves.map(({ label, colour, values, days }) => ({
      label,
      colour,
      values: Array.from(values),
      days,
    })),
  };
}

export function pinnedOf(cases: readonly CaseResult[]): Pinned {
  return {
    version: 1,
    compared: overlaysOf(cases).map(kept),
    cases: cases.map((each) => {
      const { everyone, infected, strata } = chartsOf(each);
      return {
        name: each.name,
        charts: {
          everyone: kept(everyone),
          infected: infected && kept(infected),
          strata: strata && kept(strata),
        },
        figures: metricsTable([each]).rows.map(([label, { text }]) => [label.key ?? label.text, text]),
      };
    }),
  };
}

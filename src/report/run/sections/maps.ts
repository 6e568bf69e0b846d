import { formatDate, parseDate } from '../../../base/dates.ts';
import type { CaseResult, MapFrames } from '../../../ensemble/result.ts';
import { figures, type Section } from '../../html.ts';
import { animationOf, type MappedCase, mappedCases } from '../../maps/animation.ts';
import { animatedMap, infectionMaps, populationMap } from '../../maps/charts.ts';
import type { Ramp } from '../../maps/raster.ts';
import { markup } from '../../markup.ts';
import { hasSpread, titleFor } from './shared.ts';

export interface CaseMaps {
  readonly ramp: Ramp;
  readonly maps: readonly (MappedCase & { readonly animation: Uint8Array })[];
}

export function caseMapsOf(cases: readonly CaseResult[]): CaseMaps {
  const { mapped, ramp } = mappedCases(cases);
  return { ramp, maps: mapped.map((one) => ({ ...one, animation: animationOf(one.map, ramp) })) };
}

export function mapsSection({ ramp, maps }: CaseMaps): Section | undefined {
  if (maps.length === 0) return undefined;
  const isSame = (a: MapFrames, b: MapFrames): boolean =>
    a.people.length === b.people.length && a.people.every((people, area) => people === b.people[area]);
  const distinct = maps.filter(({ map }, i) => maps.findIndex((other) => isSame(other.map, map)) === i);
  const populations = distinct.map(({ each, map }) =>
    populationMap(distinct.length > 1 ? titleFor('Population', each) : 'Population', map),
  );
  const animations = maps.map(({ each, animation }) =>
    animatedMap(titleFor('The spread', each), animation, ramp),
  );
  const series = maps.map(({ each, map }) => {
    const origin = parseDate(each.description.start ?? '');
    return infectionMaps(titleFor('Infection over time', each), map, ramp, (day) =>
      origin === undefined ? `Day ${day}` : formatDate(origin + day),
    );
  });
  const note =
    maps.some(({ each }) => hasSpread(each)) && markup`<p>Maps of infection show the first replicate.</p>`;
  return { title: 'Maps', content: [note, figures([...populations, ...animations, ...series])] };
}

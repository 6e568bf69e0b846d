/** The other names and codes that publishers use for a place. */
import { fold } from './words.ts';

export interface UsState {
  readonly fips: number;
  readonly postal: string;
  readonly name: string;
}

const STATES: readonly UsState[] = `1 AL Alabama, 2 AK Alaska, 4 AZ Arizona, 5 AR Arkansas, 6 CA California,
  8 CO Colorado, 9 CT Connecticut, 10 DE Delaware, 11 DC District of Columbia, 12 FL Florida, 13 GA Georgia,
  15 HI Hawaii, 16 ID Idaho, 17 IL Illinois, 18 IN Indiana, 19 IA Iowa, 20 KS Kansas, 21 KY Kentucky,
  22 LA Louisiana, 23 ME Maine, 24 MD Maryland, 25 MA Massachusetts, 26 MI Michigan, 27 MN Minnesota,
  28 MS Mississippi, 29 MO Missouri, 30 MT Montana, 31 NE Nebraska, 32 NV Nevada, 33 NH New Hampshire,
  34 NJ New Jersey, 35 NM New Mexico, 36 NY New York, 37 NC North Carolina, 38 ND North Dakota, 39 OH Ohio,
  40 OK Oklahoma, 41 OR Oregon, 42 PA Pennsylvania, 44 RI Rhode Island, 45 SC South Carolina,
  46 SD South Dakota, 47 TN Tennessee, 48 TX Texas, 49 UT Utah, 50 VT Vermont, 51 VA Virginia,
  53 WA Washington, 54 WV West Virginia, 55 WI Wisconsin, 56 WY Wyoming, 60 AS American Samoa, 66 GU Guam,
  69 MP Northern Mariana Islands, 72 PR Puerto Rico, 78 VI Virgin Islands`
  .split(/,\s+/)
  .map((entry) => {
    const [fips, postal, ...name] = entry.split(' ');
    return { fips: Number(fips), postal, name: name.join(' ') };
  });

const SYNONYMS = [
  ['united states', 'us', 'usa', 'united states of america'],
  ['united kingdom', 'uk', 'united kingdom of great britain and northern ireland'],
  ['south korea', 'korea south', 'republic of korea'],
  ['russia', 'russian federation'],
  ['czechia', 'czech republic'],
  ['turkey', 'turkiye'],
  ['vietnam', 'viet nam'],
  ['iran', 'iran islamic republic of'],
  ['new york', 'new york state'],
  ['district of columbia', 'washington dc'],
];
const USUAL = new Map(SYNONYMS.flatMap((names) => names.map((name) => [name, names[0]])));

/** The form in which names and codes of places are compared. 06 and 6 are the same code. */
export function placeKey(text: string): string {
  const folded = fold(text) || text;
  return USUAL.get(folded) ?? (/^\d+(\.0)?$/.test(text) ? String(Number(text)) : folded);
}

const BY_KEY = new Map(
  STATES.flatMap((state) =>
    [state.name, state.postal, String(state.fips)].map((text) => [placeKey(text), state]),
  ),
);

/** The state with this name, postal code or FIPS code. */
export function usState(text: string): UsState | undefined {
  return BY_KEY.get(placeKey(text));
}

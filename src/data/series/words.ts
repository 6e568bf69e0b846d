/** What column names and labels mean, in the languages of the agencies that publish most. */
import type { CountRole } from './options.ts';

/** Lower-case words without accents or punctuation, so that Côte_d'Ivoire is "cote d ivoire". */
export function fold(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}+%<>]+/gu, ' ')
    .trim();
}

export function squeeze(text: string): string {
  return fold(text).replaceAll(' ', '');
}

function wordsOf(name: string): string[] {
  return fold(name.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').replace(/(\p{L})(\d)/gu, '$1 $2')).split(' ');
}

export class Vocabulary {
  private readonly words: ReadonlySet<string>;
  /** Chinese, Japanese and Korean compounds have no spaces to split at. */
  private readonly unspaced: readonly string[];

  constructor(list: string) {
    const words = list.trim().split(/\s+/);
    this.words = new Set(words.map(fold));
    this.unspaced = words.filter((word) => /[\u3040-\uD7AF]{2}/.test(word)).map(fold);
  }

  /** The whole name is one of the words. */
  is(name: string): boolean {
    return this.words.has(squeeze(name));
  }

  /** One of the words is part of the name. */
  isIn(name: string): boolean {
    return (
      this.is(name) ||
      wordsOf(name).some((word) => this.words.has(word)) ||
      this.unspaced.some((word) => fold(name).includes(word))
    );
  }
}

export const DATE = new Vocabulary(`date daterep datereported timevalue fecha data datum meldedatum jour dato
  tarih tanggal päivämäärä дата 日期 日付 날짜`);
export const DAY = new Vocabulary('day days time t dia jour tag giorno dag день');
export const WEEK = new Vocabulary(`week weeks wk epiweek isoweek mmwrweek yearweek semana semaine woche
  meldewoche kalenderwoche kw settimana vecka uke uge viikko tydzień hafta minggu woy неделя`);
export const FORTNIGHT = new Vocabulary('fortnight fortnights biweek quincena quinzena quinzaine');
export const DAY_OF_YEAR = new Vocabulary('doy dayofyear yday');
export const MONTH = new Vocabulary('month months yearmonth mes mois monat mese maand månad bulan месяц');
export const YEAR = new Vocabulary(
  'year yr epiyear isoyear mmwryear año année jahr meldejahr anno jaar år rok vuosi tahun год',
);
export const START =
  new Vocabulary(`start starting starts begin beginning begins commencing wc from first ini inicio
  inicial desde début inizio beginn anfang von vanaf начало`);
export const END = new Vocabulary('end ending ended ends fin fim fine ende bis hasta конец');

export const ROLE_WORDS: Record<CountRole, Vocabulary> = {
  cases: new Vocabulary(`cases case confirmed incidence infections positive positives casos confirmados cas
    confirmés casi positivi fälle faelle fallzahl gevallen przypadki kasus vaka случаи случаев 确诊 病例 感染者 陽性者 확진`),
  deaths:
    new Vocabulary(`deaths death dead deceased died fatalities muertes defunciones fallecidos óbitos mortes
    décès deceduti decessi todesfälle todesfaelle overleden zgony смерти умерло 死亡 사망`),
  recovered:
    new Vocabulary(`recovered recoveries cured recuperados guéris guariti genesen genesene выздоровело
    治愈 回復 완치`),
};
export const POPULATION = new Vocabulary(`population pop popdata inhabitants población população popolazione
  bevölkerung bevoelkerung einwohner habitantes habitants население 人口 인구`);

export const CUMULATIVE = new Vocabulary(`cumulative cum cumul cuml total totals totale totales acumulado
  acumulados cumulé cumulés gesamt kumuliert kumulativ всего 累计 累計 累積 누적`);
export const NEW =
  new Vocabulary(`new daily weekly increase incidence incident incid nuevos nuevas novos diarios
  nouveaux nuovi neu neue nieuwe новые новых 新增 新規 신규`);
/** Marks a count of the people who are in some state just now. */
export const LEVEL =
  new Vocabulary(`active current currently prevalence prevalent occupancy occupied activos ativos
  actifs attivi attualmente aktiv aktive активные 现有`);
/** Marks a column that is worked out from counts, and is no count itself. */
const DERIVED = new Vocabulary(`per rate rates ratio share percent pct % index smoothed average avg lower
  upper density proportion positivity percentage tasa taxa tasso taux inzidenz quote anteil porcentaje
  percentual pourcentage percentuale prozent moyenne promedio mobility gps mask masks stringency`);

/** From the smallest unit to the largest. */
export const PLACE_LEVELS: readonly Vocabulary[] = [
  'county admin2 city town municipality municipio commune comune landkreis kreis district',
  `state statename province region area dep department departamento département estado entidad provincia regione
   bundesland canton prefecture регион 地区 都道府県 지역`,
  'location place lugar ort lieu geovalue',
  'country countries countriesandterritories nation país pays land paese stato страна 国家',
].map((list) => new Vocabulary(list));
/** Other things that each case belongs to one of. */
export const SITE =
  new Vocabulary(`ward hospital clinic facility site centre center school campus prison farm camp
  village settlement locality borough parish neighbourhood neighborhood suburb zone territory island jurisdiction
  governorate oblast division subdistrict subregion upazila woreda lga barangay ltla utla nuts trust zip zipcode postcode
  tract geography geo admin admin0 admin1 adm0 adm1 adm2 patch ciudad barrio bairro cidade comuna distrito localidad
  alcaldía uf ville gemeinde stadt bezirk kanton gemeente kommune kommun län fylke województwo powiat provinsi
  kabupaten krankenhaus hôpital ospedale область город`);
export const RANK = new Vocabulary('type level nivel niveau ebene');
export const AGE_OR_SEX =
  new Vocabulary(`age ages agegroup ageband agegrp edad etaria idade età altersgruppe alter
  leeftijd leeftijdsgroep возраст 年齢 年代 年龄 sex gender sexo sexe sesso geschlecht geslacht пол 性別 性别`);
export const SEX_LABEL = new Vocabulary('m f w male female males females men women other');
export const UNKNOWN =
  new Vocabulary(`unknown unk missing na unspecified notstated notknown unreported other unbekannt
  inconnu desconocido ignorado onbekend`);
export const CODE =
  new Vocabulary(`code code3 codes id uid geoid fips statefips countyfips iso iso2 iso3 abbrev
  stateabbrev abbreviation postal countryterritorycode código codice`);
/** Names a column that describes a place without naming it. */
export const ABOUT_PLACE = new Vocabulary('type who lat latitude long lon longitude');

export const TOTAL =
  new Vocabulary(`total totals totale totaal grandtotal subtotal sum summe gesamt insgesamt all
  allages allsexes both bothsexes overall todos todas tous ensemble tutti alle 00+ world global worldwide national
  nacional nationwide итого всего 合计 合計 总计 全国 합계 전국`);
export const SUBTOTAL = new Vocabulary('total totals subtotal totale totaal gesamt insgesamt итого');
export const UNIT = new Vocabulary('unit units unidad unidade unité einheit');
export const MEASURE = new Vocabulary('signal variable indicator metric measure series');
export const VALUE = new Vocabulary('value values count counts number n valor valeur wert anzahl');

export function isKnownName(name: string): boolean {
  return [DATE, DAY, WEEK, YEAR, POPULATION, ...PLACE_LEVELS, ...Object.values(ROLE_WORDS)].some((words) =>
    words.isIn(name),
  );
}

export function isPopulation(name: string): boolean {
  return POPULATION.isIn(name) && countsPeople(name) && !ROLE_WORDS.cases.isIn(name);
}

/** "Cases per day" does, and "cases per 100,000" does not. */
export function countsPeople(name: string): boolean {
  const words = wordsOf(name)
    .join(' ')
    .replace(/\bper (day|week|fortnight|month|state|county|country|region)$/, '');
  // Words may be run together, as in "ILIconsultationrate".
  return (
    !DERIVED.isIn(words) && !/(?<!mode|sepa|accu)rates?\b|percent|per ?100|100 ?(k|000|mil)\b/.test(words)
  );
}

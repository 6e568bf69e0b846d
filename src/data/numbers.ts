/** Numbers as people write them. A whole column settles whether 1,234 has a decimal comma. */
import type { Rows } from './rows.ts';

const WITH_POINT =
  /^[-+]?(?:(?:[1-9]\d{0,2}(?:,\d\d)*(?:[,' ]\d{3})+|\d+)(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;
const WITH_COMMA = /^[-+]?(?:(?:[1-9]\d{0,2}(?:[.' ]\d{3})+|\d+)(?:,\d*)?|,\d+)(?:[eE][-+]?\d+)?$/;

function tidy(text: string): string {
  return text
    .replace(/[\u00A0\u2009\u202F]/g, ' ')
    .replaceAll('\u2019', "'")
    .replace('\u2212', '-');
}

export function looksNumeric(text: string): boolean {
  const tidied = tidy(text);
  return WITH_POINT.test(tidied) || WITH_COMMA.test(tidied);
}

export interface NumberColumn {
  readonly texts: readonly string[];
  readonly lineOf: (index: number) => number;
  /** What a value is, as in "the weight". */
  readonly noun: string;
  /** People come in whole numbers, which settles 1,234. */
  readonly countsPeople?: boolean;
}

/** Reads numbers that must all be present, finite and not negative. */
export function readNumbers(rows: Rows, { texts, lineOf, noun, countsPeople }: NumberColumn): Float64Array {
  const tidied = texts.map(tidy);
  const refuse = (index: number, cause: string, fix: string): never => rows.refuse(lineOf(index), cause, fix);
  const notPoint = tidied.findIndex((text) => !WITH_POINT.test(text));
  const notComma = tidied.findIndex((text) => !WITH_COMMA.test(text));
  if (notPoint >= 0 && notComma >= 0) {
    const bad = texts.findIndex((text) => !looksNumeric(text));
    if (texts[bad] === '') refuse(bad, `${noun} is missing`, 'Fill it in, or remove the row.');
    if (bad >= 0) refuse(bad, `${noun} "${texts[bad]}" is not a number`, 'Write a number such as 2 or 0.5.');
    const cause = `"${texts[notPoint]}" and "${texts[notComma]}" use different decimal marks`;
    refuse(Math.max(notPoint, notComma), cause, 'Use one mark throughout.');
  }
  if (notPoint < 0 && notComma < 0) {
    // A point is a decimal point, except in the semicolon files of places that group thousands with it.
    const pointsDoubtful = rows.separator === ';' || (countsPeople && rows.separator !== ',');
    const doubtful = tidied.findIndex(
      (text) => (pointsDoubtful && text.includes('.')) || (!countsPeople && text.includes(',')),
    );
    if (doubtful >= 0) {
      const cause = `"${texts[doubtful]}" may have a decimal mark or a thousands separator`;
      refuse(doubtful, cause, 'Write it without a thousands separator, or with a fourth decimal.');
    }
  }
  const values = Float64Array.from(tidied, (text) =>
    Number(notPoint < 0 ? text.replace(/[,' ]/g, '') : text.replace(/[.' ]/g, '').replace(',', '.')),
  );
  const bad = values.findIndex((value) => !(value >= 0 && value <= 1e100));
  if (bad >= 0) refuse(bad, `${noun} is ${texts[bad]}`, 'It must be between 0 and 1e100.');
  return values;
}

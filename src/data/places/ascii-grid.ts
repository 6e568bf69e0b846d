/** ESRI ASCII grids: a header of keys and values, and then the cells row by row from the north. */
import { formatNumber } from '../../base/format.ts';
import { InputError, type Warn } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import { decode, type OpenedFile, refuseFile } from '../text.ts';
import { type Band, checkShape, fitsTheGlobe, noDataTest, printedNumber } from './band.ts';

const KEYS = [
  ...['ncols', 'nrows', 'xllcorner', 'yllcorner', 'xllcenter', 'yllcenter'],
  ...['cellsize', 'dx', 'dy', 'nodata_value'],
];
const SYNONYMS = new Map([
  ['xllcentre', 'xllcenter'],
  ['yllcentre', 'yllcenter'],
  ['xdim', 'dx'],
  ['ydim', 'dy'],
  ['nodata', 'nodata_value'],
]);

export function readAsciiGrid(file: OpenedFile, warn: Warn): Band {
  const { name, text } = decode(file.bytes, file.name, warn);
  const refuse = ({ index }: RegExpMatchArray, cause: string, fix: string): never => {
    throw new InputError({
      cause,
      fix,
      place: { file: name, line: text.slice(0, index).split('\n').length },
    });
  };
  const numberIn = (word: RegExpMatchArray, fix: string): number =>
    printedNumber(word[0]) ?? refuse(word, `"${word[0].slice(0, 40)}" is not a number`, fix);
  // Unlike a pattern's own exec, this does not start again after the last word.
  const words = text.matchAll(/\S+/g);
  const next = (): RegExpMatchArray | undefined => words.next().value;
  const entries: [key: string, word: RegExpMatchArray, value: RegExpMatchArray][] = [];
  let word = next();
  for (; word && /^[a-z_]{2,}$/i.test(word[0]) && printedNumber(word[0]) === undefined; word = next()) {
    const [key, value] = [word[0].toLowerCase(), next()];
    if (value) entries.push([SYNONYMS.get(key) ?? key, word, value]);
  }
  const [rows, columns] = ['nrows', 'ncols'].map((wanted) =>
    Number(entries.find(([key]) => key === wanted)?.[2][0]),
  );
  checkShape(file, rows, columns);
  const header = new Map<string, number>();
  for (const [key, at, value] of entries) {
    if (!KEYS.includes(key)) refuse(at, `unknown key "${at[0]}"`, suggest(key, KEYS));
    if (header.has(key)) refuse(at, `${key} is given twice`, 'Remove one.');
    const number = numberIn(value, 'Correct the header.');
    if (key !== 'nodata_value' && !Number.isFinite(number))
      refuse(value, `${key} is ${value[0]}`, 'Correct the header.');
    header.set(key, number);
  }

  const isNoData = noDataTest(header.get('nodata_value') ?? -9999);
  const values = new Float64Array(rows * columns);
  let count = 0;
  for (; word; word = next(), count++) {
    const value = numberIn(word, 'Write the no-data value for an unknown cell.');
    if (count < values.length && !isNoData(value)) values[count] = value || 0;
  }
  if (count !== values.length) {
    refuseFile(
      name,
      `there are ${formatNumber(count)} values, for ${rows} rows of ${columns}`,
      'Check ncols and nrows, and that the file is complete.',
    );
  }
  const grouped = text.includes(',') && /(?<=\s)[1-9]\d{0,2},\d{3}(?!\S)/.exec(text);
  if (grouped && !/(\s0|\d{4}),\d|,(\d\d?|\d{4,})(?!\d)/.test(text))
    refuse(
      grouped,
      `"${grouped[0]}" may have a decimal mark or a thousands separator`,
      'Write it with a decimal point, and without a thousands separator.',
    );
  const [cellWidth, cellHeight] = ['dx', 'dy'].map((key) => header.get(key) ?? header.get('cellsize') ?? 1);
  if (!(cellWidth > 0 && cellHeight > 0)) refuseFile(name, 'cellsize is not above 0', 'Correct the header.');
  const west = header.get('xllcorner') ?? (header.get('xllcenter') ?? 0) - cellWidth / 2;
  const north =
    (header.get('yllcorner') ?? (header.get('yllcenter') ?? 0) - cellHeight / 2) + rows * cellHeight;
  const inDegrees = fitsTheGlobe(west, north, columns * cellWidth, rows * cellHeight);
  return { rows, columns, values, georeference: { west, north, cellWidth, cellHeight, inDegrees } };
}

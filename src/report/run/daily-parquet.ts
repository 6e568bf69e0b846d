import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { parseDate } from '../../base/dates.ts';
import type { DailyTable } from './daily-table.ts';

/** A group of rows is written once it has this many values. */
const GROUP_VALUES = 500_000;

const KEY_TYPES: Record<string, Omit<SchemaElement, 'name'>> = {
  case: { type: 'BYTE_ARRAY', converted_type: 'UTF8', repetition_type: 'REQUIRED' },
  replicate: { type: 'INT32', repetition_type: 'REQUIRED' },
  day: { type: 'INT32', repetition_type: 'REQUIRED' },
  date: { type: 'INT32', converted_type: 'DATE', repetition_type: 'OPTIONAL' },
};

/** The file in pieces, with one group of rows in memory at a time. */
export function* dailyParquet({ keys, variables, trajectories }: DailyTable): Generator<Uint8Array> {
  const names = [...keys, ...variables];
  const schema: SchemaElement[] = [
    { name: 'root', num_children: names.length },
    ...keys.map((name) => ({ name, ...KEY_TYPES[name] })),
    ...variables.map((name): SchemaElement => ({ name, type: 'DOUBLE', repetition_type: 'OPTIONAL' })),
  ];
  const bytes = new ByteWriter();
  const parquet = new ParquetWriter({ writer: bytes, schema });
  let columns = names.map((): (string | number | null)[] => []);
  const drained = (): Uint8Array => {
    const piece = bytes.getBytes().slice();
    // The writer's offset in the file goes on counting.
    bytes.index = 0;
    return piece;
  };
  const writeGroup = (): void => {
    const columnData = names.map((name, i) => ({ name, data: columns[i], offsetIndex: false }));
    void parquet.write({ columnData, rowGroupSize: columns[0].length });
    columns = names.map(() => []);
  };
  for (const { name, replicate, times, series } of trajectories) {
    const firstDate = parseDate(String(times[0][1]));
    for (let day = 0; day < times.length; day++) {
      columns[0].push(name);
      columns[1].push(replicate);
      columns[2].push(day);
      if (keys.length > 3) columns[3].push(firstDate === undefined ? null : firstDate + day);
      for (let i = 0; i < series.length; i++) columns[keys.length + i].push(series[i]?.[day] ?? null);
    }
    if (columns[0].length * names.length < GROUP_VALUES) continue;
    writeGroup();
    yield drained();
  }
  if (columns[0].length > 0) writeGroup();
  void parquet.finish();
  yield drained();
}

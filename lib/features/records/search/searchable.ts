import { forSearch, kindOf, wordsOf } from '../content.ts';
import type { RecordReader } from '../reader.ts';
import type { OwnedRecord } from '../rows.ts';
import type { Searchable } from './segment.ts';

/** What a search sees of a record's first bytes. `isWhole` is false where a later or longer look may see more. */
export async function searchableOf(
  reader: RecordReader,
  { did, record }: OwnedRecord,
  bytes: number,
): Promise<Searchable & { isWhole: boolean }> {
  const { protocol, protocolPath, schema, dataFormat, dataSize, tags = {} } = record.message.descriptor;
  const kind = kindOf(dataFormat);
  const text = await reader.text(did, record, bytes);
  return {
    content: forSearch([wordsOf(text ?? '', kind), ...Object.values(tags)].join(' ')),
    types: forSearch([protocol, protocolPath, schema, dataFormat].join(' ')),
    isWhole: kind === 'file' || kind === 'image' || (text !== undefined && dataSize <= bytes),
  };
}

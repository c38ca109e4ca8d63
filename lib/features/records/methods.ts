import * as v from 'valibot';
import { walletMethod } from '../../runtime/methods.ts';
import type { createRecordDetails } from './record-details.ts';
import type { RecordList } from './record-list.ts';
import { SORTS, type Sort } from './record-list.ts';
import { SourceSchema } from './sources.ts';

interface Services {
  recordList: RecordList;
  recordDetails: ReturnType<typeof createRecordDetails>;
}

const did = v.string();
const recordId = v.string();
const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const ids = v.pipe(v.array(count), v.maxLength(1000));
const sort = v.picklist(Object.keys(SORTS) as Sort[]);

/** Listing is a topic of its own, since it costs more than the rows in view and is refreshed less often. */
export function recordMethods({ recordList: list, recordDetails: details }: Services) {
  return {
    'recordList.sources': walletMethod(v.object({ did }), (input) => list.sources(input.did)),

    'recordList.ids': walletMethod(
      v.object({ did, source: SourceSchema, sort, limit: v.optional(v.pipe(count, v.minValue(1))) }),
      (input) => list.ids(input.did, input.source, input.sort, input.limit),
    ),

    'recordList.search': walletMethod(v.object({ did, ids, text: v.string() }), (input) =>
      list.search(input.did, input.ids, input.text),
    ),

    'record.summaries': walletMethod(v.object({ did, ids }), (input) => list.summaries(input.did, input.ids)),

    'record.get': walletMethod(v.object({ did, recordId }), (input) =>
      details.get(input.did, input.recordId),
    ),

    'record.chunk': walletMethod(v.object({ did, cid: v.string(), offset: count }), (input) =>
      details.chunk(input.did, input.cid, input.offset),
    ),

    'record.delete': walletMethod(v.object({ did, recordId, prune: v.boolean() }), (input) =>
      details.delete(input.did, input.recordId, input.prune),
    ),
  };
}

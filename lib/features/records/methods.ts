import * as v from 'valibot';
import { walletMethod } from '../../runtime/methods.ts';
import type { createArchive } from './archive.ts';
import { AUDIENCES } from './audiences.ts';
import type { createRecordDetails } from './record-details.ts';
import type { RecordList } from './record-list.ts';
import { SORTS, type Sort } from './record-list.ts';
import type { RecordSearch } from './search/search.ts';
import { SourceSchema } from './sources.ts';
import { type SpaceDependencies, spaceOf } from './space.ts';

interface Services extends SpaceDependencies {
  recordList: RecordList;
  recordSearch: RecordSearch;
  recordArchive: ReturnType<typeof createArchive>;
  recordDetails: ReturnType<typeof createRecordDetails>;
}

const did = v.string();
const recordId = v.string();
const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const ids = v.pipe(v.array(count), v.maxLength(1000));
const piece = { transfer: v.string(), bytes: v.pipe(v.string(), v.maxLength(5_000_000)) };
const sort = v.picklist(Object.keys(SORTS) as Sort[]);

/** Listing is a topic of its own, since it costs more than the rows in view and is refreshed less often. */
export function recordMethods({
  db,
  recordList: list,
  recordSearch,
  recordDetails: details,
  recordArchive: archive,
}: Services) {
  return {
    'recordList.sources': walletMethod(v.object({ did }), (input) => list.sources(input.did)),

    'recordList.ids': walletMethod(
      v.object({
        did,
        source: SourceSchema,
        sort,
        limit: v.optional(v.pipe(count, v.minValue(1))),
        audience: v.optional(v.picklist(AUDIENCES)),
      }),
      (input) => list.ids(input.did, input.source, input.sort, input.limit, input.audience),
    ),

    'recordList.usage': walletMethod(v.object({ did, source: SourceSchema }), (input) =>
      list.usage(input.did, input.source),
    ),

    'recordList.space': walletMethod(v.object({ did }), (input) => spaceOf({ db }, input.did)),

    'recordList.search': walletMethod(
      v.object({ did, ids: v.pipe(v.array(count), v.maxLength(20_000)), text: v.string() }),
      (input) => recordSearch.search(input.did, input.ids, input.text),
    ),

    'record.summaries': walletMethod(v.object({ did, ids }), (input) => list.summaries(input.did, input.ids)),

    'record.get': walletMethod(v.object({ did, recordId }), (input) =>
      details.get(input.did, input.recordId),
    ),

    'record.chunk': walletMethod(
      v.object({ did, cid: v.string(), offset: count, asStored: v.optional(v.boolean()) }),
      (input) => details.chunk(input.did, input.cid, input.offset, input.asStored),
    ),

    'record.forExport': walletMethod(v.object({ did, id: count }), (input) =>
      archive.describe(input.did, input.id),
    ),

    'record.definition': walletMethod(v.object({ did, protocol: v.string() }), (input) =>
      archive.definition(input.did, input.protocol),
    ),

    'record.receive': walletMethod(v.object(piece), archive.receive),

    'record.import': walletMethod(
      v.object({ did, ...piece, message: v.unknown(), initialWrite: v.optional(v.unknown()) }),
      (input) => archive.import(input.did, input),
    ),

    'record.deleteRows': walletMethod(v.object({ did, ids }), (input) =>
      details.deleteRows(input.did, input.ids),
    ),

    'record.delete': walletMethod(v.object({ did, recordId, prune: v.boolean() }), (input) =>
      details.delete(input.did, input.recordId, input.prune),
    ),
  };
}

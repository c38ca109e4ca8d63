import type { DataStore } from '@tbd54566975/dwn-sdk-js';
import { fromStream, toStream } from '../streams.ts';
import type { Draft } from './draft.ts';
import { dataKey } from './terms.ts';

/** Data past 30,000 bytes. As a Blob it stays in a file of its own, and is read only when needed. */
export function dataStoreOn(draft: Draft): Omit<DataStore, 'open' | 'close' | 'clear'> {
  return {
    async put(tenant, recordId, dataCid, stream) {
      const data = await fromStream(stream);
      const key = dataKey(tenant, recordId, dataCid);
      const content = data instanceof Blob ? data : new Blob([data as BlobPart]);
      draft.data.set(key, { key, content });
      return { dataSize: content.size };
    },

    async get(tenant, recordId, dataCid) {
      const content = await draft.content(dataKey(tenant, recordId, dataCid));
      return content && { dataSize: content.size, dataStream: await toStream(content) };
    },

    delete: async (tenant, recordId, dataCid) => draft.data.set(dataKey(tenant, recordId, dataCid), null),
  };
}

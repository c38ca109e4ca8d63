import type { DataStore } from '@tbd54566975/dwn-sdk-js';
import type { Draft } from './draft.ts';
import { dataKey } from './terms.ts';

/** Data past 30,000 bytes. The engine keeps smaller data in the message's row. */
export function dataStoreOn(draft: Draft): Omit<DataStore, 'open' | 'close' | 'clear'> {
  return {
    async put(tenant, recordId, dataCid, stream) {
      const data = await draft.watch(draft.storage.receiveData(stream));
      draft.data.set(dataKey(tenant, recordId, dataCid), data);
      return { dataSize: data.size };
    },

    async get(tenant, recordId, dataCid) {
      const data = await draft.largeData(dataKey(tenant, recordId, dataCid));
      return data && { dataSize: data.size, dataStream: await draft.watch(draft.storage.streamData(data)) };
    },

    delete: async (tenant, recordId, dataCid) => draft.data.set(dataKey(tenant, recordId, dataCid), null),
  };
}

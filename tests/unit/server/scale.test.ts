import { describe, expect, it, onTestFinished } from 'vitest';
import { applyChange } from '../../../lib/protocols/dwn/change.ts';
import { runEngine } from '../../../lib/protocols/dwn/engine.ts';
import { messageStoreOn } from '../../../lib/protocols/dwn/store/message-store.ts';
import { openDatabase } from '../../../server/store/open.ts';
import { createStore } from '../../../server/store/store.ts';
import { createPerson, NOTE, resolver } from '../replica/support.ts';
import { STORES, useServers } from './support.ts';

const world = useServers();

describe.each(STORES)('on %s', (kind) => {
  it('reads no more rows for a write and a page in a protocol with ten times the records', async () => {
    const { dataDir, flags } = await world.newStore(kind);
    const database = await openDatabase({ dataDir, databaseUrl: flags[1] });
    onTestFinished(database.close);
    let rows = 0;
    const writer = database.writer.withPlugin({
      transformQuery: ({ node }) => node,
      async transformResult({ result }) {
        rows += result.rows.length;
        return result;
      },
    });
    const owner = await createPerson();
    const tenant = owner.did;
    const inDraft = (work) => createStore({ ...database, writer }).change(tenant, ({ draft }) => work(draft));
    const apply = (entry) => inDraft((draft) => applyChange(draft, { ...entry, tenant, resolver }));
    await apply(await owner.configure());
    const { row } = (await apply(await owner.write('model'))).accepted;

    async function costAfterAdding(count) {
      await inDraft(async (draft) => {
        for (let copy = 0; copy < count; copy++) {
          const recordId = `${count}-${copy}`;
          const indexes = { ...row.indexes, recordId, entryId: recordId };
          await messageStoreOn(draft).put(tenant, { ...JSON.parse(row.json), copy: recordId }, indexes);
        }
      });
      rows = 0;
      expect((await apply(await owner.write('new'))).status.code).toBe(202);
      const query = await owner.query(NOTE, { pagination: { limit: 50 } });
      const { entries } = await inDraft((draft) => runEngine(draft, { ...query, tenant, resolver }));
      expect(entries).toHaveLength(50);
      return rows;
    }
    const few = await costAfterAdding(100);
    expect(few).toBeGreaterThan(50);
    expect(await costAfterAdding(900)).toBeLessThanOrEqual(few * 1.1);
  });
});

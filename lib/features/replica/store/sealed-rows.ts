import type { Table } from 'dexie';
import { dataKey, messageKey, recordTerm } from '../../../protocols/dwn/store/terms.ts';
import type { StoredRow } from '../../../runtime/database/sealing/encoding.ts';
import type { SealedRow } from '../../../runtime/database/sealing/keys.ts';
import { leaveRowsSealed } from '../../../runtime/database/sealing/layer.ts';
import type { ReplicaDatabase } from '../tables.ts';

const sealedIn = ({ name }: Table, rows: object[]): SealedRow[] =>
  (rows as StoredRow[]).flatMap(({ ciphertext }) => (ciphertext ? { table: name, ciphertext } : []));

/** These messages, the others of their records, and those records' data, as they lie on disk. */
export function sealedRowsOf(db: ReplicaDatabase, tenant: string, cids: string[]): Promise<SealedRow[]> {
  const { dwnMessages, dwnData } = db;
  const ofRecords = recordTerm(tenant, '');

  async function rowsOf(cid: string): Promise<SealedRow[]> {
    const row = await dwnMessages.get({ key: messageKey(tenant, cid) });
    const term = row?.terms?.find((item) => item.startsWith(ofRecords));
    if (!term) return sealedIn(dwnMessages, row ? [row] : []);
    const [versions, data] = await Promise.all([
      dwnMessages.where('terms').equals(term).toArray(),
      dwnData
        .where('key')
        .startsWith(dataKey(tenant, term.slice(ofRecords.length), ''))
        .toArray(),
    ]);
    return [...sealedIn(dwnMessages, versions), ...sealedIn(dwnData, data)];
  }

  return db.transaction('r', dwnMessages, dwnData, async () => {
    leaveRowsSealed();
    return (await Promise.all(cids.map(rowsOf))).flat();
  });
}

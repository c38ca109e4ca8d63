import { createEmitter, type Subscribe } from '../../base/emitter.ts';
import { WalletError } from '../../base/errors.ts';
import { createKeyedLock } from '../../base/locks.ts';
import { isSameJson } from '../../protocols/did/merge.ts';
import type { Changes } from '../../runtime/changes.ts';
import type { IdentityRow, IdentityTables } from './tables.ts';

type Change<Row> = (row: Row) => IdentityRow | Promise<IdentityRow>;

/** The identities table. Changes to one identity run one after the other, and are announced. */
export interface IdentityStore {
  list(): Promise<IdentityRow[]>;
  find(did: string): Promise<IdentityRow | undefined>;
  require(did: string): Promise<IdentityRow>;
  upsert(did: string, change: Change<IdentityRow | undefined>): Promise<IdentityRow>;
  update(did: string, change: Change<IdentityRow>): Promise<IdentityRow>;
  announce(did: string): void;
  onChange: Subscribe<{ did: string }>;
}

function present(row: IdentityRow | undefined): IdentityRow {
  if (!row) throw new WalletError('invalidRequest', 'This identity is not in the wallet.');
  return row;
}

/** What only the screens care about is left out, so that an hourly republish wakes no other service. */
const substanceOf = (row?: IdentityRow): unknown => ({ ...row, publishedAt: undefined, problem: undefined });

export function createIdentityStore(db: IdentityTables, changes: Changes): IdentityStore {
  const lock = createKeyedLock();
  const changed = createEmitter<{ did: string }>();
  const announce = (did: string): void => changed.emit({ did });
  const find = (did: string): Promise<IdentityRow | undefined> => db.identities.get(did);

  function upsert(did: string, change: Change<IdentityRow | undefined>): Promise<IdentityRow> {
    return lock(did, async () => {
      const before = await find(did);
      const after = await change(before);
      if (isSameJson(before, after)) return after;
      await db.identities.put(after);
      changes.emit('identity');
      if (!isSameJson(substanceOf(before), substanceOf(after))) announce(did);
      return after;
    });
  }

  return {
    find,
    upsert,
    announce,
    onChange: changed.subscribe,
    list: () => db.identities.toCollection().sortBy('createdAt'),
    require: async (did) => present(await find(did)),
    update: (did, change) => upsert(did, (row) => change(present(row))),
  };
}

import { isReservedProtocol } from '../../protocols/dwn/reserved-protocols.ts';
import { listIds } from '../replica/store/listing.ts';
import type { ReplicaDatabase } from '../replica/tables.ts';
import { keysOfLink, type SyncTables } from '../sync/tables.ts';
import { rowsOf } from './rows.ts';
import type { Source } from './sources.ts';

export interface SpaceDependencies {
  db: ReplicaDatabase & SyncTables;
}

export interface Amount {
  records: number;
  /** Of their data, without the signed messages. */
  bytes: number;
}

export interface Space {
  servers: string[];
  /** Largest first. No record is in two. `sent` goes by `servers`, and leaves out what still waits or was refused. */
  groups: { source: Source; here: Amount; sent: Amount[] }[];
  /** The versions under Conflicts, which no server has. */
  keptVersions: Amount;
}

const nothing = (): Amount => ({ records: 0, bytes: 0 });

function add(amount: Amount, bytes: number): void {
  amount.records++;
  amount.bytes += bytes;
}

function sourceOf(protocol: unknown): Source {
  if (typeof protocol !== 'string') return { kind: 'noProtocol' };
  return isReservedProtocol(protocol) ? { kind: 'wallet' } : { kind: 'protocol', protocol };
}

/** What an identity's records take, here and on each of its servers. It reads every one of them. */
export async function spaceOf({ db }: SpaceDependencies, did: string): Promise<Space> {
  const links = await db.syncLinks.filter((link) => link.did === did).toArray();
  const unsent = await Promise.all(
    links.map(async ({ id }) => {
      const keys = await db.syncOutbox
        .where(':id')
        .between(...keysOfLink(id))
        .primaryKeys();
      return new Set(keys.map(([, cid]) => cid));
    }),
  );
  const groups = new Map<string, Space['groups'][number]>();
  const ids = await listIds(db, did, {}, { by: 'dateCreated', descending: false });
  for await (const { cid, indexes } of rowsOf(db, ids)) {
    const source = sourceOf(indexes.protocol);
    const group = groups.get(JSON.stringify(source)) ?? { source, here: nothing(), sent: links.map(nothing) };
    groups.set(JSON.stringify(source), group);
    const amounts = [group.here, ...group.sent.filter((_, at) => !unsent[at]?.has(cid))];
    for (const amount of amounts) add(amount, Number(indexes.dataSize));
  }
  const keptVersions = nothing();
  await db.syncConflicts.where({ did }).each(({ message }) => add(keptVersions, message.descriptor.dataSize));
  return {
    servers: links.map(({ server }) => server),
    groups: [...groups.values()].sort((a, b) => b.here.bytes - a.here.bytes),
    keptVersions,
  };
}

// Which versions are kept under Conflicts, and for how long.
import { openData } from '../../../base/crypto/sealed-blob.ts';
import { DAYS_A_REPLACED_VERSION_STAYS } from '../../../base/retention.ts';
import { DAY } from '../../../base/time.ts';
import { isWrite } from '../../../protocols/dwn/messages.ts';
import { isReservedProtocol } from '../../../protocols/dwn/reserved-protocols.ts';
import { cidOf, dataCidOf } from '../../../protocols/dwn/sdk/content-ids.ts';
import type { Commit, StoredMessage, Superseded, UnopenedMessage } from '../../../protocols/dwn/types.ts';
import type { LinkContext, SyncContext } from '../context.ts';
import { overrules } from '../deletes.ts';
import { isReSignedCopy } from '../peers/adapters.ts';
import type { ConflictKind, ConflictRow } from '../tables.ts';

/** Nothing for the wallet's own records, where the later change is simply the right one. */
export function conflictOf(
  did: string,
  { cid, message, data }: UnopenedMessage,
  kind: ConflictKind,
): ConflictRow | undefined {
  if (!data || !isWrite(message)) return undefined;
  const { protocol } = message.descriptor;
  if (protocol && isReservedProtocol(protocol)) return undefined;
  return { did, cid, message, data, kind, keptAt: Date.now() };
}

/** `undeliveredByServer` has the superseded versions that each server lacked when the commit's message was made. */
export function conflictsOf(commit: Commit, undeliveredByServer: Map<string, Superseded[]>): ConflictRow[] {
  const { tenant, message, source, superseded, initialWrite } = commit;
  const overruled = superseded.filter((version) => overrules(message, version.message));
  // A mending delete is signed here, but stands for one that came from some server.
  if (source === undefined && overruled.length === 0) return [];
  const origins = [...undeliveredByServer].filter(([server]) => source === undefined || server === source);
  const undelivered = origins.map(([, versions]) => new Set(versions));
  const firstCid = initialWrite && cidOf(initialWrite);

  function kindOf(version: Superseded): ConflictKind | undefined {
    const wasUndelivered = undelivered.length > 0 && undelivered.every((versions) => versions.has(version));
    if ((wasUndelivered && !isReSignedCopy(message, version.message)) || overruled.includes(version))
      return 'lost';
    // Whoever changes a record has seen its first write.
    return version.madeHere && version.cid !== firstCid ? 'replaced' : undefined;
  }

  return superseded.flatMap((version) => {
    const kind = kindOf(version);
    return (kind && conflictOf(tenant, version, kind)) ?? [];
  });
}

/** Keeps another device's edit that a change of ours is about to destroy on the server. */
export async function keepPulledLoser(link: LinkContext, loser: StoredMessage): Promise<void> {
  const download = await link.peer.fetchData(loser);
  const conflict =
    download.outcome === 'found' && conflictOf(link.did, { ...loser, ...download.entry }, 'lost');
  if (!conflict) return;
  // The replica checked the signature, but turned the message down before it came to the data.
  const dataCid = await dataCidOf(await openData(conflict.data));
  if (dataCid === conflict.message.descriptor.dataCid) await link.db.syncConflicts.put(conflict);
}

/** Oldest first. */
export const conflictsOfKind = ({ db }: Pick<SyncContext, 'db'>, kind: ConflictKind, before = Infinity) =>
  db.syncConflicts.where('[kind+keptAt]').between([kind, -Infinity], [kind, before]);

/** Drops the replaced versions whose time is up, and all versions of removed identities. */
export async function tidyConflicts(context: SyncContext): Promise<void> {
  const { db, identities } = context;
  // Before the identities, so that those of a backup that is restored meanwhile do not look removed.
  const owners = (await db.syncConflicts.orderBy('did').uniqueKeys()) as string[];
  if (owners.length === 0) return;
  const present = (await identities.list()).map(({ did }) => did);
  const stale = await Promise.all([
    conflictsOfKind(context, 'replaced', Date.now() - DAYS_A_REPLACED_VERSION_STAYS * DAY).primaryKeys(),
    ...owners
      .filter((did) => !present.includes(did))
      .map((did) => db.syncConflicts.where({ did }).primaryKeys()),
  ]);
  if (stale.flat().length > 0) await db.syncConflicts.bulkDelete(stale.flat());
}

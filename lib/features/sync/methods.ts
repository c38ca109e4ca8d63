import * as v from 'valibot';
import { WHILE_LOCKED, walletMethod } from '../../runtime/methods.ts';
import type { Identities } from '../identities/identities.ts';
import type { Sync } from './sync.ts';

interface Services {
  identities: Identities;
  sync: Sync;
}

const text = v.pipe(v.string(), v.maxLength(2000));
const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const Nothing = v.optional(v.object({}));
const OfServer = v.object({ did: text, server: text });
const OfConflict = v.object({ did: text, cid: text });

/** All that the status line claims. */
async function summaryOf({ sync, identities }: Services) {
  const summary = await sync.summary();
  const identitiesWithoutServer = (await identities.list()).filter(
    ({ servers }) => servers.length === 0,
  ).length;
  const isPartial = summary.state === 'backedUp' && identitiesWithoutServer > 0;
  const state = isPartial ? ('partlyBackedUp' as const) : summary.state;
  return { ...summary, state, identitiesWithoutServer, conflicts: await sync.conflicts.count() };
}

export const syncMethods = ({ sync, identities }: Services) => ({
  'sync.summary': walletMethod(Nothing, () => summaryOf({ sync, identities })),
  'sync.unsent': walletMethod(Nothing, sync.countUnsent, WHILE_LOCKED),
  'sync.servers': walletMethod(Nothing, async () =>
    Promise.all(
      (await identities.list()).map(async ({ did, name }) => ({
        did,
        name,
        servers: await sync.status(did),
      })),
    ),
  ),
  'sync.now': walletMethod(Nothing, async () => {
    await sync.syncNow();
    return summaryOf({ sync, identities });
  }),
  'sync.inspectServer': walletMethod(v.object({ address: text }), ({ address }) =>
    sync.servers.inspect(address),
  ),
  'sync.addServer': walletMethod(
    v.object({ ...OfServer.entries, acceptedTerms: v.optional(text), replaces: v.optional(text) }),
    (choice) => sync.servers.add(choice),
  ),
  'sync.registration': walletMethod(OfServer, ({ did, server }) => sync.registrar.progress(did, server)),
  'sync.cancelRegistration': walletMethod(OfServer, ({ did, server }) => sync.registrar.cancel(did, server)),
  'sync.removeServer': walletMethod(OfServer, ({ did, server }) => sync.servers.remove(did, server)),
  'sync.retry': walletMethod(OfServer, ({ did, server }) => sync.servers.retry(did, server)),
  'sync.conflicts': walletMethod(
    v.object({ kind: v.picklist(['lost', 'replaced']), page: count }),
    ({ kind, page }) => sync.conflicts.list(kind, page),
  ),
  'sync.restoreConflict': walletMethod(OfConflict, ({ did, cid }) => sync.conflicts.restore(did, cid)),
  'sync.discardConflict': walletMethod(OfConflict, ({ did, cid }) => sync.conflicts.discard(did, cid)),
  'sync.discardReplaced': walletMethod(v.object({ before: count }), ({ before }) =>
    sync.conflicts.discardReplaced(before),
  ),
});

import type { KeyManager } from '../../base/crypto/key-manager.ts';
import { WalletError } from '../../base/errors.ts';
import { SECOND } from '../../base/time.ts';
import { isDidDht } from '../../protocols/did/dht/identifier.ts';
import { askRelays } from '../../protocols/did/dht/relays.ts';
import type { IdentityContext } from './context.ts';
import { deriveDocument, didDhtAt, type KeyedDocument } from './derivation.ts';
import { chooseEncryptionKey, importKeys } from './identity-keys.ts';
import { cleanName } from './profile.ts';
import { withDocument, withPending } from './revisions.ts';
import { hasEditableDocument, normalizeServers, withServers } from './servers.ts';
import type { IdentityRow } from './tables.ts';
import type { NewIdentity } from './types.ts';

/** Creating works offline, so it waits no longer than this to hear whether an index is taken. */
const INDEX_CHECK_TIME = 2 * SECOND;

/** Puts the keys in the vault, and gives the row, which is neither stored nor signed yet. */
export async function draftRow(
  keyManager: KeyManager,
  { document, keys }: KeyedDocument,
  details: Pick<IdentityRow, 'name' | 'servers' | 'derivationIndex' | 'requestId'>,
): Promise<IdentityRow> {
  await importKeys(keyManager, keys);
  const encryptionKey = await chooseEncryptionKey(keyManager, document);
  const row = { ...details, did: document.id, document, encryptionKey, addedKeys: 0, createdAt: Date.now() };
  return withDocument({ ...row, name: cleanName(details.name) }, document);
}

/** Another device may have used indexes that this one has not heard of. */
async function freeIndex({ indexes, vault, resolver }: IdentityContext, isDht: boolean): Promise<number> {
  let index = await indexes.next();
  // Index 0 is always a did:dht, since recovery starts from it. If it is published, we adopt that document.
  if (index === 0 && isDht) return index;
  index = Math.max(index, 1);
  const relays = await resolver.relays.get();
  const signal = AbortSignal.timeout(INDEX_CHECK_TIME);
  while ((await askRelays(relays, await didDhtAt(vault, index), { signal })).packet) index += 1;
  return index;
}

export async function createIdentity(
  context: IdentityContext,
  options: NewIdentity & { servers: string[] },
): Promise<IdentityRow> {
  const { store, vault, indexes, publisher } = context;
  const { requestId, method = 'dht' } = options;
  const earlier = requestId && (await store.list()).find((row) => row.requestId === requestId);
  if (earlier) return earlier;

  const name = cleanName(options.name);
  const servers = normalizeServers(options.servers);
  const derivationIndex = await freeIndex(context, method === 'dht');
  const { document: bare, keys } = await deriveDocument(vault, derivationIndex, options);
  const document = hasEditableDocument(bare.id) ? withServers(bare, servers) : bare;
  const row = await store.upsert(document.id, async (existing) => {
    if (existing) throw new WalletError('invalidRequest', `${document.id} is in the wallet already.`);
    const draft = await draftRow(
      vault.keys,
      { document, keys },
      { name, servers, derivationIndex, requestId },
    );
    return isDidDht(draft.did) ? withPending(vault.keys, draft, { document }) : draft;
  });
  await indexes.reserveBelow(derivationIndex + 1);
  publisher.publishSoon(row.did);
  return row;
}

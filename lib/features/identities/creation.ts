import type { KeyManager } from '../../base/crypto/key-manager.ts';
import { WalletError } from '../../base/errors.ts';
import { isDidDht } from '../../protocols/did/dht/identifier.ts';
import type { IdentityContext } from './context.ts';
import { deriveDocument, type KeyedDocument, newIndex } from './derivation.ts';
import { chooseEncryptionKey, importKeys } from './identity-keys.ts';
import { cleanName } from './profile.ts';
import { withDocument, withPending } from './revisions.ts';
import { hasEditableDocument, normalizeServers, withServers } from './servers.ts';
import type { IdentityRow } from './tables.ts';
import type { NewIdentity } from './types.ts';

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

export async function createIdentity(
  context: IdentityContext,
  options: NewIdentity & { servers: string[] },
): Promise<IdentityRow> {
  const { store, vault, publisher } = context;
  const { requestId, method = 'dht' } = options;
  const held = await store.list();
  const earlier = requestId && held.find((row) => row.requestId === requestId);
  if (earlier) return earlier;

  const name = cleanName(options.name);
  const servers = normalizeServers(options.servers);
  // Index 0 is always a did:dht, since recovery starts from it. If it is published, we adopt that document.
  const isFirst = method === 'dht' && held.every((row) => row.derivationIndex === undefined);
  const derivationIndex = isFirst ? 0 : newIndex();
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
  publisher.publishSoon(row.did);
  return row;
}

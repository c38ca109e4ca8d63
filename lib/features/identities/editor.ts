import { type Curve, type PrivateJwk, thumbprint } from '../../base/crypto/jwk.ts';
import { generateKey } from '../../base/crypto/keys.ts';
import { WalletError } from '../../base/errors.ts';
import { withKey, withoutKey, withoutService } from '../../protocols/did/edit.ts';
import { listsKey } from '../../protocols/did/portable-did.ts';
import type { DidDocument, Purpose } from '../../protocols/did/types.ts';
import type { IdentityContext } from './context.ts';
import { MAX_ADDED_KEYS, SLOTS } from './derivation.ts';
import { isEssentialKey } from './identity-keys.ts';
import { cleanName } from './profile.ts';
import { withEdit } from './revisions.ts';
import { hasEditableDocument, normalizeServers, withServers } from './servers.ts';
import type { IdentityRow } from './tables.ts';
import { type TypedService, withTypedService } from './typed-service.ts';

/** The user's changes to an identity. Each is stored at once, and published in the background. */
export function createEditor({ store, vault, publisher }: IdentityContext) {
  async function edit(did: string, change: (row: IdentityRow) => Promise<IdentityRow>): Promise<void> {
    await store.update(did, (row) => change({ ...row, notice: undefined }));
    publisher.publishSoon(did);
  }

  function editDocument(did: string, change: (document: DidDocument) => DidDocument): Promise<void> {
    return edit(did, (row) => withEdit(vault.keys, row, change(row.document)));
  }

  async function nextKey(row: IdentityRow, curve: Curve): Promise<{ key: PrivateJwk; addedKeys: number }> {
    if (row.derivationIndex === undefined) return { key: generateKey(curve), addedKeys: row.addedKeys + 1 };
    for (let count = row.addedKeys; count < MAX_ADDED_KEYS; count += 1) {
      const key = await vault.deriveKey(row.derivationIndex, SLOTS.firstAdded + count, curve);
      if (!listsKey(row.document, key)) return { key, addedKeys: count + 1 };
    }
    throw new WalletError('tooLarge', `This identity has had all of its ${MAX_ADDED_KEYS} added keys.`);
  }

  return {
    /** A picture of null removes it. Neither is ever published. */
    async setProfile(
      did: string,
      { name, picture }: { name?: string; picture?: string | null },
    ): Promise<void> {
      await store.update(did, (row) => ({
        ...row,
        name: cleanName(name ?? row.name),
        picture: picture === null ? undefined : (picture ?? row.picture),
      }));
    },

    async setServers(did: string, typed: string[]): Promise<void> {
      const servers = normalizeServers(typed);
      if (hasEditableDocument(did)) await editDocument(did, (document) => withServers(document, servers));
      else await store.update(did, (row) => ({ ...row, servers }));
    },

    setService: (did: string, service: TypedService): Promise<void> =>
      editDocument(did, (document) => withTypedService(document, service)),

    removeService: (did: string, id: string): Promise<void> =>
      editDocument(did, (document) => withoutService(document, id)),

    addKey: (did: string, curve: Curve, purposes: Purpose[]): Promise<void> =>
      edit(did, async (row) => {
        if (purposes.length === 0) throw new WalletError('invalidRequest', 'Choose what the key is for.');
        if (curve === 'Ed25519' && purposes.includes('keyAgreement')) {
          throw new WalletError(
            'invalidRequest',
            'An Ed25519 key only signs. Choose another type for encryption.',
          );
        }
        const { key, addedKeys } = await nextKey(row, curve);
        const document = withKey(row.document, {
          name: await thumbprint(key),
          key,
          purposes: [...new Set(purposes)],
        });
        const edited = await withEdit(vault.keys, { ...row, addedKeys }, document);
        await vault.keys.importKey(key);
        return edited;
      }),

    removeKey: (did: string, id: string): Promise<void> =>
      edit(did, async (row) => {
        if (await isEssentialKey(vault.keys, row, id)) {
          throw new WalletError('invalidRequest', 'This key stays: your records and servers depend on it.');
        }
        return withEdit(vault.keys, row, withoutKey(row.document, id));
      }),
  };
}

import { type Curve, thumbprint } from '../../base/crypto/jwk.ts';
import { WalletError } from '../../base/errors.ts';
import type { RowKeys } from '../../runtime/database/identity-rows.ts';
import type { IdentityContext } from './context.ts';
import { addedKeySlots, type KeySource } from './derivation.ts';
import { heldKeyIds } from './identity-keys.ts';
import type { IdentityRow } from './tables.ts';

const CURVES: Curve[] = ['Ed25519', 'secp256k1', 'P-256'];

/** A key that was taken out of the document stays in the vault, since another device's edit may keep it. */
async function everAddedKeyIds(
  vault: KeySource,
  { derivationIndex, addedKeys }: IdentityRow,
): Promise<string[]> {
  if (derivationIndex === undefined) return [];
  const keys = addedKeySlots()
    .slice(0, addedKeys)
    .flatMap((slot) => CURVES.map((curve) => vault.deriveKey(derivationIndex, slot, curve)));
  return Promise.all((await Promise.all(keys)).map(thumbprint));
}

/** Refuses an identity that must stay. Otherwise it names the keys that no other identity uses. */
export async function releaseIdentity({ store, vault }: IdentityContext, did: string): Promise<RowKeys[]> {
  const row = await store.find(did);
  if (!row) return [];
  if (row.derivationIndex === 0) {
    throw new WalletError(
      'invalidRequest',
      'The first identity stays: recovery finds the others through it.',
    );
  }
  // One key may have been imported under two DIDs.
  const others = (await store.list()).filter((other) => other.did !== did);
  const stillUsed = (await Promise.all(others.map((other) => heldKeyIds(vault.keys, other)))).flat();
  const own = [...(await heldKeyIds(vault.keys, row)), ...(await everAddedKeyIds(vault, row))];
  return [{ table: 'wrappedKeys', keys: own.filter((keyId) => !stillUsed.includes(keyId)) }];
}

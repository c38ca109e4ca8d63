import { utf8Bytes, utf8Text } from '../../base/bytes.ts';
import { WalletError } from '../../base/errors.ts';
import type { Keyring } from '../vault/types.ts';

export function sealJson(vault: Keyring, value: { version: 1 }): Promise<Uint8Array> {
  return vault.seal(utf8Bytes(JSON.stringify(value)));
}

export async function unsealJson<Value extends { version: 1 }>(
  vault: Keyring,
  sealed: Uint8Array,
): Promise<Value> {
  const value = JSON.parse(utf8Text(await vault.unseal(sealed))) as Value;
  if (value.version === 1) return value;
  throw new WalletError(
    'unavailable',
    'A newer version of the wallet stored this payment. Update the wallet.',
  );
}

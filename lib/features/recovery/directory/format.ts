// The directory tells the phrase which derivation indexes are in use, since random ones cannot be counted
// through. It holds no name, DID or key. All of this is a stored format: see docs/recovery.md.
import { fromBase64Url } from '../../../base/bytes.ts';
import { WalletError } from '../../../base/errors.ts';
import type { Derivation, KeySource } from '../../identities/derivation.ts';
import { decrypt, encrypt, expandSecret, importAesKey } from '../../vault/cipher.ts';

/** No identity uses these slots. */
export const DIRECTORY_SLOTS = { page: 8, encryption: 9, serverTenant: 10 };

/** By their number. A did:dht's other curves are in its document, and a did:web needs its address. */
const KINDS: Omit<Derivation, 'index'>[] = [
  { method: 'dht', curve: 'Ed25519' },
  { method: 'jwk', curve: 'Ed25519' },
  { method: 'jwk', curve: 'secp256k1' },
  { method: 'jwk', curve: 'P-256' },
  { method: 'key', curve: 'Ed25519' },
  { method: 'key', curve: 'secp256k1' },
  { method: 'key', curve: 'P-256' },
  { method: 'ion', curve: 'Ed25519' },
  { method: 'ion', curve: 'secp256k1' },
  { method: 'ion', curve: 'P-256' },
];

const LABEL = 'identity directory 1';
const ENTRY_BYTES = 5;

/** An index times 256, plus the number of its kind. One of a kind that is unknown here is passed on as it is. */
export type DirectoryEntry = number;

export const indexOf = (entry: DirectoryEntry): number => Math.floor(entry / 256);

export function entryOf({ index, method, curve }: Derivation): DirectoryEntry | undefined {
  const kind = KINDS.findIndex((known) => known.method === method && known.curve === curve);
  return kind < 0 ? undefined : index * 256 + kind;
}

export function derivationsIn(entries: DirectoryEntry[]): Derivation[] {
  return entries.flatMap((entry) => {
    const kind = KINDS[entry % 256];
    return kind ? { index: indexOf(entry), ...kind } : [];
  });
}

async function keyOf(vault: KeySource): Promise<CryptoKey> {
  const { d } = await vault.deriveKey(0, DIRECTORY_SLOTS.encryption, 'Ed25519');
  return importAesKey(await expandSecret(fromBase64Url(d), 'directory'));
}

export async function sealEntries(vault: KeySource, entries: DirectoryEntry[]): Promise<Uint8Array> {
  const view = new DataView(new ArrayBuffer(entries.length * ENTRY_BYTES));
  for (const [position, entry] of entries.entries()) {
    view.setUint32(position * ENTRY_BYTES, indexOf(entry));
    view.setUint8(position * ENTRY_BYTES + 4, entry % 256);
  }
  return encrypt(await keyOf(vault), LABEL, new Uint8Array(view.buffer));
}

export async function openEntries(vault: KeySource, sealed: Uint8Array): Promise<DirectoryEntry[]> {
  const bytes = await decrypt(await keyOf(vault), LABEL, sealed);
  if (!bytes)
    throw new WalletError(
      'unavailable',
      'The directory of your identities cannot be read. Update the wallet.',
    );
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  return Array.from(
    { length: Math.floor(bytes.length / ENTRY_BYTES) },
    (_, position) => view.getUint32(position * ENTRY_BYTES) * 256 + view.getUint8(position * ENTRY_BYTES + 4),
  );
}

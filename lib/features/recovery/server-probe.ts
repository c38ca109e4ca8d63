import { MessagesQuery } from '@tbd54566975/dwn-sdk-js';
import { createSign } from '../../base/crypto/signatures.ts';
import { hasCode, WalletError } from '../../base/errors.ts';
import { askRelays, putPacket } from '../../protocols/did/dht/relays.ts';
import { signPacket } from '../../protocols/did/dht/signed-packet.ts';
import type { DwnClient } from '../../protocols/dwn/wire/types.ts';
import { isNotTenant } from '../../protocols/dwn/wire/verdicts.ts';
import { deriveDocument, SLOTS } from '../identities/derivation.ts';
import type { WalletResolver } from '../identities/wallet-resolver.ts';
import type { Keyring } from '../vault/types.ts';

/** Below every document that a wallet signs, so that it can never replace one. */
const PROBE_SEQUENCE = 0n;

export interface ProbeDependencies {
  vault: Pick<Keyring, 'deriveKey'>;
  resolver: Pick<WalletResolver, 'relays'>;
  dwnClient: DwnClient;
}

/**
 * Whether a server holds data of the did:dht at an index. A server answers only a DID that it can
 * resolve, so the keys of a faded document are published first. Nothing is stored here.
 */
export async function serverKnows(
  { vault, resolver, dwnClient }: ProbeDependencies,
  server: string,
  index: number,
): Promise<boolean> {
  const { document } = await deriveDocument(vault, index, {});
  const sign = await createSign(await vault.deriveKey(index, SLOTS.dht, 'Ed25519'));
  const relays = await resolver.relays.get();
  const { packet: found } = await askRelays(relays, document.id);
  const packet = found ?? (await signPacket({ document }, PROBE_SEQUENCE, sign));
  if (relays.includes(server)) {
    // A private server refuses a stranger's packet, and one that has a newer needs none. The query tells which.
    await putPacket([server], document.id, packet).catch((error: unknown) => {
      if (!hasCode(error, 'unavailable')) throw error;
    });
  } else if (!found) await putPacket(relays, document.id, packet);
  const signer = { keyId: `${document.id}#0`, algorithm: 'EdDSA', sign };
  const { message } = await MessagesQuery.create({ signer, filters: [] });
  const { status, entries } = await dwnClient.send(server, document.id, { message });
  if (status.code === 200) return Boolean(entries?.length);
  if (isNotTenant(status)) return false;
  throw new WalletError(
    'unavailable',
    `${new URL(server).host} refused to answer: ${status.detail.slice(0, 200)}`,
  );
}

// How an identity's row follows its document: our own edits, and packets that others published.

import { thumbprint } from '../../base/crypto/jwk.ts';
import type { KeyManager } from '../../base/crypto/key-manager.ts';
import { WalletError } from '../../base/errors.ts';
import { identityKeyOf, isDidDht } from '../../protocols/did/dht/identifier.ts';
import type { DhtContent } from '../../protocols/did/dht/mapping.ts';
import {
  isNewer,
  readPacket,
  type SignedPacket,
  sequenceOf,
  signPacket,
} from '../../protocols/did/dht/signed-packet.ts';
import { isSameJson, mergeDocuments } from '../../protocols/did/merge.ts';
import type { DidDocument } from '../../protocols/did/types.ts';
import { hasEditableDocument, serversOf, withServers } from './servers.ts';
import type { IdentityRow } from './tables.ts';

/**
 * A document that was rebuilt from the phrase is numbered from 1, and not by the clock, so that the
 * real one replaces it wherever they meet.
 */
export const STAND_IN_SEQUENCE = 1n;
export const isStandIn = (packet: SignedPacket): boolean => sequenceOf(packet) < 1_000_000n;

const MAX_REMEMBERED_PACKETS = 10;

export const latestPacket = (row: IdentityRow): SignedPacket | undefined => row.pending?.packet ?? row.packet;

export function withDocument(row: IdentityRow, document: DidDocument): IdentityRow {
  return { ...row, document, servers: hasEditableDocument(row.did) ? serversOf(document) : row.servers };
}

/** The time in seconds, or one more than the last number where that is not higher. */
function nextSequence(...packets: (SignedPacket | undefined)[]): bigint {
  let next = BigInt(Math.floor(Date.now() / 1000));
  for (const packet of packets) if (packet && sequenceOf(packet) >= next) next = sequenceOf(packet) + 1n;
  return next;
}

/** Signs at once, so that the packet can be published while the wallet is locked. */
export async function withPending(
  keys: KeyManager,
  row: IdentityRow,
  content: DhtContent,
  { origin, sequence }: { origin?: DidDocument; sequence?: bigint } = {},
): Promise<IdentityRow> {
  const keyId = await thumbprint(identityKeyOf(row.did));
  const number = sequence ?? nextSequence(row.packet, row.pending?.packet);
  const packet = await signPacket(content, number, (data) => keys.sign(keyId, data));
  const { document } = await readPacket(row.did, packet);
  const replaces = row.pending
    ? [...row.pending.replaces, row.pending.packet].slice(-MAX_REMEMBERED_PACKETS)
    : [];
  const pending = { packet, replaces, origin: origin ?? row.pending?.origin ?? document };
  return { ...withDocument(row, document), pending, problem: undefined };
}

export async function withEdit(
  keys: KeyManager,
  row: IdentityRow,
  document: DidDocument,
): Promise<IdentityRow> {
  if (isSameJson(document, row.document)) return row;
  if (row.deactivated) throw new WalletError('invalidRequest', 'This identity is deactivated.');
  if (!hasEditableDocument(row.did)) {
    throw new WalletError('invalidRequest', 'Only the documents of did:dht and did:web can be changed.');
  }
  const latest = isDidDht(row.did) && latestPacket(row);
  if (!latest) return { ...withDocument(row, document), problem: 'Your website has an older did.json.' };
  const content = { ...(await readPacket(row.did, latest)), document };
  const origin = row.pending?.origin ?? row.document;
  // An edit of a stand-in is still a stand-in: it knows nothing of the real document's keys and services.
  const sequence = isStandIn(latest) ? sequenceOf(latest) + 1n : undefined;
  return withPending(keys, row, content, { origin, sequence });
}

/** Takes in a packet that was published. Our unpublished edits are made again on top of it. */
export async function withPublished(
  keys: KeyManager,
  row: IdentityRow,
  packet: SignedPacket,
): Promise<IdentityRow> {
  if (!isNewer(packet, row.packet)) return row;
  const { pending } = row;
  const theirs = await readPacket(row.did, packet);
  const origin = theirs.document;
  if (pending?.replaces.includes(packet)) return { ...row, packet, pending: { ...pending, origin } };

  // The last document stays on the row, so that the keys can still be exported.
  if (theirs.deactivated) return { ...row, packet, pending: undefined, deactivated: true };
  const adopted = { ...withDocument(row, origin), packet, pending: undefined, deactivated: undefined };
  if (!pending || pending.packet === packet) return adopted;
  if (isStandIn(packet) && !isStandIn(pending.packet)) return { ...row, packet };

  // Between two stand-ins, the servers that each was told of are kept.
  const start = isStandIn(packet) && !row.packet ? withServers(pending.origin, []) : pending.origin;
  const document = mergeDocuments(start, row.document, origin);
  if (isSameJson(document, origin)) return adopted;
  const sequence = isStandIn(packet) ? sequenceOf(packet) + sequenceOf(pending.packet) : undefined;
  try {
    return await withPending(keys, { ...row, packet }, { ...theirs, document }, { origin, sequence });
  } catch (cause) {
    if (!(cause instanceof WalletError && cause.code === 'tooLarge')) throw cause;
    const notice = 'Your last change was dropped: another device changed this identity, and both do not fit.';
    return { ...adopted, notice };
  }
}

// Bringing identities onto this device, for recovery and for the user's other devices.
import { fromBase64Url } from '../../base/bytes.ts';
import { publicPart } from '../../base/crypto/jwk.ts';
import { WalletError } from '../../base/errors.ts';
import { validate } from '../../base/validate.ts';
import { isDidDht } from '../../protocols/did/dht/identifier.ts';
import { askRelays, isConclusive } from '../../protocols/did/dht/relays.ts';
import { readPacket, type SignedPacket, verifyPacket } from '../../protocols/did/dht/signed-packet.ts';
import { parseDocument } from '../../protocols/did/document-schema.ts';
import { isSameJson } from '../../protocols/did/merge.ts';
import type { IdentityContext } from './context.ts';
import { draftRow } from './creation.ts';
import { type Derivation, deriveDocument, didDhtAt } from './derivation.ts';
import { chooseEncryptionKey, heldKeyIds, importKeys, recoverKeys } from './identity-keys.ts';
import { cleanName } from './profile.ts';
import {
  isStandIn,
  latestPacket,
  STAND_IN_SEQUENCE,
  withDocument,
  withEdit,
  withPending,
  withPublished,
} from './revisions.ts';
import { normalizeServers, withServers } from './servers.ts';
import { type IdentitySnapshot, identitySnapshotSchema, SNAPSHOT_VERSION } from './snapshot.ts';
import type { IdentityRow } from './tables.ts';

export type LookUp =
  | { did: string; status: 'found'; packet: SignedPacket }
  | { did: string; status: 'notFound' }
  | { did: string; status: 'unreachable'; problem: string };

/** Asks the relays for the did:dht at an index. Stores nothing and publishes nothing. */
export async function lookUpIndex({ vault, resolver }: IdentityContext, index: number): Promise<LookUp> {
  const did = await didDhtAt(vault, index);
  const answers = await askRelays(await resolver.relays.get(), did);
  if (answers.packet) return { did, status: 'found', packet: answers.packet };
  if (isConclusive(answers)) return { did, status: 'notFound' };
  return { did, status: 'unreachable', problem: answers.problems.join(' ') };
}

async function adoptIndex(
  { store, vault }: IdentityContext,
  derivationIndex: number,
  name: string,
  complete: (row: IdentityRow) => Promise<IdentityRow>,
  kind: Partial<Derivation> = {},
): Promise<IdentityRow> {
  const derived = await deriveDocument(vault, derivationIndex, kind);
  return store.upsert(derived.document.id, async (existing) =>
    complete(existing ?? (await draftRow(vault.keys, derived, { name, servers: [], derivationIndex }))),
  );
}

/** A did:jwk, did:key or did:ion, whose document follows from its keys. */
export function adoptSingleKey(
  context: IdentityContext,
  derivation: Derivation,
  name: string,
): Promise<IdentityRow> {
  return adoptIndex(context, derivation.index, name, async (row) => row, derivation);
}

/** Undefined when the relays have no such document. Throws when they could not tell. */
export async function adoptPublished(
  context: IdentityContext,
  index: number,
  name: string,
): Promise<IdentityRow | undefined> {
  const found = await lookUpIndex(context, index);
  if (found.status === 'unreachable') throw new WalletError('unavailable', found.problem);
  if (found.status === 'notFound') return undefined;
  return adoptIndex(context, index, name, async (row) => ({
    ...(await withPublished(context.vault.keys, row, found.packet)),
    publishedAt: Date.now(),
  }));
}

/** Stores a stand-in for a document that has faded, so that the servers accept the identity again. */
export async function adoptFaded(
  context: IdentityContext,
  index: number,
  name: string,
  servers: string[],
): Promise<IdentityRow> {
  const { keys } = context.vault;
  const row = await adoptIndex(context, index, name, async (current) => {
    const document = withServers(current.document, normalizeServers(servers));
    const latest = latestPacket(current);
    if (!latest) return withPending(keys, current, { document }, { sequence: STAND_IN_SEQUENCE });
    return isStandIn(latest) ? withEdit(keys, current, document) : current;
  });
  context.publisher.publishSoon(row.did);
  return row;
}

export async function takeSnapshot(
  { store, vault }: IdentityContext,
  did: string,
): Promise<IdentitySnapshot> {
  const row = await store.require(did);
  const ids = row.derivationIndex === undefined ? await heldKeyIds(vault.keys, row) : [];
  const keys = await Promise.all(ids.map((id) => vault.keys.exportKey(id)));
  const privateKeys = keys.map((key) => ({ ...publicPart(key), d: key.d }));
  const json = JSON.parse(JSON.stringify({ ...row, version: SNAPSHOT_VERSION, privateKeys }));
  return validate(identitySnapshotSchema, json, 'The identity');
}

async function withPacketsOf(
  { vault }: IdentityContext,
  row: IdentityRow,
  { did, packet, pending }: IdentitySnapshot,
): Promise<IdentityRow> {
  const verified = (text: string): Promise<SignedPacket> => verifyPacket(did, fromBase64Url(text));
  const next = packet ? await withPublished(vault.keys, row, await verified(packet)) : row;
  // The device that made an edit publishes it. We take it over only when we have nothing better.
  const latest = latestPacket(row);
  if (!pending || (latest && (!isStandIn(latest) || isStandIn(pending.packet)))) return next;
  const { document } = await readPacket(did, await verified(pending.packet));
  const origin = parseDocument(pending.origin, did);
  return { ...withDocument(next, document), pending: { packet: pending.packet, origin, replaces: [] } };
}

/** Adds or updates. The name and picture are taken as given; of two did:dht documents, the newer stays. */
export async function applySnapshot(context: IdentityContext, json: unknown): Promise<IdentityRow> {
  const { store, vault, publisher } = context;
  if (Number((json as { version?: unknown } | null)?.version) > SNAPSHOT_VERSION) {
    throw new WalletError(
      'invalidRequest',
      'This identity was saved by a newer Bearer Wallet. Update first.',
    );
  }
  const snapshot = validate(identitySnapshotSchema, json, 'The saved identity');
  const { did, picture, createdAt, derivationIndex } = snapshot;
  const document = parseDocument(snapshot.document, did);
  const servers = normalizeServers(snapshot.servers);
  await importKeys(vault.keys, snapshot.privateKeys);
  await recoverKeys(vault, document, derivationIndex);

  const before = await store.find(did);
  const row = await store.upsert(did, async (existing) => {
    const hasKey = await vault.keys.hasKey(snapshot.encryptionKey.keyId);
    const known = hasKey ? snapshot.encryptionKey : existing?.encryptionKey;
    const next = {
      ...(existing ?? { did, document, servers, derivationIndex }),
      name: cleanName(snapshot.name),
      picture,
      createdAt,
      addedKeys: Math.max(snapshot.addedKeys, existing?.addedKeys ?? 0),
      encryptionKey: known ?? (await chooseEncryptionKey(vault.keys, document)),
    };
    return isDidDht(did)
      ? withPacketsOf(context, next, snapshot)
      : withDocument({ ...next, servers }, document);
  });
  const publicPartOf = (of?: IdentityRow): unknown => [of?.packet, of?.pending?.packet, of?.document];
  if (!isSameJson(publicPartOf(before), publicPartOf(row))) publisher.publishSoon(did);
  return row;
}

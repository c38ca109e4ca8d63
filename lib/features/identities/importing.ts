import { isSigningCurve } from '../../base/crypto/jwk.ts';
import { createMemoryKeyManager, type KeyManager } from '../../base/crypto/key-manager.ts';
import { WalletError } from '../../base/errors.ts';
import type { PortableDid } from '../../protocols/did/bearer-did.ts';
import { compareDocuments, type Difference } from '../../protocols/did/compare.ts';
import { identityKeyOf, isDidDht } from '../../protocols/did/dht/identifier.ts';
import { askRelays } from '../../protocols/did/dht/relays.ts';
import { readPacket, type SignedPacket } from '../../protocols/did/dht/signed-packet.ts';
import { listsKey, readIdentityFile } from '../../protocols/did/portable-did.ts';
import { isSameKey } from '../../protocols/did/public-keys.ts';
import { isSelfDescribing } from '../../protocols/did/resolver.ts';
import type { DidDocument } from '../../protocols/did/types.ts';
import type { IdentityContext } from './context.ts';
import { draftRow } from './creation.ts';
import { importKeys, publicKeysOf } from './identity-keys.ts';
import { STAND_IN_SEQUENCE, withEdit, withPending } from './revisions.ts';
import { serversOf } from './servers.ts';
import type { IdentityRow } from './tables.ts';

/** What the world has for the DID. With neither a document nor a problem, nothing is published. */
interface Published {
  document?: DidDocument;
  packet?: SignedPacket;
  problem?: string;
}

export interface ImportPreview {
  did: string;
  name?: string;
  isPublished: boolean;
  /** Why the published document could not be read. */
  problem?: string;
  /** `ours` is the file's. */
  differences: Difference[];
  /** Keys of the file's document whose private part the file lacks. */
  missingKeys: number;
  servers: string[];
}

export interface ImportOptions {
  text: string;
  name: string;
  /** Needed where the two documents differ. */
  keep?: 'file' | 'published';
}

const invalid = (message: string): WalletError => new WalletError('invalidRequest', message);
const DEACTIVATED = 'This identity has been deactivated, so it cannot be used again.';

function requireControl({ uri, privateKeys }: PortableDid, document: DidDocument, whose: string): void {
  if (isDidDht(uri) && !privateKeys.some((key) => isSameKey(key, identityKeyOf(uri)))) {
    throw invalid('The file lacks the private key that this did:dht is made from.');
  }
  if (!privateKeys.some((key) => isSigningCurve(key.crv) && listsKey(document, key))) {
    throw invalid(`None of the file's private keys can sign for ${whose}.`);
  }
}

async function readPublished({ resolver }: IdentityContext, did: string): Promise<Published> {
  if (isDidDht(did)) {
    const { packet, problems } = await askRelays(await resolver.relays.get(), did, { fresh: true });
    if (!packet) return { problem: problems.join(' ') || undefined };
    const content = await readPacket(did, packet).catch((error: unknown) => {
      if (error instanceof WalletError) return error.message;
      throw error;
    });
    if (typeof content === 'string') return { packet, problem: content };
    if (content.deactivated) throw invalid(DEACTIVATED);
    return { packet, document: content.document };
  }
  const { didDocument, didDocumentMetadata, didResolutionMetadata } = await resolver.resolve(did, {
    fresh: true,
  });
  if (didDocumentMetadata.deactivated) throw invalid(DEACTIVATED);
  if (!didDocument && isSelfDescribing(did)) throw invalid(didResolutionMetadata.errorMessage ?? '');
  return { document: didDocument ?? undefined, problem: didResolutionMetadata.errorMessage };
}

async function examine(context: IdentityContext, text: string) {
  const file = readIdentityFile(text);
  const existing = await context.store.find(file.uri);
  if (existing) throw invalid(`This identity is in the wallet already, as ${existing.name}.`);
  requireControl(file, file.document, 'its document');
  const published = await readPublished(context, file.uri);
  // The DID itself gives the document of a did:jwk, did:key or did:ion, whatever the file says.
  const document = (isSelfDescribing(file.uri) && published.document) || file.document;
  requireControl(file, document, 'this DID');
  const differences = published.document ? compareDocuments(document, published.document) : [];
  return { file: { ...file, document }, published, differences };
}

export async function previewImport(context: IdentityContext, text: string): Promise<ImportPreview> {
  const { file, published, differences } = await examine(context, text);
  const missing = publicKeysOf(file.document).filter(
    (key) => !file.privateKeys.some((it) => isSameKey(it, key)),
  );
  return {
    did: file.uri,
    name: file.name,
    isPublished: published.document !== undefined,
    problem: published.problem,
    differences,
    missingKeys: missing.length,
    servers: serversOf(published.document ?? file.document),
  };
}

/** Numbered as it was when it was exported, so that it cannot bury a later document that we did not get. */
function sequenceFor({ metadata }: PortableDid, { problem }: Published): bigint | undefined {
  const version = Number(metadata.versionId);
  if (Number.isInteger(version) && version > 0 && version <= Date.now() / 1000 + 1) return BigInt(version);
  return problem ? STAND_IN_SEQUENCE : undefined;
}

function withPackets(
  keys: KeyManager,
  row: IdentityRow,
  file: PortableDid,
  published: Published,
): Promise<IdentityRow> {
  const { packet, document } = published;
  if (packet && document) return withEdit(keys, { ...row, document, packet }, row.document);
  const types = [file.metadata.types].flat().filter((type): type is number => Number.isInteger(type));
  // A packet that cannot be read is of use to nobody, so the file's document goes over it.
  const sequence = packet ? undefined : sequenceFor(file, published);
  return withPending(keys, { ...row, packet }, { document: row.document, types }, { sequence });
}

/** `servers` are for an identity whose document cannot list any. */
export async function importIdentity(
  context: IdentityContext,
  { text, name, keep, servers }: ImportOptions & { servers: string[] },
): Promise<IdentityRow> {
  const { store, vault, publisher } = context;
  const { file, published, differences } = await examine(context, text);
  if (differences.length > 0 && !keep) {
    throw invalid("The published document differs from the file's. Choose the file again to compare them.");
  }
  const keepsFile = differences.length > 0 && keep === 'file';
  const document = (!keepsFile && published.document) || file.document;
  requireControl(file, document, 'the published document');
  const row = await store.upsert(file.uri, async (existing) => {
    if (existing) return existing;
    // Apart from the vault at first, so that a refused import leaves no key in it.
    const staged = createMemoryKeyManager();
    const draft = await draftRow(staged, { document, keys: file.privateKeys }, { name, servers });
    const complete = isDidDht(file.uri) ? await withPackets(staged, draft, file, published) : draft;
    await importKeys(vault.keys, [...file.privateKeys, await staged.exportKey(draft.encryptionKey.keyId)]);
    return complete;
  });
  publisher.publishSoon(row.did);
  return row;
}

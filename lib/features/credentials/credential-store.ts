// The credentials that the user holds.

import * as v from 'valibot';
import { sha256, toBase64Url } from '../../base/bytes.ts';
import type { PrivateJwk } from '../../base/crypto/jwk.ts';
import { WalletError } from '../../base/errors.ts';
import { type Credential, decodeCredential } from '../../protocols/credentials/credential.ts';
import { describeCredential } from '../../protocols/credentials/describe.ts';
import { findAnchor } from '../../protocols/credentials/issuers/anchors.ts';
import type { DidResolver } from '../../protocols/did/types.ts';
import type { Changes } from '../../runtime/changes.ts';
import type { Platform } from '../../runtime/platform/types.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import type { PrivateRecords } from '../replica/types.ts';
import {
  type Copy,
  copiesOf,
  DISPLAY,
  type Display,
  ENTRY,
  type Entry,
  fitsFirstRelease,
  LARGEST_BATCH,
  MOST_COPIES,
} from './entry.ts';
import { createHistory } from './history.ts';
import { keyFor } from './holder-keys.ts';
import type { CredentialSettings } from './tables.ts';
import { createTrustAnchors } from './trust.ts';
import type { CredentialCard, Validity } from './types.ts';
import { examine, isUsable, validityAfter, validityByDates } from './validity.ts';

export interface CredentialStoreDependencies {
  db: CredentialSettings;
  privateRecords: PrivateRecords;
  resolver: DidResolver;
  platform: Platform;
  changes: Changes;
  tasks: Tasks;
}

export interface Held {
  credential: Credential;
  card: CredentialCard;
}

/** What an issuer gave: copies of one credential, in any order, and the keys that were made for them. */
export interface Batch {
  copies: Credential[];
  keys?: PrivateJwk[];
  display?: Display;
  source?: string;
}

/** A prompt shows the first copy, so every other must say just the same. */
function firstOf(copies: Credential[]): Credential {
  const [first] = copies;
  if (!first) throw new WalletError('invalidRequest', 'The issuer gave no credential.');
  if (copies.length > MOST_COPIES || copies.reduce((sum, { jwt }) => sum + jwt.length, 0) > LARGEST_BATCH) {
    throw new WalletError('tooLarge', `A batch may have at most ${MOST_COPIES} copies and 1 MB.`);
  }
  const contentOf = (copy: Credential): string => {
    const facts = describeCredential(copy).facts.map((fact) => JSON.stringify(fact));
    return JSON.stringify([copy.format, copy.issuer, copy.types, facts.sort()]);
  };
  if (new Set(copies.map(contentOf)).size > 1) {
    throw new WalletError('invalidRequest', 'The copies of the credential do not say the same.');
  }
  return first;
}

/** An SD-JWT need not name an identity: its key, or holding it, is what makes it the user's. */
export const namesNoIdentity = ({ format, subject }: Credential): boolean =>
  format === 'dc+sd-jwt' && !subject?.startsWith('did:');

/** Without the signature, of which ECDSA allows two for the same credential. */
const idOf = async ({ signed }: Credential): Promise<string> => toBase64Url(await sha256(signed.signedBytes));

const validityKey = (id: string): string => `credential.validity.${id}`;

export function createCredentialStore({
  db,
  privateRecords,
  resolver,
  platform,
  changes,
  tasks,
}: CredentialStoreDependencies) {
  const records = privateRecords.collection('credentials', ENTRY);
  const history = createHistory({ privateRecords, changes });
  const anchors = createTrustAnchors({ db, changes });
  const checks = new Map<string, Promise<Validity>>();
  records.onChange(() => changes.emit('credential'));

  async function open(did: string, id: string, entry: Entry): Promise<Held> {
    const { addedAt, source } = entry;
    const copies = copiesOf(entry);
    const [{ jwt, key }] = copies;
    const credential = decodeCredential(jwt);
    const known = validityByDates(credential) ?? (await platform.session.get<Validity>(validityKey(id)));
    const validity = known ?? { state: 'unchecked' };
    const description = describeCredential(credential);
    const display = entry.version === 2 ? entry.display : undefined;
    const card: CredentialCard = {
      ...description,
      title: display?.name ?? description.title,
      issuerName: description.issuerName ?? display?.issuerName,
      id,
      jwt,
      did,
      addedAt,
      source,
      display,
      validity,
      format: credential.format,
      copies: copies.length,
      hasOwnKey: key !== undefined,
      trustedAs: (await findAnchor(credential, await anchors.list()))?.name,
      usable: isUsable(validity),
    };
    return { credential, card };
  }

  async function entryOf(did: string, id: string): Promise<Entry> {
    const entry = await records.get(did, id);
    if (!entry) throw new WalletError('invalidRequest', 'That credential is no longer in the wallet.');
    return entry;
  }

  async function recheck({ credential, card }: Held): Promise<Validity> {
    const found =
      validityByDates(credential) ??
      (await examine(credential, { resolver, tasks }, card.source).catch((error: unknown) => {
        tasks.report('check a credential', error);
        return validityAfter(error);
      }));
    // An issuer that is down does not bring a revoked credential back.
    const validity = found.state === 'unchecked' && !card.usable ? card.validity : found;
    await platform.session.set(validityKey(card.id), validity);
    if (validity.state !== card.validity.state) changes.emit('credential');
    return validity;
  }

  /** Throws, naming the cause, unless the credential is about `did` and good now. Stores nothing. */
  async function accept(
    did: string,
    credential: Credential,
    source?: string,
    keys: PrivateJwk[] = [],
  ): Promise<Validity> {
    if (!keyFor(credential, keys) && !namesNoIdentity(credential) && credential.subject !== did) {
      throw new WalletError('invalidRequest', 'The credential is about someone else, not this identity.');
    }
    const validity = await examine(credential, { resolver, tasks }, source);
    if (!isUsable(validity)) throw new WalletError('invalidRequest', validity.problem ?? validity.state);
    return validity;
  }

  /** Checks every copy, and keeps all of them or none. Safe to repeat. */
  async function addBatch(did: string, batch: Batch): Promise<{ id: string; isNew: boolean }> {
    const { keys = [], display, source } = batch;
    const first = firstOf(batch.copies);
    const others = batch.copies.slice(1);
    const validity = await accept(did, first, source, keys);
    for (const other of others) await accept(did, other, source, keys);
    const id = await idOf(first);
    const isNew = !(await records.get(did, id));
    if (isNew || validity.state === 'valid') await platform.session.set(validityKey(id), validity);
    if (!isNew) return { id, isNew };
    const copyOf = (copy: Credential): Copy => ({ jwt: copy.jwt, key: keyFor(copy, keys) });
    const common = { addedAt: Date.now(), source };
    const entry: Entry =
      others.length === 0 && !display && fitsFirstRelease(first)
        ? { version: 1, jwt: first.jwt, ...common }
        : {
            version: 2,
            copies: [copyOf(first), ...others.map(copyOf)],
            display: display && v.parse(DISPLAY, display),
            ...common,
          };
    await records.put(did, id, entry);
    return { id, isNew };
  }

  return {
    history,
    anchors,
    addBatch,
    add: (did: string, credential: Credential, source?: string) =>
      addBatch(did, { copies: [credential], source }),
    get: async (did: string, id: string): Promise<Held> => open(did, id, await entryOf(did, id)),
    /** With their private keys, which must not reach a page. */
    copies: async (did: string, id: string) => copiesOf(await entryOf(did, id)),

    /** Notes in their histories that these credentials go, whole, to `recipient`. */
    async recordShared(did: string, ids: string[], recipient: string): Promise<void> {
      for (const id of new Set(ids)) await history.add(did, { credentialId: id, recipient, copy: 0 });
    },

    accept,

    /** Newest first. It contacts nobody. */
    async list(did: string): Promise<Held[]> {
      const held = await Promise.all(
        (await records.list(did)).map(({ key, value }) => open(did, key, value)),
      );
      return held.sort((a, b) => b.card.addedAt - a.card.addedAt);
    },

    /** Asks the issuer again. Callers at the same moment share one request. */
    check(held: Held): Promise<Validity> {
      const { id } = held.card;
      const running = checks.get(id) ?? recheck(held).finally(() => checks.delete(id));
      checks.set(id, running);
      return running;
    },

    async remove(did: string, id: string): Promise<void> {
      await records.delete(did, id);
      await history.clear(did, id);
      await platform.session.remove(validityKey(id));
    },
  };
}

export type CredentialStore = ReturnType<typeof createCredentialStore>;

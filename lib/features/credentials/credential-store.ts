// The credentials that the user holds.

import * as v from 'valibot';
import { sha256, toBase64Url } from '../../base/bytes.ts';
import { WalletError } from '../../base/errors.ts';
import { type Credential, decodeCredential } from '../../protocols/credentials/credential.ts';
import { describeCredential } from '../../protocols/credentials/describe.ts';
import type { DidResolver } from '../../protocols/did/types.ts';
import type { Changes } from '../../runtime/changes.ts';
import type { Platform } from '../../runtime/platform/types.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import type { PrivateRecords } from '../replica/types.ts';
import type { CredentialCard, Validity } from './types.ts';
import { examine, isUsable, validityAfter, validityByDates } from './validity.ts';

export interface CredentialStoreDependencies {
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

const STORED = v.object({
  version: v.literal(1),
  jwt: v.string(),
  addedAt: v.number(),
  source: v.optional(v.string()),
});

type Stored = v.InferOutput<typeof STORED>;

/** Without the signature, of which ECDSA allows two for the same credential. */
const idOf = async ({ signed }: Credential): Promise<string> => toBase64Url(await sha256(signed.signedBytes));

const validityKey = (id: string): string => `credential.validity.${id}`;

export function createCredentialStore({
  privateRecords,
  resolver,
  platform,
  changes,
  tasks,
}: CredentialStoreDependencies) {
  const records = privateRecords.collection('credentials', STORED);
  const checks = new Map<string, Promise<Validity>>();
  records.onChange(() => changes.emit('credential'));

  async function open(did: string, id: string, { jwt, addedAt, source }: Stored): Promise<Held> {
    const credential = decodeCredential(jwt);
    const known = validityByDates(credential) ?? (await platform.session.get<Validity>(validityKey(id)));
    const validity = known ?? { state: 'unchecked' };
    const card = { ...describeCredential(credential), id, jwt, did, addedAt, source };
    return { credential, card: { ...card, validity, usable: isUsable(validity) } };
  }

  async function get(did: string, id: string): Promise<Held> {
    const stored = await records.get(did, id);
    if (!stored) throw new WalletError('invalidRequest', 'That credential is no longer in the wallet.');
    return open(did, id, stored);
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
  async function accept(did: string, credential: Credential, source?: string): Promise<Validity> {
    if (credential.subject !== did) {
      throw new WalletError('invalidRequest', 'The credential is about someone else, not this identity.');
    }
    const validity = await examine(credential, { resolver, tasks }, source);
    if (!isUsable(validity)) throw new WalletError('invalidRequest', validity.problem ?? validity.state);
    return validity;
  }

  return {
    get,
    accept,

    /** Newest first. It contacts nobody. */
    async list(did: string): Promise<Held[]> {
      const held = await Promise.all(
        (await records.list(did)).map(({ key, value }) => open(did, key, value)),
      );
      return held.sort((a, b) => b.card.addedAt - a.card.addedAt);
    },

    /** Safe to repeat. */
    async add(did: string, credential: Credential, source?: string): Promise<{ id: string; isNew: boolean }> {
      const validity = await accept(did, credential, source);
      const id = await idOf(credential);
      const isNew = !(await records.get(did, id));
      if (isNew || validity.state === 'valid') await platform.session.set(validityKey(id), validity);
      if (isNew) await records.put(did, id, { version: 1, jwt: credential.jwt, addedAt: Date.now(), source });
      return { id, isNew };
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
      await platform.session.remove(validityKey(id));
    },
  };
}

export type CredentialStore = ReturnType<typeof createCredentialStore>;

// Fetches the credentials of an accepted offer. Each step is stored before the next, so a stop loses nothing.
import { guardForOrigin } from '../../../base/addresses.ts';
import { explain, hasCode, WalletError } from '../../../base/errors.ts';
import { DAY, SECOND } from '../../../base/time.ts';
import { decodeCredential } from '../../../protocols/credentials/credential.ts';
import { createIssuerClient, type IssuerClient } from '../../../protocols/credentials/openid4vci/client.ts';
import {
  type HolderKey,
  type Outcome,
  requestCredential,
  requestDeferred,
  TokenExpired,
} from '../../../protocols/credentials/openid4vci/credential-request.ts';
import { CLIENT_ID, refresh, type Token } from '../../../protocols/credentials/openid4vci/tokens.ts';
import type { Tasks } from '../../../runtime/tasks.ts';
import type { IdentityDirectory } from '../../identities/types.ts';
import type { CredentialStore } from '../credential-store.ts';
import { createHolderKey, holderSigner } from '../holder-keys.ts';
import { isOpen } from './reading.ts';
import type { Issuance, Item } from './types.ts';

const COPIES_WANTED = 10;
const LONGEST_WAIT = 90 * DAY;
const RETRY_SECONDS = 30;
const LONGEST_PAUSE = DAY / SECOND;

export interface Collector {
  identities: Pick<IdentityDirectory, 'signer'>;
  tasks: Tasks;
  credentialStore: CredentialStore;
  save(issuance: Issuance): Promise<void>;
}

export const clientOf = ({ source, dpopKey }: Issuance): IssuerClient =>
  createIssuerClient(guardForOrigin(source), dpopKey);

async function holderKeysOf(
  { identities, save }: Collector,
  issuance: Issuance,
  item: Item,
): Promise<HolderKey[]> {
  const { binding } = item;
  if (!binding || binding === 'none') return [];
  if (binding === 'did') return [{ signer: await identities.signer(issuance.did, 'authentication') }];
  const length = Math.min(issuance.metadata.issuer.batch_credential_issuance?.batch_size ?? 1, COPIES_WANTED);
  item.keys ??= Array.from({ length }, () => createHolderKey(binding));
  await save(issuance);
  return Promise.all(item.keys.map(async (jwk) => ({ jwk, signer: await holderSigner(jwk) })));
}

async function ask(collector: Collector, issuance: Issuance, item: Item): Promise<Outcome> {
  const client = clientOf(issuance);
  const clientId = issuance.signIn && CLIENT_ID;
  async function withToken(token: Token): Promise<Outcome> {
    const session = { client, clientId, token, issuer: issuance.metadata.issuer };
    return item.transactionId
      ? requestDeferred(session, item.transactionId)
      : requestCredential(session, item.configurationId, await holderKeysOf(collector, issuance, item));
  }
  const token = issuance.token as Token;
  return withToken(token).catch(async (error: unknown) => {
    if (!(error instanceof TokenExpired && token.refresh_token)) throw error;
    issuance.token = await refresh(client, issuance.metadata, token, clientId);
    await collector.save(issuance);
    return withToken(issuance.token);
  });
}

/** Resolves the seconds to wait, if the issuer is not ready. */
async function collectOne(collector: Collector, issuance: Issuance, item: Item): Promise<number | undefined> {
  if (!item.copies) {
    const outcome = await ask(collector, issuance, item);
    if ('transactionId' in outcome) {
      item.transactionId = outcome.transactionId;
      if (Date.now() < issuance.startedAt + LONGEST_WAIT) return outcome.interval;
      throw new WalletError('rejected', 'The issuer has not answered in 90 days.');
    }
    item.copies = outcome.copies;
    await collector.save(issuance);
  }
  const { keys, display } = item;
  const copies = item.copies.map((copy) => decodeCredential(copy));
  await collector.credentialStore.addBatch(issuance.did, { copies, keys, display, source: issuance.source });
  Object.assign(item, { isKept: true, keys: undefined, copies: undefined });
  return undefined;
}

/** Takes each open credential as far as it goes now, and notes when to try again. It changes `issuance`. */
export async function collect(collector: Collector, issuance: Issuance): Promise<void> {
  issuance.problem = undefined;
  const pauses: number[] = [];
  for (const item of issuance.items.filter(isOpen)) {
    try {
      pauses.push((await collectOne(collector, issuance, item)) ?? 0);
    } catch (error) {
      collector.tasks.report('fetch an offered credential', error);
      const mayPass = !(error instanceof WalletError) || hasCode(error, 'unavailable', 'locked');
      if (mayPass) issuance.problem = explain(error);
      else item.failure = explain(error);
      pauses.push(mayPass ? RETRY_SECONDS : 0);
    }
    issuance.askAgainAt = Date.now() + Math.min(Math.max(1, ...pauses), LONGEST_PAUSE) * SECOND;
    await collector.save(issuance);
  }
}

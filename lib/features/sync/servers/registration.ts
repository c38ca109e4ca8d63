import { hex } from '@scure/base';
import * as v from 'valibot';
import { sha256, utf8Text } from '../../../base/bytes.ts';
import { WalletError } from '../../../base/errors.ts';
import { type RequestOptions, readBytes, readJson, request } from '../../../base/http.ts';
import { hostOf } from '../../../protocols/dwn/wire/json-rpc.ts';
import { expectedTries, solveChallenge } from '../../../protocols/dwn/wire/proof-of-work.ts';
import { readServerInfo, type ServerInfo } from '../../../protocols/dwn/wire/server-info.ts';
import { rateLimitOf } from '../../../protocols/dwn/wire/server-refusal.ts';
import type { SyncContext } from '../context.ts';
import { createInvitations } from './invitations.ts';

const TERMS = 'terms-of-service';
const PROOF_OF_WORK = 'proof-of-work-sha256-v0';
const TERMS_LIMIT = 500_000;
/** Sixteen times the stock server's default. More would outlast the challenge, which lives for ten minutes. */
const MOST_TRIES = 2 ** 28;

const Challenge = v.object({
  challengeNonce: v.pipe(v.string(), v.maxLength(256)),
  maximumAllowedHashValue: v.pipe(v.string(), v.regex(/^[0-9a-f]{64}$/i)),
});

export class TermsNotAccepted extends WalletError {
  constructor(server: string) {
    super('forbidden', `${hostOf(server)} has terms that you have not accepted yet.`);
  }
}

async function ask(server: string, path: string, options: RequestOptions): Promise<Response> {
  const response = await request(`${server}/registration${path}`, options);
  if (response.status === 429) throw rateLimitOf(hostOf(server), response);
  return response;
}

export async function readTerms(
  server: string,
  info: ServerInfo,
  signal: AbortSignal,
): Promise<{ text: string; hash: string } | undefined> {
  if (!info.registrationRequirements.includes(TERMS)) return undefined;
  const response = await ask(server, '/terms-of-service', { signal });
  if (!response.ok) {
    throw new WalletError(
      'unavailable',
      `${hostOf(server)} did not show its terms (HTTP ${response.status}).`,
    );
  }
  const bytes = await readBytes(response, TERMS_LIMIT);
  return { text: utf8Text(bytes), hash: hex.encode(await sha256(bytes)) };
}

export type Registrar = ReturnType<typeof createRegistrar>;

/** Registers identities with servers that ask for it. */
export function createRegistrar(context: SyncContext) {
  const { db, changed, identities, tasks } = context;
  const invitations = createInvitations(context);
  const acceptedTerms = db.setting['sync.terms'].for;
  const underWay = new Map<string, { done: Promise<void>; progress?: number; cancel(): void }>();
  const keyOf = (did: string, server: string): string => `${did} ${server}`;

  async function enrol(did: string, server: string, signal: AbortSignal): Promise<void> {
    const host = hostOf(server);
    const info = await readServerInfo(server, { signal });
    if (info.private) {
      await invitations.join(did, server, signal);
      // Its relay has refused the document until now.
      if (info.didRelay) void tasks.run('publish an identity', () => identities.publishNow(did));
      if (info.registrationRequirements.length === 0) return;
    }
    const terms = await readTerms(server, info, signal);
    if (terms && terms.hash !== (await acceptedTerms(server).get())) throw new TermsNotAccepted(server);
    const requirements = info.registrationRequirements;
    if (
      !requirements.includes(PROOF_OF_WORK) ||
      requirements.some((name) => name !== TERMS && name !== PROOF_OF_WORK)
    ) {
      throw new WalletError(
        'forbidden',
        `${host} has no registration that this wallet can do. Ask its operator to admit this identity.`,
      );
    }
    const offer = await readJson(await ask(server, '/proof-of-work', { signal }));
    if (!v.is(Challenge, offer) || expectedTries(offer) > MOST_TRIES) {
      throw new WalletError(
        'unavailable',
        `${host} set a registration puzzle that cannot be solved in time.`,
      );
    }
    const registrationData = { did, termsOfServiceHash: terms?.hash };
    const responseNonce = await solveChallenge(offer, JSON.stringify(registrationData), {
      signal,
      onProgress(progress) {
        Object.assign(underWay.get(keyOf(did, server)) ?? {}, { progress });
        changed();
      },
    });
    const response = await ask(server, '', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({
        registrationData,
        proofOfWork: { challengeNonce: offer.challengeNonce, responseNonce },
      }),
      signal,
    });
    if (response.ok) return;
    const detail = utf8Text(await readBytes(response)).slice(0, 300);
    throw new WalletError(
      'unavailable',
      `${host} refused the registration (HTTP ${response.status} ${detail}).`,
    );
  }

  return {
    invitations,
    /** The user's consent holds for all their identities, until the terms change. */
    acceptTerms: (server: string, hash: string) => acceptedTerms(server).set(hash),
    /** From 0 to 1, while a server's puzzle is being solved. */
    progress: (did: string, server: string) => underWay.get(keyOf(did, server))?.progress,
    cancel: (did: string, server: string) => underWay.get(keyOf(did, server))?.cancel(),

    register(did: string, server: string, signal: AbortSignal): Promise<void> {
      const key = keyOf(did, server);
      const present = underWay.get(key);
      if (present) return present.done;
      const own = new AbortController();
      const done = enrol(did, server, AbortSignal.any([signal, own.signal])).finally(() => {
        underWay.delete(key);
        changed();
      });
      const cancel = (): void => own.abort(new WalletError('rejected', 'The registration was cancelled.'));
      underWay.set(key, { done, cancel });
      return done;
    },
  };
}

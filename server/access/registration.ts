import { randomBytes } from 'node:crypto';
import * as v from 'valibot';
import { MINUTE } from '../../lib/base/time.ts';
import { bodyOf } from '../http/body.ts';
import type { ServerContext } from '../module.ts';
import type { Sql } from '../store/schema.ts';
import { addValue, countValues, FOREVER, getValue } from '../store/values.ts';
import { type Gate, isTenantName, sha256Hex } from './gate.ts';

const CHALLENGE_PERIOD = 10 * MINUTE;
/** About half a million tries. The published server asks for 32 times as many. */
const DEFAULT_MAX_HASH = '00001'.padEnd(64, 'F');
/** The work doubles with each so many registrations of the last half hour, up to a bound. */
const REGISTRATIONS_PER_DOUBLING = 100;
const MOST_DOUBLINGS = 7;
/** A challenge is set a little ahead, so that it still holds if others register while it is solved. */
const REGISTRATIONS_AHEAD = 20;
const USED_NONCES = 'nonce:';

const Registration = v.object({
  registrationData: v.object({
    did: v.custom<string>(isTenantName),
    termsOfServiceHash: v.optional(v.string()),
  }),
  proofOfWork: v.object({ challengeNonce: v.string(), responseNonce: v.string() }),
});

async function sharedSeed(db: Sql): Promise<string> {
  await addValue(db, 'challenge-seed', randomBytes(32).toString('hex'), FOREVER);
  return (await getValue(db, 'challenge-seed')) as string;
}

/** The published server's routes and error codes. A challenge follows from the clock, so any process takes it. */
export async function addRegistrationRoutes(
  { app, settings, database }: ServerContext,
  gate: Gate,
): Promise<void> {
  if (!settings.registration) return;
  const { terms, offersProofOfWork, maxHash = DEFAULT_MAX_HASH } = settings.registration;
  const db = database.writer;
  const seed = settings.registration.seed ?? (await sharedSeed(db));
  const challenge = (offset: number): string =>
    sha256Hex(`${seed}${Math.floor(Date.now() / CHALLENGE_PERIOD) + offset}${seed}`);

  async function largestHash(ahead: number): Promise<bigint> {
    const doublings = Math.floor(((await countValues(db, USED_NONCES)) + ahead) / REGISTRATIONS_PER_DOUBLING);
    return BigInt(`0x${maxHash}`) >> BigInt(Math.min(doublings, MOST_DOUBLINGS));
  }

  async function faultOf({ registrationData, proofOfWork }: v.InferOutput<typeof Registration>) {
    const { challengeNonce, responseNonce } = proofOfWork;
    if ((registrationData.termsOfServiceHash ?? null) !== gate.termsHash) {
      return ['RegistrationManagerInvalidOrOutdatedTermsOfServiceHash', 'These are not the present terms.'];
    }
    if (!/^[0-9a-f]{64}$/i.test(responseNonce)) {
      return ['ProofOfWorkManagerInvalidResponseNonceFormat', 'The nonce must be 64 hexadecimal digits.'];
    }
    if (![-1, 0, 1].map(challenge).includes(challengeNonce)) {
      return ['ProofOfWorkManagerInvalidChallengeNonce', 'The challenge is unknown or has expired.'];
    }
    const hash = sha256Hex(challengeNonce + responseNonce + JSON.stringify(registrationData));
    if (BigInt(`0x${hash}`) > (await largestHash(0))) {
      return ['ProofOfWorkInsufficientSolutionNonce', 'The nonce does not solve the challenge.'];
    }
    const isNew = await addValue(db, USED_NONCES + responseNonce, '', 3 * CHALLENGE_PERIOD);
    return isNew ? undefined : ['ProofOfWorkManagerResponseNonceReused', 'The nonce was used before.'];
  }

  if (terms !== undefined) app.get('/registration/terms-of-service', (c) => c.text(terms));
  if (offersProofOfWork) {
    app.get('/registration/proof-of-work', async (c) => {
      const digits = (await largestHash(REGISTRATIONS_AHEAD)).toString(16).toUpperCase();
      return c.json({ challengeNonce: challenge(0), maximumAllowedHashValue: digits.padStart(64, '0') });
    });
  }
  app.post('/registration', async (c) => {
    // Not parsed into a copy: the proof covers the data's members in the order in which they were sent.
    const body = await bodyOf(c);
    if (!v.is(Registration, body)) {
      return c.json({ success: false, message: 'Send registrationData and proofOfWork.' }, 400);
    }
    const refusal = await gate.privateRefusal(body.registrationData.did);
    if (refusal) throw refusal;
    const [code, problem] = (await faultOf(body)) ?? [];
    if (code) return c.json({ code, message: `${code}: ${problem}` }, 400);
    const row = { did: body.registrationData.did, terms_hash: gate.termsHash };
    await db
      .insertInto('dwn_registrations')
      .values(row)
      .onConflict((conflict) => conflict.column('did').doUpdateSet(row))
      .execute();
    return c.json({ success: true });
  });
}

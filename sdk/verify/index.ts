/**
 * Checks, on an app's server, what `web5.did.sign` and `web5.vc.present` gave its page.
 *
 * @module bearer-wallet/verify
 */
import * as v from 'valibot';
import { guardForOrigin } from '../../lib/base/addresses.ts';
import { decodeJwt, type Jwt } from '../../lib/base/crypto/jws.ts';
import { WalletError } from '../../lib/base/errors.ts';
import { SECOND } from '../../lib/base/time.ts';
import { validate } from '../../lib/base/validate.ts';
import { decodeCredential } from '../../lib/protocols/credentials/credential.ts';
import { readDefinition } from '../../lib/protocols/credentials/exchange/definition.ts';
import { answeredBy, findCandidates } from '../../lib/protocols/credentials/exchange/match.ts';
import { fetchStatus } from '../../lib/protocols/credentials/status-list.ts';
import { type Lookups, verifyCredential } from '../../lib/protocols/credentials/verify.ts';
import { DEFAULT_RELAYS } from '../../lib/protocols/did/dht/relays.ts';
import { createResolver } from '../../lib/protocols/did/resolver.ts';
import { verifyDidSignature } from '../../lib/protocols/did/verify.ts';

/** What the token must have been made for. */
export interface VerifyOptions {
  /** The origin of your page, such as `https://app.example`. Take it from your settings, not the request. */
  origin: string;
  /** The value that your server gave the page. Accept each only once. */
  challenge: string;
  /** The did:dht relays to ask. By default the public pkarr relays. */
  relays?: string[];
}

/** The options of {@link verifyPresentation}. */
export interface PresentationOptions extends VerifyOptions {
  /** What the page asked for. Unless it names the issuers that you trust, check `issuer` yourself. */
  presentationDefinition: object;
}

/** Who signed. */
export interface SignIn {
  /** The user's DID. */
  did: string;
}

/** A credential whose signature, dates, subject and status are in order. */
export interface VerifiedCredential {
  /** As it was presented. */
  jwt: string;
  /** The DID that issued it. */
  issuer: string;
  /** Its types. */
  types: string[];
  /** What it says about the user. */
  claims: { [name: string]: unknown };
  /** The ids of the input descriptors that it answers. */
  descriptors: string[];
}

/** Who presented what. */
export interface Presentation extends SignIn {
  /** The credentials that answer the definition. */
  credentials: VerifiedCredential[];
}

const SIGN_IN_TYPE = 'web5-signin+jwt';
const LONGEST_TOKEN = 2_000_000;
const MOST_CREDENTIALS = 50;
const CLOCK_SKEW_SECONDS = 60;
const LONGEST_LIFE_SECONDS = 600;

const PROOF = v.object({
  iss: v.string(),
  aud: v.string(),
  nonce: v.string(),
  iat: v.number(),
  exp: v.number(),
});
const PRESENTATION = v.object({
  vp: v.object({ verifiableCredential: v.pipe(v.array(v.string()), v.maxLength(MOST_CREDENTIALS)) }),
});

const invalid = (message: string): WalletError => new WalletError('invalidRequest', message);

function readToken(jwt: unknown): Jwt {
  if (typeof jwt !== 'string') throw invalid('The token is not text.');
  if (jwt.length > LONGEST_TOKEN) throw new WalletError('tooLarge', 'A token may be at most 2 MB.');
  return decodeJwt(jwt.trim());
}

/** Resolves the signer, and the means to look up what it names. The cheap checks come before any look-up. */
async function verifyProof(token: Jwt, options: VerifyOptions): Promise<SignIn & { lookups: Lookups }> {
  const { challenge, relays = DEFAULT_RELAYS } = options;
  const origin = URL.canParse(options.origin) ? new URL(options.origin).origin : 'null';
  if (origin === 'null') throw new TypeError('origin must be like https://app.example.');
  if (!challenge) throw invalid('There is no challenge to compare the token with.');

  const { iss, aud, nonce, iat, exp } = validate(PROOF, token.claims, 'The token');
  const now = Date.now() / SECOND;
  if (aud !== origin) throw invalid('The token was made for another site.');
  if (nonce !== challenge) throw invalid('The token answers another challenge.');
  if (exp < now - CLOCK_SKEW_SECONDS) throw invalid('The token has expired.');
  if (iat > now + CLOCK_SKEW_SECONDS) throw invalid('The token is dated in the future.');
  if (exp - iat > LONGEST_LIFE_SECONDS) throw invalid('The token lasts longer than ten minutes.');

  // The token chooses which did:web and status list are fetched, so private addresses are refused.
  const lookups = { resolver: createResolver({ relays }), guard: guardForOrigin(origin) };
  const did = await verifyDidSignature(token, lookups.resolver, {
    purpose: 'authentication',
    guard: lookups.guard,
  });
  if (did !== iss) throw invalid('The token is not signed by the DID that it names.');
  return { did, lookups };
}

/** Resolves who signed in, or rejects with an error that names the cause. */
export async function verifySignIn(jwt: string, options: VerifyOptions): Promise<SignIn> {
  const token = readToken(jwt);
  if (token.header.typ !== SIGN_IN_TYPE) throw invalid('This is not a sign-in token.');
  return { did: (await verifyProof(token, options)).did };
}

/** Resolves who presented which credentials, or rejects with an error that names the cause. */
export async function verifyPresentation(jwt: string, options: PresentationOptions): Promise<Presentation> {
  const definition = readDefinition(options.presentationDefinition);
  const token = readToken(jwt);
  const { vp } = validate(PRESENTATION, token.claims, 'The presentation');
  const { did, lookups } = await verifyProof(token, options);
  // The presentation's own submission is only the holder's word, so the matching is done anew.
  const presented = vp.verifiableCredential.map((text) => ({ credential: decodeCredential(text) }));
  const candidates = findCandidates(definition, presented);
  if (!answeredBy(definition, candidates)) throw invalid('The credentials do not meet the definition.');

  const credentials: VerifiedCredential[] = [];
  for (const { held, fits } of candidates) {
    const { credential } = held;
    if (credential.subject !== did) throw invalid('A credential is not about the one who presents it.');
    await verifyCredential(credential, lookups);
    const status = await fetchStatus(credential, lookups);
    if (status !== 'valid') throw invalid(`A credential is ${status}.`);
    const { issuer, types, claims } = credential;
    credentials.push({ jwt: credential.jwt, issuer, types, claims, descriptors: fits });
  }
  return { did, credentials };
}

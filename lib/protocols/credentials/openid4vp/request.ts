// A presentation request of OpenID4VP 1.0, from a link or from the Digital Credentials API.
import * as v from 'valibot';
import { decodeJwt, type JsonObject, type Jwt } from '../../../base/crypto/jws.ts';
import { WalletError } from '../../../base/errors.ts';
import { abbreviate } from '../../../base/text.ts';
import { MINUTE, SECOND } from '../../../base/time.ts';
import { validate } from '../../../base/validate.ts';
import { isMap, member } from '../../forms/schema.ts';
import { seconds } from '../formats/limits.ts';
import { jsonOrText, requireSuccess, send, webAddress } from '../issuance/oauth.ts';
import { QUERY, type Query } from './dcql.ts';
import { chooseEncryption, type Encryption } from './response.ts';
import { identifyVerifier, splitClientId, type Verifier, type VerifierLookups } from './verifier.ts';

const LARGEST_REQUEST = 100_000;
const ANY_WALLET = 'https://self-issued.me/v2';
const CLOCK_SKEW = 5 * MINUTE;

const shortText = v.pipe(v.string(), v.nonEmpty('is empty'), v.maxLength(2000));
const REQUEST = v.object({
  client_id: v.optional(shortText),
  response_type: v.literal('vp_token'),
  response_mode: v.string(),
  response_uri: v.optional(webAddress),
  nonce: shortText,
  state: v.optional(shortText),
  dcql_query: QUERY,
  client_metadata: v.optional(v.unknown()),
  expected_origins: v.optional(v.array(v.string())),
  aud: v.optional(v.union([v.string(), v.array(v.string())])),
  exp: seconds,
  nbf: seconds,
});
type Fields = v.InferOutput<typeof REQUEST>;

/** A request that has been checked. It is JSON, so that it can wait for the user. */
export interface CheckedRequest {
  query: Query;
  nonce: string;
  state?: string;
  /** What the presentations are made out to. */
  audience: string;
  /** The origin that gets the answer. */
  recipient: string;
  /** Missing where the browser hands the answer to the page. */
  responseUri?: string;
  encryption?: Encryption;
  verifier: Verifier;
  /** The name that it gives itself, which nobody has checked. */
  name?: string;
  expiresAt?: number;
}

const refusal = (message: string): WalletError => new WalletError('invalidRequest', message);

export function requireUnexpired({ expiresAt = Infinity }: Pick<CheckedRequest, 'expiresAt'>): void {
  if (expiresAt <= Date.now()) throw refusal('The request has expired. Get a new one from the site.');
}

function readObject(text: string): { claims: JsonObject; signed?: Jwt } {
  if (text.length > LARGEST_REQUEST) throw new WalletError('tooLarge', 'The request is larger than 100 KB.');
  // An unsigned request object has an empty signature, which a reader of signed ones refuses.
  const [, unsigned] = /^([\w-]+\.[\w-]+)\.?$/.exec(text) ?? [];
  const jwt = decodeJwt(unsigned ? `${unsigned}.AA` : text);
  if (String(jwt.header.typ).replace('application/', '') !== 'oauth-authz-req+jwt') {
    throw refusal('This is a token of another type, not a request.');
  }
  return { claims: jwt.claims, signed: unsigned && jwt.header.alg === 'none' ? undefined : jwt };
}

function readFields(claims: JsonObject, modes: string[], ownAddress?: string): Fields {
  if (!claims.dcql_query && (claims.presentation_definition || claims.presentation_definition_uri)) {
    throw refusal('The request is for a draft of OpenID4VP. The wallet speaks version 1.0, with DCQL.');
  }
  if (claims.transaction_data !== undefined) {
    throw refusal('The request asks you to sign a transaction, which the wallet does not support.');
  }
  const fields = validate(REQUEST, claims, 'The request');
  if (!modes.includes(fields.response_mode)) {
    throw refusal(
      `The wallet cannot answer by “${abbreviate(fields.response_mode, 40)}”, only by ${modes.join(' or ')}.`,
    );
  }
  // Credo makes a request out to the address that it is served from.
  const isForUs = [fields.aud ?? ANY_WALLET]
    .flat()
    .some((name) => name === ANY_WALLET || name === ownAddress);
  if (!isForUs) throw refusal('The request is made out to another wallet.');
  if ((fields.nbf ?? 0) * SECOND > Date.now() + CLOCK_SKEW) throw refusal('The request is not valid yet.');
  requireUnexpired({ expiresAt: expiryOf(fields) });
  return fields;
}

const expiryOf = ({ exp }: Fields): number | undefined =>
  typeof exp === 'number' ? exp * SECOND : undefined;

function common(fields: Fields) {
  const { dcql_query: query, nonce, state, response_mode: mode, client_metadata: metadata } = fields;
  const name = member(metadata, 'client_name');
  return {
    query,
    nonce,
    state,
    encryption: mode.endsWith('.jwt') ? chooseEncryption(metadata) : undefined,
    name: typeof name === 'string' ? abbreviate(name, 80) : undefined,
    expiresAt: expiryOf(fields),
  };
}

async function fetchObject(address: string, { guard }: VerifierLookups): Promise<string> {
  const reply = await send(address, { guard, headers: { accept: 'application/oauth-authz-req+jwt' } });
  if (reply.status === 404 || reply.status === 410) {
    throw new WalletError(
      'rejected',
      'This request has expired, or was answered. Get a new one from the site.',
    );
  }
  requireSuccess(reply, 'The verifier');
  return reply.text.trim();
}

export async function fetchRequest(link: string, lookups: VerifierLookups): Promise<CheckedRequest> {
  const given = Object.fromEntries(URL.parse(link)?.searchParams ?? []);
  const text = given.request ?? (given.request_uri && (await fetchObject(given.request_uri, lookups)));
  const asJson = (name: string): unknown => given[name] && jsonOrText(given[name]);
  const { claims, signed } = text
    ? readObject(text)
    : {
        claims: { ...given, dcql_query: asJson('dcql_query'), client_metadata: asJson('client_metadata') },
        signed: undefined,
      };
  const fields = readFields(claims, ['direct_post', 'direct_post.jwt'], given.request_uri);
  const { client_id: clientId } = fields;
  if (!clientId) throw refusal('The request does not say who sent it.');
  if ((given.client_id ?? clientId) !== clientId)
    throw refusal('The link and its request name different senders.');
  const [prefix, name] = splitClientId(clientId);
  const answerTo = URL.parse(fields.response_uri ?? (prefix === 'redirect_uri' ? name : ''));
  if (!answerTo || !/^https?:$/.test(answerTo.protocol))
    throw refusal('The request does not say where to send the answer.');
  lookups.guard?.(answerTo);
  return {
    ...common(fields),
    verifier: await identifyVerifier(clientId, signed, answerTo, lookups),
    audience: clientId,
    recipient: answerTo.origin,
    responseUri: answerTo.href,
  };
}

/** For the Digital Credentials API. `origin` is the browser's word. */
export async function readBrowserRequest(
  { protocol, data }: { protocol: string; data: unknown },
  origin: string,
  lookups: VerifierLookups,
): Promise<CheckedRequest> {
  const modes = ['dc_api', 'dc_api.jwt'];
  const forOrigin = { audience: `origin:${origin}`, recipient: origin };
  if (protocol === 'openid4vp-v1-unsigned') {
    return {
      ...common(readFields(isMap(data) ? data : {}, modes)),
      ...forOrigin,
      verifier: { knownBy: 'address' },
    };
  }
  const { claims, signed } = readObject(String(member(data, 'request')));
  const fields = readFields(claims, modes);
  if (!fields.expected_origins?.includes(origin)) throw refusal('The request was signed for another site.');
  const verifier = await identifyVerifier(fields.client_id ?? '', signed, undefined, lookups);
  return { ...common(fields), ...forOrigin, verifier };
}

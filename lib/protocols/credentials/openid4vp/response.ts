import { CompactEncrypt, importJWK } from 'jose';
import * as v from 'valibot';
import type { AddressGuard } from '../../../base/addresses.ts';
import { utf8Bytes } from '../../../base/bytes.ts';
import { WalletError } from '../../../base/errors.ts';
import { listOf, member } from '../../forms/schema.ts';
import { requireSuccess, send } from '../issuance/oauth.ts';

const CIPHERS = ['A128GCM', 'A256GCM', 'A128CBC-HS256', 'A256CBC-HS512'];
const KEY = v.object({
  kty: v.picklist(['EC', 'OKP']),
  crv: v.picklist(['P-256', 'P-384', 'P-521', 'X25519']),
  x: v.string(),
  y: v.optional(v.string()),
  kid: v.optional(v.string()),
  use: v.optional(v.literal('enc')),
  alg: v.optional(v.picklist(['ECDH-ES', 'ECDH-ES+A128KW', 'ECDH-ES+A256KW']), 'ECDH-ES'),
});

export interface Encryption {
  key: v.InferOutput<typeof KEY>;
  cipher: string;
}

interface Addressee {
  nonce: string;
  state?: string;
  encryption?: Encryption;
}

/** For each id in the query, its presentations. */
export type VpToken = Record<string, string[]>;

export function chooseEncryption(clientMetadata: unknown): Encryption {
  const keys = listOf(member(member(clientMetadata, 'jwks'), 'keys')).map((key) => v.safeParse(KEY, key));
  const key = keys.find((parsed) => parsed.success)?.output;
  const offered = listOf(member(clientMetadata, 'encrypted_response_enc_values_supported') ?? ['A128GCM']);
  const cipher = CIPHERS.find((name) => offered.includes(name));
  if (key && cipher) return { key, cipher };
  throw new WalletError(
    'invalidRequest',
    'The request wants an encrypted answer, but has no key or cipher that the wallet supports.',
  );
}

async function encrypt(
  fields: object,
  { key: { alg, kid, use, ...jwk }, cipher }: Encryption,
  nonce: string,
): Promise<string> {
  const key = await importJWK(jwk, alg).catch((cause: unknown) => {
    throw new WalletError('invalidRequest', "The request's key for the answer is damaged.", { cause });
  });
  return new CompactEncrypt(utf8Bytes(JSON.stringify(fields)))
    .setProtectedHeader({ alg, enc: cipher, kid })
    .setKeyManagementParameters({ apv: utf8Bytes(nonce) })
    .encrypt(key);
}

/** The answer's members, encrypted if the request asked for that. */
export async function responseOf(
  { nonce, state, encryption }: Addressee,
  token: VpToken,
): Promise<Record<string, unknown>> {
  const fields = { vp_token: token, state };
  return encryption ? { response: await encrypt(fields, encryption, nonce) } : fields;
}

/** The same whether the user declined or has no such credential. */
export const refusalOf = ({ state }: Addressee): Record<string, unknown> => ({
  error: 'access_denied',
  state,
});

/** Resolves the page that the verifier wants the user to go on to, if it names one. */
export async function postResponse(
  address: string,
  fields: Record<string, unknown>,
  guard: AddressGuard,
): Promise<string | undefined> {
  const entries = Object.entries(fields).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, typeof value === 'string' ? value : JSON.stringify(value)]],
  );
  const reply = await send(address, { method: 'POST', body: new URLSearchParams(entries), guard });
  requireSuccess(reply, 'The verifier');
  const next = URL.parse(String(reply.body.redirect_uri));
  return next && /^https?:$/.test(next.protocol) ? next.href : undefined;
}

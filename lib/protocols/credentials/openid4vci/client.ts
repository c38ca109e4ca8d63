// Requests to an issuer and its authorization server, with DPoP (RFC 9449) where they take it.
import type { AddressGuard } from '../../../base/addresses.ts';
import { sha256, toBase64Url, utf8Bytes } from '../../../base/bytes.ts';
import { type PrivateJwk, publicPart } from '../../../base/crypto/jwk.ts';
import { signJwt } from '../../../base/crypto/jws.ts';
import { createSign } from '../../../base/crypto/signatures.ts';
import { SECOND } from '../../../base/time.ts';
import type { JsonMap } from '../../forms/schema.ts';
import { type Reply, send } from '../issuance/oauth.ts';

export interface AccessToken {
  access_token: string;
  token_type: string;
}

export interface IssuerClient {
  /** Members that are undefined are left out. */
  postForm(address: string, fields: Record<string, string | undefined>): Promise<Reply>;
  postJson(address: string, body: JsonMap, token: AccessToken): Promise<Reply>;
  /** With no body and no proof, as a nonce endpoint wants it. */
  postEmpty(address: string): Promise<Reply>;
}

const wantsNonce = ({ body, headers }: Reply): boolean =>
  body.error === 'use_dpop_nonce' || Boolean(headers.get('www-authenticate')?.includes('use_dpop_nonce'));

/** `dpopKey` is on P-256, and serves one issuance. */
export function createIssuerClient(guard: AddressGuard, dpopKey?: PrivateJwk): IssuerClient {
  const nonces = new Map<string, string>();

  async function proofFor(key: PrivateJwk, { origin, pathname }: URL, token?: AccessToken): Promise<string> {
    const claims = {
      jti: crypto.randomUUID(),
      htm: 'POST',
      htu: origin + pathname,
      iat: Math.floor(Date.now() / SECOND),
      nonce: nonces.get(origin),
      ath: token && toBase64Url(await sha256(utf8Bytes(token.access_token))),
    };
    const signer = { keyId: '', algorithm: 'ES256' as const, sign: await createSign(key) };
    return signJwt(signer, claims, { typ: 'dpop+jwt', kid: undefined, jwk: publicPart(key) });
  }

  async function post(address: string, headers: Record<string, string>, body?: BodyInit): Promise<Reply> {
    const reply = await send(address, { method: 'POST', headers, body, guard });
    const nonce = reply.headers.get('dpop-nonce');
    if (nonce) nonces.set(new URL(address).origin, nonce);
    return reply;
  }

  async function postWithProof(address: string, body: BodyInit, token?: AccessToken): Promise<Reply> {
    const key = token && !/^dpop$/i.test(token.token_type) ? undefined : dpopKey;
    const attempt = async (): Promise<Reply> =>
      post(
        address,
        {
          ...(token && {
            'content-type': 'application/json',
            authorization: `${key ? 'DPoP' : 'Bearer'} ${token.access_token}`,
          }),
          ...(key && { dpop: await proofFor(key, new URL(address), token) }),
        },
        body,
      );
    const reply = await attempt();
    return key && wantsNonce(reply) ? attempt() : reply;
  }

  return {
    postEmpty: (address) => post(address, {}),
    postJson: (address, body, token) => postWithProof(address, JSON.stringify(body), token),
    postForm: (address, fields) =>
      postWithProof(
        address,
        new URLSearchParams(
          Object.entries(fields).flatMap(([name, value]) => (value ? [[name, value]] : [])),
        ),
      ),
  };
}

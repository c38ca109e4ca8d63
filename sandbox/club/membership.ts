// The club's membership card as an SD-JWT VC, made and checked by @sd-jwt/core and jose.
import { createHash, randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { SDJwtInstance } from '@sd-jwt/core';
import { compactVerify, exportJWK, generateKeyPair, importJWK, type JWK } from 'jose';
import { readJsonFile, writeJsonFile } from '../json-file.ts';

export const MEMBERSHIP = 'urn:bearer-wallet:sandbox:Membership';
const MEMBER = { name: 'Sandbox Member', member_number: '0042', birthdate: '1990-01-31', level: 'Gold' };
const YEAR_IN_SECONDS = 365 * 86_400;

const isSigned = (key: JWK, data: string, signature: string): Promise<boolean> =>
  compactVerify(`${data}.${signature}`, key).then(
    () => true,
    () => false,
  );

export async function openMembership(dataDir: string, url: string) {
  const file = join(dataDir, 'club.json');
  const fresh = await exportJWK((await generateKeyPair('ES256', { extractable: true })).privateKey);
  const stored = readJsonFile<JWK>(file, fresh);
  writeJsonFile(file, stored);
  const { d: _, ...publicKey } = stored;
  const privateKey = (await importJWK(stored, 'ES256')) as CryptoKey;

  const library = new SDJwtInstance<typeof MEMBER>({
    signAlg: 'ES256',
    async signer(data) {
      const signature = await crypto.subtle.sign(
        { name: 'ECDSA', hash: 'SHA-256' },
        privateKey,
        Buffer.from(data),
      );
      return Buffer.from(signature).toString('base64url');
    },
    verifier: (data, signature) => isSigned(publicKey, data, signature),
    kbVerifier: (data, signature, { cnf }) => isSigned(cnf?.jwk as JWK, data, signature),
    hasher: (data) =>
      createHash('sha256')
        .update(typeof data === 'string' ? data : new Uint8Array(data))
        .digest(),
    saltGenerator: () => randomUUID(),
  });

  return {
    publicKey,

    issue(jwk: JWK): Promise<string> {
      const exp = Math.floor(Date.now() / 1000) + YEAR_IN_SECONDS;
      const claims = { iss: url, vct: MEMBERSHIP, exp, cnf: { jwk }, ...MEMBER };
      return library.issue(
        claims,
        { _sd: Object.keys(MEMBER) as (keyof typeof MEMBER)[] },
        { header: { typ: 'dc+sd-jwt' } },
      );
    },

    /** Resolves the member's claims that the presentation shows. */
    async verify(presentation: string, audience: string, nonce: string): Promise<[string, unknown][]> {
      const { payload, kb } = await library.verify(presentation, { keyBindingNonce: nonce });
      if (kb?.payload.aud !== audience) throw new Error('The presentation is made out to someone else.');
      return Object.entries(payload as object).filter(([name]) => name in MEMBER);
    },
  };
}

export type Membership = Awaited<ReturnType<typeof openMembership>>;

// SD-JWT issuers and verifiers made of @sd-jwt/core, jose and @peculiar/x509.
import { createHash, randomUUID } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import {
  BasicConstraintsExtension,
  SubjectAlternativeNameExtension,
  X509CertificateGenerator,
} from '@peculiar/x509';
import { SDJwtInstance } from '@sd-jwt/core';
import { compactVerify, exportJWK, SignJWT } from 'jose';

const P256 = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const newKeys = () => crypto.subtle.generateKey(P256, true, ['sign', 'verify']);
const isSigned = (key, data, signature) =>
  compactVerify(`${data}.${signature}`, key).then(
    () => true,
    () => false,
  );

export const PERSON = {
  given_name: 'Ada',
  address: { city: 'Nairobi', street: 'Moi Avenue' },
  languages: ['sw', 'en', 'de'],
};
const FRAME = {
  _sd: ['given_name', 'address', 'languages'],
  address: { _sd: ['city', 'street'] },
  languages: { _sd: [0, 1, 2], _sd_decoy: 2 },
};

export async function certificate(
  name,
  { parent, ca = false, url, host, notAfter = new Date(Date.now() + 86_400_000) } = {},
) {
  const keys = await newKeys();
  const made = await X509CertificateGenerator.create({
    subject: `CN=${name}`,
    issuer: `CN=${parent?.name ?? name}`,
    notBefore: new Date(0),
    notAfter,
    signingAlgorithm: P256,
    publicKey: keys.publicKey,
    signingKey: (parent?.keys ?? keys).privateKey,
    extensions: [
      new BasicConstraintsExtension(ca),
      ...(url ? [new SubjectAlternativeNameExtension([{ type: 'url', value: url }])] : []),
      ...(host ? [new SubjectAlternativeNameExtension([{ type: 'dns', value: host }])] : []),
    ],
  });
  return { name, keys, pem: made.toString('pem'), der: made.toString('base64') };
}

/** Known by its certificate chain if it has one, or else by its metadata on a server from `serveFiles`. */
export async function sdJwtIssuer(server, chain) {
  const { privateKey, publicKey } = chain?.[0].keys ?? (await newKeys());
  const iss = `${server.url}/tenant`;
  const header = chain ? { x5c: chain.map(({ der }) => der) } : {};
  if (!chain)
    server.files.set('/.well-known/jwt-vc-issuer/tenant', {
      issuer: iss,
      jwks: { keys: [await exportJWK(publicKey)] },
    });
  const library = new SDJwtInstance({
    signAlg: 'ES256',
    signer: async (data) =>
      Buffer.from(await crypto.subtle.sign(P256, privateKey, Buffer.from(data))).toString('base64url'),
    verifier: (data, signature) => isSigned(publicKey, data, signature),
    kbVerifier: (data, signature, { cnf }) => isSigned(cnf.jwk, data, signature),
    hasher: (data) => createHash('sha256').update(data).digest(),
    saltGenerator: () => randomUUID(),
  });
  const uri = `${server.url}/token-status`;
  return {
    iss,
    library,
    listedAt: (idx) => ({ status: { status_list: { idx, uri } } }),
    issue: (more = {}, frame = FRAME) =>
      library.issue(
        { iss, vct: 'https://example.org/StaffBadge', ...structuredClone(PERSON), ...more },
        frame,
        { header: { typ: 'dc+sd-jwt', ...header } },
      ),
    async publishStatus(bits, bytes) {
      const status_list = { bits, lst: deflateSync(Buffer.from(bytes)).toString('base64url') };
      const list = new SignJWT({ sub: uri, status_list }).setProtectedHeader({
        alg: 'ES256',
        typ: 'statuslist+jwt',
        ...header,
      });
      server.files.set('/token-status', await list.sign(privateKey));
    },
  };
}

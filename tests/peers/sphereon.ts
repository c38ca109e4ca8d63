// Sphereon's issuer of draft 15 and its verifier, with @meeco/sd-jwt for the credential.
import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import express from 'express';
import { EmbeddedJWK, exportJWK, generateKeyPair, importJWK, jwtVerify, SignJWT } from 'jose';
import { listenOnLoopback } from '../../sandbox/http.ts';
import '../support/loopback-only.ts';

// Their ES modules import CommonJS packages by name, which Node 20 refuses.
const require = createRequire(import.meta.url);
const { issueSDJWT, verifySDJWT } = require('@meeco/sd-jwt');
const { RP } = require('@sphereon/did-auth-siop');
const { VcIssuerBuilder } = require('@sphereon/oid4vci-issuer');
const { OID4VCIServer } = require('@sphereon/oid4vci-issuer-server');

export const LIBRARY_CARD = 'https://example.org/LibraryCard';
const GRANT = 'urn:ietf:params:oauth:grant-type:pre-authorized_code';
const digest = (text) => createHash('sha256').update(text).digest();
const digestText = (text) => digest(text).toString('base64url');

async function makeSigner() {
  const { privateKey, publicKey } = await generateKeyPair('ES256');
  const did = `did:jwk:${Buffer.from(JSON.stringify(await exportJWK(publicKey))).toString('base64url')}`;
  const sign = ({ header, payload }) =>
    new SignJWT(payload).setProtectedHeader({ ...header, alg: 'ES256' }).sign(privateKey);
  return { did, kid: `${did}#0`, publicKey, sign };
}

async function readSigned({ jwt }, key) {
  const { protectedHeader: header, payload } = await jwtVerify(jwt, key);
  return { jwt: { header, payload }, alg: header.alg, jwk: header.jwk };
}

function addIssuer(app, url, { did, kid, publicKey, sign }) {
  const credential = { iss: did, vct: LIBRARY_CARD, reader: 'Ada', branch: 'Westlands' };
  const issuer = new VcIssuerBuilder()
    .withCredentialIssuer(url)
    .withCredentialEndpoint(`${url}/credential`)
    .withTokenEndpoint(`${url}/token`)
    .withNonceEndpoint(`${url}/nonce`)
    .withAuthorizationMetadata({
      issuer: url,
      token_endpoint: `${url}/token`,
      response_types_supported: ['code'],
    })
    .withCredentialConfigurationsSupported({
      card: {
        format: 'dc+sd-jwt',
        vct: LIBRARY_CARD,
        cryptographic_binding_methods_supported: ['jwk'],
        proof_types_supported: { jwt: { proof_signing_alg_values_supported: ['ES256'] } },
        display: [{ name: 'Library card' }],
      },
    })
    .withInMemoryCredentialOfferState()
    .withInMemoryCredentialOfferURIState()
    .withInMemoryCNonceState()
    .withJWTVerifyCallback((proof) => readSigned(proof, EmbeddedJWK))
    .withCredentialDataSupplier(async () => ({
      format: 'dc+sd-jwt',
      credential: { ...credential, iat: Math.floor(Date.now() / 1000) },
    }))
    .withCredentialSignerCallback(({ credential: claims }) =>
      issueSDJWT(
        { typ: 'dc+sd-jwt', alg: 'ES256', kid },
        claims,
        { _sd: ['reader', 'branch'] },
        {
          hash: { alg: 'sha-256', callback: digestText },
          signer: async (header, payload) => (await sign({ header, payload })).split('.')[2],
        },
      ),
    )
    .build();
  new OID4VCIServer(
    { express: app },
    {
      issuer,
      baseUrl: url,
      endpointOpts: {
        nonceOpts: { enabled: true, baseUrl: url },
        tokenEndpointOpts: {
          accessTokenIssuer: url,
          accessTokenSignerCallback: sign,
          accessTokenVerificationCallback: (token) => readSigned(token, publicKey),
          preAuthorizedCodeExpirationDuration: 600,
          tokenExpiresIn: 600,
        },
      },
    },
  );
  const grants = () => ({ [GRANT]: { 'pre-authorized_code': crypto.randomUUID() } });
  return async () =>
    (
      await issuer.createCredentialOfferURI({
        offerMode: 'VALUE',
        credential_configuration_ids: ['card'],
        grants: grants(),
      })
    ).uri;
}

function addVerifier(app, url, { did, kid, publicKey, sign }) {
  const clientId = `decentralized_identifier:${did}`;
  const dcqlQuery = {
    credentials: [
      {
        id: 'card',
        format: 'dc+sd-jwt',
        meta: { vct_values: [LIBRARY_CARD] },
        claims: [{ path: ['branch'] }],
      },
    ],
  };
  const [nonce, state] = [crypto.randomUUID(), crypto.randomUUID()];
  const seen = [];
  // It must throw: Sphereon takes `{ verified: false }` for a success.
  async function verifyPresentation(presentation) {
    const verifier = async (jwt, holderKey) =>
      Boolean(await jwtVerify(jwt, await importJWK(holderKey, 'ES256'), { audience: clientId }));
    const claims = await verifySDJWT(
      presentation,
      async (jwt) => Boolean(await jwtVerify(jwt, publicKey)),
      async () => digestText,
      { kb: { verifier } },
    );
    return { verified: true, claims: seen.push(claims) };
  }
  const rp = RP.builder({ requestVersion: 1000 })
    .withSupportedVersions(1000)
    .withClientId(clientId)
    .withResponseType('vp_token')
    .withResponseMode('direct_post')
    .withResponseUri(`${url}/answer`)
    .withRequestByValue()
    .withClientMetadata({
      passBy: 'VALUE',
      client_name: 'Library',
      vp_formats_supported: { 'dc+sd-jwt': {} },
    })
    .withHasher(digest)
    .withRevocationVerification('never')
    .withDcqlQuery(dcqlQuery)
    .withCreateJwtCallback((_, jwt) => sign(jwt))
    .withVerifyJwtCallback(() => Promise.reject(new Error('No ID token is asked for.')))
    .withPresentationVerification(verifyPresentation)
    .build();
  app.post('/answer', async ({ body }, response) => {
    const payload = { ...body, vp_token: JSON.parse(body.vp_token) };
    await rp.verifyAuthorizationResponse(payload, { correlationId: state, nonce, state, dcqlQuery }).then(
      () => response.json({}),
      (error) => response.status(400).json({ error: error.message }),
    );
  });
  const jwtIssuer = { method: 'did', didUrl: kid, alg: 'ES256' };
  const ask = async () =>
    (await rp.createAuthorizationRequestURI({ correlationId: state, nonce, state, jwtIssuer })).encodedUri;
  return { ask, seen };
}

export async function startSphereon() {
  const app = express().use(express.json(), express.urlencoded());
  const { url, stop } = await listenOnLoopback(app);
  const signer = await makeSigner();
  return { url, stop, ...addVerifier(app, url, signer), offer: addIssuer(app, url, signer) };
}

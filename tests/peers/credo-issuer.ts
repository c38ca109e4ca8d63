import { W3cCredential } from '@credo-ts/core';
import { listenOnLoopback } from '../../sandbox/http.ts';
import { startCredo } from './credo.ts';

export const BADGE = 'https://example.org/StaffBadge';
export const STAFF = {
  given_name: 'Ada',
  department: 'Research',
  address: { city: 'Nairobi', street: 'Moi Avenue' },
};
const FRAME = { _sd: Object.keys(STAFF), address: { _sd: ['city', 'street'] } };
const LOGO =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><circle cx="1" cy="1" r="1" fill="gold"/></svg>';

const proofsBy = (...algorithms) => ({ jwt: { proof_signing_alg_values_supported: algorithms } });

const configurationsAt = (url) => ({
  badge: {
    format: 'dc+sd-jwt',
    vct: BADGE,
    scope: 'badge',
    cryptographic_binding_methods_supported: ['jwk'],
    proof_types_supported: proofsBy('ES256'),
    credential_metadata: {
      display: [
        { name: 'Dienstausweis', locale: 'de' },
        {
          name: 'Staff badge',
          locale: 'en-GB',
          background_color: '#12107c',
          text_color: '#ffffff',
          logo: { uri: `${url}/logo.svg` },
        },
      ],
    },
  },
  diploma: {
    format: 'jwt_vc_json',
    cryptographic_binding_methods_supported: ['did:key', 'did:jwk'],
    proof_types_supported: proofsBy('EdDSA'),
    credential_definition: { type: ['VerifiableCredential', 'Diploma'] },
  },
  licence: { format: 'mso_mdoc', doctype: 'org.iso.18013.5.1.mDL' },
});

/** Credo is the wallet's authorization server, and sends the user on to a staff login. This is that login. */
async function startLogin() {
  const server = await listenOnLoopback((request, response) => {
    const { pathname, searchParams } = new URL(request.url, server.url);
    const json = (body) =>
      response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    if (pathname === '/token') return json({ access_token: 'staff', token_type: 'Bearer' });
    if (pathname !== '/login') {
      return json({
        issuer: server.url,
        authorization_endpoint: `${server.url}/login`,
        token_endpoint: `${server.url}/token`,
      });
    }
    const back = `${searchParams.get('redirect_uri')}?code=1&state=${searchParams.get('state')}`;
    response
      .writeHead(200, { 'content-type': 'text/html' })
      .end(`<title>Login</title><a href="${back}">Sign in as staff</a>`);
  });
  return server;
}

export async function startCredoIssuer() {
  const login = await startLogin();
  /** `requests` has what it was asked for. While `isReviewing`, it defers. */
  const conduct = { isReviewing: false, requests: [], logoFetches: 0 };
  const deferred = new Map();

  function sign({ credentialConfigurationId: id, holderBinding: { keys } }) {
    if (id === 'diploma') {
      const credentialSubject = { id: keys[0].didUrl.split('#')[0], claims: { degree: 'MSc', grade: 'A' } };
      const type = ['VerifiableCredential', 'Diploma'];
      const credential = new W3cCredential({
        type,
        issuer: credo.did,
        issuanceDate: new Date().toISOString(),
        credentialSubject,
      });
      return {
        type: 'credentials',
        format: 'jwt_vc',
        credentials: [{ credential, verificationMethod: credo.didUrl }],
      };
    }
    const credentials = keys.map((holder) => ({
      holder,
      issuer: { method: 'did', didUrl: credo.didUrl },
      payload: { vct: BADGE, ...STAFF },
      disclosureFrame: FRAME,
    }));
    return { type: 'credentials', format: 'dc+sd-jwt', credentials };
  }

  function issueOrDefer(request, transactionId) {
    deferred.set(transactionId, request);
    return conduct.isReviewing ? { type: 'deferral', transactionId, interval: 1 } : sign(request);
  }

  const credo = await startCredo((url) => ({
    issuer: {
      baseUrl: `${url}/issuers`,
      dpopRequired: true,
      credentialRequestToCredentialMapper(request) {
        conduct.requests.push(request);
        return issueOrDefer(request, crypto.randomUUID());
      },
      deferredCredentialRequestToCredentialMapper: ({ transaction: { transactionId } }) =>
        issueOrDefer(deferred.get(transactionId), transactionId),
    },
  }));
  credo.app.get('/logo.svg', (_, response) => {
    conduct.logoFetches++;
    response.type('svg').send(LOGO);
  });
  const api = credo.agent.openid4vc.issuer;
  const clientAuthentication = { type: 'clientSecret', clientId: 'credo', clientSecret: 'secret' };
  const { issuerId } = await api.createIssuer({
    display: [{ name: 'Example Works' }],
    dpopSigningAlgValuesSupported: ['ES256'],
    batchCredentialIssuance: { batchSize: 3 },
    credentialConfigurationsSupported: configurationsAt(credo.url),
    authorizationServerConfigs: [
      { type: 'chained', issuer: login.url, clientAuthentication, scopesMapping: { badge: ['staff'] } },
    ],
  });

  return {
    ...credo,
    conduct,
    /** Resolves its link, and its transaction code if `txCode` asks for one. */
    async offer({ ids = ['badge'], signIn = false, txCode } = {}) {
      const { credentialOffer, issuanceSession } = await api.createCredentialOffer({
        issuerId,
        credentialConfigurationIds: ids,
        version: 'v1',
        generateRefreshTokens: true,
        ...(signIn
          ? {
              authorizationCodeFlowConfig: {
                authorizationServerUrl: login.url,
                issuerState: crypto.randomUUID(),
              },
            }
          : { preAuthorizedCodeFlowConfig: { txCode } }),
      });
      return { link: credentialOffer, code: issuanceSession.userPin };
    },
    stop: () => Promise.all([credo.stop(), login.stop()]),
  };
}

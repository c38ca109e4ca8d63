import { Kms, X509Service } from '@credo-ts/core';
import { startCredo } from './credo.ts';

export async function startCredoVerifier() {
  const credo = await startCredo((url) => ({ verifier: { baseUrl: `${url}/verifiers` } }));
  const { agent } = credo;
  const api = agent.openid4vc.verifier;
  const { verifierId } = await api.createVerifier({ clientMetadata: { client_name: 'Front desk' } });

  const newKey = async () =>
    Kms.PublicJwk.fromPublicJwk((await agent.kms.createKey({ type: { kty: 'EC', crv: 'P-256' } })).publicJwk);
  const [authorityKey, subjectPublicKey] = [await newKey(), await newKey()];
  const validity = { notBefore: new Date(0), notAfter: new Date(Date.now() + 86_400_000) };
  const certify = (options) =>
    X509Service.createCertificate(agent.context, {
      authorityKey,
      issuer: 'CN=Desk Authority',
      validity,
      ...options,
    });
  const root = await certify({ extensions: { basicConstraints: { ca: true } } });
  const leaf = await certify({
    subject: 'CN=Desk',
    subjectPublicKey,
    extensions: { subjectAlternativeName: { name: [{ type: 'dns', value: '127.0.0.1' }] } },
  });
  leaf.keyId = subjectPublicKey.keyId;

  const signers = {
    redirect_uri: { method: 'none' },
    decentralized_identifier: { method: 'did', didUrl: credo.didUrl },
    x509_san_dns: { method: 'x5c', x5c: [leaf], clientIdPrefix: 'x509_san_dns' },
    x509_hash: { method: 'x5c', x5c: [leaf], clientIdPrefix: 'x509_hash' },
  };

  return {
    ...credo,
    authority: root.toString('pem'),

    async ask(query, { prefix = 'decentralized_identifier', responseMode = 'direct_post', ...more } = {}) {
      const made = await api.createAuthorizationRequest({
        verifierId,
        version: 'v1',
        requestSigner: signers[prefix],
        responseMode,
        dcql: { query },
        ...more,
      });
      const verificationSessionId = made.verificationSession.id;
      const claimsIn = ({ dcql }) =>
        Object.fromEntries(
          Object.entries(dcql.presentations).map(([id, [shown]]) => {
            const { iss: _issuer, iat: _time, vct: _type, cnf, ...claims } = shown.prettyClaims ?? {};
            return [id, cnf ? claims : shown.verifiableCredential[0].credentialSubject.claims];
          }),
        );
      const verified = () => api.getVerifiedAuthorizationResponse(verificationSessionId);
      return {
        link: made.authorizationRequest,
        data: made.authorizationRequestObject,
        session: () => api.getVerificationSessionById(verificationSessionId),
        /** By the ids of the query: the claims of the presentations that it has verified. */
        seen: async () => claimsIn(await verified()),
        holderKey: async (id) => (await verified()).dcql.presentations[id][0].prettyClaims.cnf.jwk.x,
        /** For the Digital Credentials API, where the page brings the response. */
        verify: async (authorizationResponse, origin) =>
          claimsIn(
            await api.verifyAuthorizationResponse({ verificationSessionId, authorizationResponse, origin }),
          ),
      };
    },
  };
}

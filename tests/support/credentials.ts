// Issuers and verifiers made of @web5/credentials.
import { Jwt, StatusListCredential, VerifiableCredential } from '@web5/credentials';
import { DidJwk, DidKey, UniversalResolver } from '@web5/dids';
import { listenOnLoopback } from '../../sandbox/http.ts';
import { createPeerResolver } from '../../sandbox/peer-resolver.ts';

/** The library's own resolver would ask public hosts. */
export function aimVerifierAt(relayUrl) {
  const { resolve } = createPeerResolver(relayUrl);
  const networked = ['dht', 'web'].map((methodName) => ({ methodName, resolve }));
  Jwt.didResolver = new UniversalResolver({ didResolvers: [DidJwk, DidKey, ...networked] });
}

/** Serves what a test puts in `files`, and lists the paths that were asked for. */
export async function serveFiles() {
  const files = new Map();
  const asked = [];
  const server = await listenOnLoopback((request, response) => {
    asked.push(request.url);
    const file = files.get(request.url.replace(/\?.*/, ''));
    if (typeof file === 'function') return file(response, request);
    response.writeHead(file ? 200 : 404).end(typeof file === 'object' ? JSON.stringify(file) : file);
  });
  return {
    ...server,
    files,
    asked,
    host: `127.0.0.1:${server.port}`,
    did: `did:web:127.0.0.1%3A${server.port}`,
  };
}

export async function peerIssuer(given) {
  const did = given ?? (await DidJwk.create());
  const issue = async (subject, type = 'MembershipCredential', data = { level: 'Gold' }, more = {}) =>
    (await VerifiableCredential.create({ issuer: did.uri, subject, type, data, ...more })).sign({ did });
  return {
    did: did.uri,
    issue,
    sign: (payload, header) => Jwt.sign({ signerDid: did, payload, header }),

    /** Signs the credential again after `change` has edited its claims. */
    reissue(jwt, change) {
      const { payload } = Jwt.parse({ jwt }).decoded;
      change(payload);
      return Jwt.sign({ signerDid: did, payload });
    },

    statusList: (url, disabled = [], statusPurpose = 'revocation') =>
      StatusListCredential.create({
        statusListCredentialId: url,
        issuer: did.uri,
        statusPurpose,
        credentialsToDisable: disabled.map((vcJwt) => VerifiableCredential.parseJwt({ vcJwt })),
      }).sign({ did }),
  };
}

/** An issuer whose DID document is on a server from `serveFiles`. */
export async function webIssuer(server) {
  const key = await DidJwk.create();
  const document = JSON.parse(JSON.stringify(key.document).replaceAll(key.uri, server.did));
  server.files.set('/.well-known/did.json', document);
  return peerIssuer(Object.assign(key, { uri: server.did, document }));
}

export const listedAt = (url, index = 0, statusPurpose = 'revocation') => ({
  credentialStatus: {
    id: `${url}#${index}`,
    type: 'StatusList2021Entry',
    statusPurpose,
    statusListIndex: String(index),
    statusListCredential: url,
  },
});

/** A presentation definition that asks for one credential of each type. */
export const askingFor = (...types) => ({
  id: 'request',
  input_descriptors: types.map((type) => ({
    id: type,
    constraints: { fields: [{ path: ['$.vc.type[*]'], filter: { type: 'string', pattern: type } }] },
  })),
});

/** The same credential with one claim changed, under the old signature. */
export function tampered(jwt) {
  const [header, payload, signature] = jwt.split('.');
  const claims = JSON.parse(Buffer.from(payload, 'base64url'));
  claims.vc.credentialSubject.level = 'Platinum';
  return [header, Buffer.from(JSON.stringify(claims)).toString('base64url'), signature].join('.');
}

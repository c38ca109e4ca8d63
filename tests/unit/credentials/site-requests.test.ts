import 'fake-indexeddb/auto';
import { Jwt, PresentationExchange, VerifiablePresentation } from '@web5/credentials';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import {
  aimVerifierAt,
  askingFor,
  listedAt,
  peerIssuer,
  serveFiles,
  tampered,
  webIssuer,
} from '../../support/credentials.ts';
import { testWallet } from '../apps/permissions/support.ts';
import { codeOf, ORIGIN, siteCall } from '../prompts/support.ts';

let relay, server, issuer, wallet;
const add = (text, to = wallet) => to.page('credential.add', { text });
const cards = (of = wallet) => of.page('credential.list', {});
const store = (vcJwt, call) => wallet.approved('vc.store', { vcJwt }, () => ({}), call);

async function connectedWallet(identity) {
  const made = await testWallet({ relayUrl: relay.url, identity });
  await made.connect();
  return made;
}

beforeAll(async () => {
  [relay, server, issuer] = await Promise.all([startDidRelay({ port: 0 }), serveFiles(), peerIssuer()]);
  aimVerifierAt(relay.url);
});
beforeEach(async () => {
  wallet = await connectedWallet();
  server.asked.length = 0;
});
afterAll(() => Promise.all([relay.stop(), server.stop()]));

describe('vc.store', () => {
  it('keeps a credential once, however often it is offered', async () => {
    const jwt = await issuer.issue(wallet.did);
    const [first, second] = [await store(jwt), await store(jwt)];
    expect(second.result).toEqual(first.result);
    expect(await cards()).toMatchObject([{ jwt, source: ORIGIN, validity: { state: 'valid' } }]);
  });

  it('refuses without a prompt what is forged, or comes from a stranger', async () => {
    const jwt = await issuer.issue(wallet.did);
    expect(await codeOf(wallet.site('vc.store', { vcJwt: tampered(jwt) }))).toBe('invalidRequest');
    const stranger = siteCall({ origin: 'https://other.test' });
    expect(await codeOf(wallet.site('vc.store', { vcJwt: jwt }, stranger))).toBe('notConnected');
    expect(await cards()).toEqual([]);
  });

  it('does not tell a site whether another DID is the user’s too', async () => {
    const own = await wallet.identities.create({ name: 'Private', method: 'jwk' });
    const refusalFor = async (did) =>
      wallet.site('vc.store', { vcJwt: await issuer.issue(did) }).catch(String);
    expect(await refusalFor(own.did)).toMatch('about someone else');
    expect(await refusalFor(own.did)).toBe(await refusalFor(issuer.did));
  });
});

describe('addresses in a site’s credential', () => {
  const local = () => siteCall({ origin: 'http://localhost:5173' });

  it.each([
    [
      'a status list',
      async () => {
        const url = `${server.url}/status`;
        server.files.set('/status', await issuer.statusList(url));
        return issuer.issue(wallet.did, undefined, undefined, listedAt(url));
      },
    ],
    ['a did:web issuer', async () => (await webIssuer(server)).issue(wallet.did)],
  ])('%s on loopback is reached only for a site on loopback', async (_name, create) => {
    const vcJwt = await create();
    await expect(wallet.site('vc.store', { vcJwt })).rejects.toThrow('not a public https address');
    expect(server.asked).toEqual([]);

    await wallet.connect({}, {}, local());
    await store(vcJwt, local());
    expect(await cards()).toMatchObject([{ validity: { state: 'valid' } }]);
    // Nor does the cache now answer for it.
    await expect(wallet.site('vc.store', { vcJwt })).rejects.toThrow('not a public https address');
  });

  it('stay within that site’s reach at later checks', async () => {
    await store(await issuer.issue(wallet.did));
    const [{ credential, card }] = await wallet.credentials.credentialStore.list(wallet.did);
    const moved = { ...credential, vc: { ...credential.vc, ...listedAt(`${server.url}/status`) } };
    const validity = await wallet.credentials.credentialStore.check({ credential: moved, card });
    expect(validity).toMatchObject({
      state: 'invalid',
      problem: expect.stringContaining('not a public https'),
    });
    expect(server.asked).toEqual([]);
  });
});

describe('a held credential', () => {
  it('is not offered once revoked, also while its list is down', async () => {
    const url = `${server.url}/status`;
    const jwt = await issuer.issue(wallet.did, 'Passport', {}, listedAt(url));
    const match = () => wallet.credentials.match(wallet.did, askingFor('Passport'));
    server.files.delete('/status');
    await add(jwt);
    expect(await match()).toMatchObject({
      satisfied: true,
      selected: [{ validity: { state: 'unchecked' } }],
    });

    server.files.set('/status', await issuer.statusList(url, [jwt]));
    expect(await match()).toEqual({ satisfied: false, selected: [], missing: ['Passport'] });
    await expect(add(jwt)).rejects.toThrow('revoked');
    server.files.delete('/status');
    await add(jwt);
    expect((await match()).satisfied).toBe(false);
    expect(await cards()).toMatchObject([{ usable: false, validity: { state: 'revoked' } }]);
  });

  it('goes to the identity that it is about, and serves only that one', async () => {
    const other = await wallet.identities.create({ name: 'Work', method: 'jwk' });
    expect(await add(await issuer.issue(other.did, 'Passport'))).toMatchObject({ identityName: 'Work' });
    expect((await wallet.credentials.match(other.did, askingFor('Passport'))).satisfied).toBe(true);
    expect((await wallet.credentials.match(wallet.did, askingFor('Passport'))).satisfied).toBe(false);
  });
});

describe('vc.present', () => {
  const request = { presentationDefinition: askingFor('Passport', 'Licence'), challenge: 'n-0S6' };

  it.each([
    { method: 'jwk', curve: 'Ed25519' },
    { method: 'jwk', curve: 'secp256k1' },
    { method: 'jwk', curve: 'P-256' },
    { method: 'key', curve: 'Ed25519' },
    { method: 'dht', curve: 'Ed25519' },
  ])('by did:$method with $curve is verified by @web5/credentials', async (identity) => {
    const holder = await connectedWallet(identity);
    await expect
      .poll(async () => (await holder.identities.get(holder.did)).published, { timeout: 30_000 })
      .not.toBe(false);
    const jwts = await Promise.all(
      ['Licence', 'Passport', 'Passport'].map((type) => issuer.issue(holder.did, type)),
    );
    for (const jwt of jwts) await add(jwt, holder);
    const held = await cards(holder);
    const credentialIds = jwts.slice(0, 2).map((jwt) => held.find((card) => card.jwt === jwt).id);

    const { result: vpJwt } = await holder.approved('vc.present', request, () => ({ credentialIds }));
    const { issuer: signer, vp } = await VerifiablePresentation.verify({ vpJwt });
    expect(signer).toBe(holder.did);
    expect(vp.verifiableCredential).toEqual(jwts.slice(0, 2));
    expect(Jwt.parse({ jwt: vpJwt }).decoded.payload).toMatchObject({ aud: ORIGIN, nonce: 'n-0S6' });
    const { presentationDefinition } = request;
    expect(
      PresentationExchange.evaluatePresentation({ presentationDefinition, presentation: vp }),
    ).toMatchObject({
      areRequiredCredentialsPresent: 'info',
      errors: [],
    });
    const checked = PresentationExchange.validateSubmission({
      presentationSubmission: vp.presentation_submission,
    });
    expect(checked).toMatchObject([{ status: 'info' }]);
  });

  it('gives nothing when the picked credentials do not meet the request', async () => {
    await add(await issuer.issue(wallet.did, 'Passport'));
    const credentialIds = (await cards()).map(({ id }) => id);
    await expect(wallet.approved('vc.present', request, () => ({ credentialIds }))).rejects.toThrow(
      'do not meet',
    );
  });

  it('refuses a faulty definition without a prompt, naming the fault', async () => {
    const presentationDefinition = {
      id: 'x',
      input_descriptors: [{ id: 'y', constraints: { fields: [{ path: ['type'] }] } }],
    };
    await expect(wallet.site('vc.present', { ...request, presentationDefinition })).rejects.toThrow(
      'not a JSONPath',
    );
  });
});

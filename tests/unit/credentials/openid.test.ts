// The worker's side of OpenID4VCI and OpenID4VP, against Credo and Sphereon.
import { afterAll, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { BADGE, startCredoIssuer } from '../../peers/credo-issuer.ts';
import { startCredoVerifier } from '../../peers/credo-verifier.ts';
import { startSphereon } from '../../peers/sphereon.ts';
import { serveFiles } from '../../support/credentials.ts';
import { startWallet } from '../../support/wallet.ts';
import { testWallet } from '../apps/permissions/support.ts';

const CITY = {
  credentials: [
    {
      id: 'badge',
      format: 'dc+sd-jwt',
      meta: { vct_values: [BADGE] },
      claims: [{ path: ['address', 'city'] }],
    },
  ],
};

let [relay, issuer, verifier, wallet] = [];

const open = async (link) => (await wallet.page('link.open', { link })).split('request=')[1];
const cards = (did = wallet.did) => wallet.page('credential.list', { did });
const accept = async (link, more) =>
  wallet.page('credential.acceptOffer', { id: await open(link), did: wallet.did, ...more });

async function share(link, { queryId = 'badge', claims = [0], did = wallet.did } = {}) {
  const picks = [{ queryId, claims, credentialId: (await cards(did))[0].id }];
  return wallet.page('credential.share', { id: await open(link), choice: { did, picks } });
}

beforeAll(async () => {
  [relay, issuer, verifier] = await Promise.all([serveFiles(), startCredoIssuer(), startCredoVerifier()]);
});
beforeEach(async () => {
  wallet?.stop();
  wallet = await testWallet({ relayUrl: relay.url });
  Object.assign(issuer.conduct, { isReviewing: false, requests: [], logoFetches: 0 });
});
afterAll(() => Promise.all([wallet.stop(), relay.stop(), issuer.stop(), verifier.stop()]));

describe('an offer', () => {
  it('takes a transaction code as people type it, after a wrong one, and gives a batch on fresh keys', async () => {
    const { link, code } = await issuer.offer({ txCode: { length: 6 } });
    const wrong = String(999_999 - Number(code)).padStart(6, '0');
    await expect(accept(link, { code: '12' })).rejects.toThrow('The code has 6 characters.');
    await expect(accept(link, { code: wrong })).rejects.toThrow('The code is wrong');
    expect(await accept(link, { code: ` ${code.slice(0, 3)}-${code.slice(3)}\n` })).toMatchObject({
      stage: 'done',
    });
    const [card, ...others] = await cards();
    expect([card.title, card.copies, card.display.issuerName, others]).toEqual([
      'Staff badge',
      3,
      'Example Works',
      [],
    ]);
    expect([card.display.logo.slice(0, 18), issuer.conduct.logoFetches]).toEqual(['data:image/svg+xml', 1]);
    const [{ credentialRequest, authorization }] = issuer.conduct.requests;
    expect(authorization.accessToken.payload.cnf.jkt).toBeTruthy();
    const proofs = credentialRequest.proofs.jwt.map((jwt) =>
      jwt.split('.', 2).map((part) => Buffer.from(part, 'base64url')),
    );
    expect(String(proofs)).not.toContain('did:');
    expect(await wallet.db.credentialIssuances.count()).toBe(0);
  });

  it('is fetched through a sign-in, whose answer must be its own', async () => {
    const id = await open((await issuer.offer({ signIn: true })).link);
    const url = await wallet.page('credential.startSignIn', { id, redirectUri: 'https://wallet.invalid/' });
    expect([...new URL(url).searchParams.keys()]).toEqual(['client_id', 'request_uri']);
    const [, back] = /href="(.*?)"/.exec(await (await fetch(url)).text());
    const redirect = (await fetch(back, { redirect: 'manual' })).headers.get('location');
    const finish = (address) =>
      wallet.page('credential.finishSignIn', { id, did: wallet.did, redirect: address });
    await expect(finish(redirect.replace('state=', 'state=x'))).rejects.toThrow('another sign-in');
    await expect(finish(redirect.replace('iss=http', 'iss=https'))).rejects.toThrow('another sign-in');
    expect(await finish(redirect)).toMatchObject({ stage: 'done' });
  });

  it('says beforehand what it cannot take, and takes the rest', async () => {
    const { link } = await issuer.offer({ ids: ['licence', 'badge'] });
    const { items } = await wallet.page('link.offer', { id: await open(link) });
    expect(items.map(({ failure }) => failure)).toEqual([
      'The wallet does not support its format, mso_mdoc.',
      undefined,
    ]);
    expect(await accept(link)).toMatchObject({ stage: 'done' });
  });

  it('is issued once when two tabs accept it', async () => {
    const id = await open((await issuer.offer()).link);
    await Promise.allSettled(
      [1, 2].map(() => wallet.page('credential.acceptOffer', { id, did: wallet.did })),
    );
    expect([(await cards()).length, issuer.conduct.requests.length]).toEqual([1, 1]);
  });

  it('that is deferred arrives under a later worker, after its token has run out', async () => {
    issuer.conduct.isReviewing = true;
    const { id, stage } = await accept((await issuer.offer()).link);
    expect([stage, await cards()]).toEqual(['waiting', []]);
    const { did, platform, db } = wallet;
    const issuance = await db.credentialIssuances.get(id);
    await db.credentialIssuances.put({ ...issuance, token: { ...issuance.token, access_token: 'lapsed' } });
    wallet.stop();
    wallet = Object.assign(startWallet({ name: db.name, platform }), { did });
    issuer.conduct.isReviewing = false;
    await vi.waitUntil(() => platform.ring('credential offers').then(async () => (await cards()).length), {
      timeout: 30_000,
    });
    expect(platform.shown.notices.map(({ title }) => title)).toEqual(['Credential received']);
  });

  it('that is clicked on a public site cannot reach this computer', async () => {
    const route = await wallet.links.open((await issuer.offer()).link, 'https://shop.example');
    await expect(wallet.page('link.offer', { id: route.split('=')[1] })).rejects.toThrow(
      'not a public https address',
    );
  });
});

describe('a request', () => {
  beforeEach(async () => void (await accept((await issuer.offer()).link)));

  it.each([
    ['redirect_uri', 'direct_post', 'address'],
    ['redirect_uri', 'direct_post.jwt', 'address'],
    ['decentralized_identifier', 'direct_post.jwt', 'did'],
    ['x509_san_dns', 'direct_post', 'certificate'],
    ['x509_hash', 'direct_post.jwt', 'certificate'],
  ])('under %s by %s gets only what it asks for', async (prefix, responseMode, knownBy) => {
    const { link, seen } = await verifier.ask(CITY, { prefix, responseMode });
    const described = await wallet.page('link.request', { id: await open(link) });
    expect([described.verifier.knownBy, described.verifier.trustedAs, described.recipient]).toEqual([
      knownBy,
      undefined,
      verifier.url,
    ]);
    await share(link);
    expect(await seen()).toEqual({ badge: { address: { city: 'Nairobi' } } });
  });

  it('gets nothing that it did not ask for, whatever a page sends', async () => {
    const { link } = await verifier.ask(CITY);
    for (const choice of [{ claims: [] }, { claims: [0, 1] }, { queryId: 'other' }])
      await expect(share(link, choice)).rejects.toThrow('do not meet the request');
    expect(await wallet.page('credential.history', { did: wallet.did, id: (await cards())[0].id })).toEqual(
      [],
    );
  });

  it.each([
    ['nonce', /nonce/i],
    ['audience', /aud/i],
  ])('is not met by a presentation for another %s', async (member, cause) => {
    const { link, session } = await verifier.ask(CITY);
    await wallet.page('link.request', { id: await open(link) });
    const kept = await wallet.platform.session.get('credential.requests');
    kept[0].read[member] = 'another';
    await wallet.platform.session.set('credential.requests', kept);
    await expect(share(link)).rejects.toThrow('The verifier refused');
    expect((await session()).errorMessage).toMatch(cause);
  });

  it('for a W3C credential gets it whole, signed by the identity that it names', async () => {
    const { did } = await wallet.identities.create({ name: 'Student', method: 'key' });
    await accept((await issuer.offer({ ids: ['diploma'] })).link, { did });
    const meta = { type_values: [['VerifiableCredential', 'Diploma']] };
    const { link, seen } = await verifier.ask({
      credentials: [{ id: 'diploma', format: 'jwt_vc_json', meta }],
    });
    await share(link, { did, queryId: 'diploma', claims: [] });
    expect(await seen()).toEqual({ diploma: { degree: 'MSc', grade: 'A' } });
  });
});

it("takes a credential from Sphereon's issuer, and shows it to Sphereon's verifier", async () => {
  const sphereon = await startSphereon();
  expect(await accept(await sphereon.offer())).toMatchObject({
    stage: 'done',
    items: [{ display: { name: 'Library card' } }],
  });
  await share(await sphereon.ask(), { queryId: 'card' }).finally(sphereon.stop);
  expect(sphereon.seen.map(({ branch, reader }) => ({ branch, reader }))).toEqual([
    { branch: 'Westlands', reader: undefined },
  ]);
});

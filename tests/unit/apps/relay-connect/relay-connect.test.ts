// The app's half is the stock one from @web5/agent, and the relay and the DWN are the stock server.
import { RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { Oidc, WalletConnect } from '@web5/agent';
import { BearerDid, DidJwk } from '@web5/dids';
import { afterAll, afterEach, beforeAll, expect, it, vi } from 'vitest';
import { toBase64Url } from '../../../../lib/base/bytes.ts';
import { DAY, MINUTE } from '../../../../lib/base/time.ts';
import { createInvitations } from '../../../../lib/features/apps/relay-connect/invitations.ts';
import { createRelayConnect } from '../../../../lib/features/apps/relay-connect/relay-connect.ts';
import { WALLET_PROTOCOL } from '../../../../lib/protocols/dwn/reserved-protocols.ts';
import { startDidRelay } from '../../../../sandbox/did-relay.ts';
import { startDwnServer } from '../../../../sandbox/dwn-server.ts';
import { listenOnLoopback } from '../../../../sandbox/http.ts';
import { eventually } from '../../prompts/support.ts';
import { notesProtocol, testWallet } from '../permissions/support.ts';

const definition = notesProtocol();
const { protocol } = definition;
let relay;
let server;
let wallet;

beforeAll(async () => {
  relay = await startDidRelay();
  server = await startDwnServer({ relayUrls: [relay.url] });
  wallet = await testWallet({ relayUrl: relay.url, identity: { servers: [server.url] } });
  await wallet.identities.publishNow(wallet.did);
});
afterEach(async () => {
  vi.useRealTimers();
  for (const app of await wallet.relayConnect.list()) await wallet.relayConnect.revoke(app);
});
afterAll(() => Promise.all([server.stop(), relay.stop()]));

const requestFor = (permissions, asked = definition) =>
  WalletConnect.createPermissionRequestForProtocol({ definition: asked, permissions });

/** `WalletConnect.initClient` without its three-second poll. */
async function startApp(overrides = {}, signer = undefined) {
  const app = await DidJwk.create();
  const encryptionKey = crypto.getRandomValues(new Uint8Array(32));
  const data = await Oidc.createAuthRequest({
    client_id: app.uri,
    scope: 'openid did:jwk',
    redirect_uri: `${server.url}/connect/callback`,
    displayName: 'Notes',
    permissionRequests: [requestFor(['write'])],
    ...overrides,
  });
  const request = await Oidc.encryptAuthRequest({
    jwt: await Oidc.signJwt({ did: signer ?? app, data }),
    encryptionKey,
  });
  const pushed = await fetch(`${server.url}/connect/par`, {
    method: 'POST',
    body: new URLSearchParams({ request }),
  });
  const { request_uri } = await pushed.json();
  const fetchAnswer = () =>
    eventually(async () => {
      const response = await fetch(`${server.url}/connect/token/${data.state}.jwt`);
      expect(response.status).toBe(200);
      return response.text();
    });
  return {
    link: `web5://connect?${new URLSearchParams({ request_uri, encryption_key: toBase64Url(encryptionKey) })}`,
    finish: async (pin) =>
      Oidc.verifyJwt({ jwt: await Oidc.decryptAuthResponse(app, await fetchAnswer(), pin) }),
  };
}

const paste = async (link) => (await wallet.page('link.open', { link })).split('request=')[1];

it('names the cause for a link that is not meant for a wallet', async () => {
  await expect(paste('https://shop.example')).rejects.toThrow('not a link for a wallet');
});
const describeLink = async (link) => wallet.relayConnect.describe(await paste(link));

async function approve(link, answer = {}) {
  const id = await paste(link);
  const { grants } = await wallet.relayConnect.describe(id);
  const defaults = { did: wallet.did, days: 30, grants, mayPublish: true, mayConfigure: false, replaces: [] };
  await wallet.relayConnect.approve(id, { ...defaults, ...answer });
  return (await wallet.relayConnect.describe(id)).answered;
}

const scopeOf = ({ encodedData }) => JSON.parse(Buffer.from(encodedData, 'base64url').toString()).scope;
const activeApps = async (relayConnect = wallet.relayConnect) =>
  (await relayConnect.list()).filter((app) => app.isActive);

async function writeAsApp({ delegatePortableDid, delegateGrants }, fields = {}) {
  const signer = await (await BearerDid.import({ portableDid: delegatePortableDid })).getSigner();
  const data = new TextEncoder().encode('{}');
  const { message } = await RecordsWrite.create({
    signer: {
      keyId: signer.keyId,
      algorithm: signer.algorithm,
      sign: (bytes) => signer.sign({ data: bytes }),
    },
    delegatedGrant: delegateGrants.find((grant) => scopeOf(grant).method === 'Write'),
    data,
    protocol,
    protocolPath: 'note',
    dataFormat: 'application/json',
    ...fields,
  });
  return (await wallet.dwnClient.send(server.url, wallet.did, { message, data })).status;
}

it('gives expiring grants for what was ticked, and the server honours their revocation', async () => {
  const app = await startApp({ permissionRequests: [requestFor(['write', 'delete', 'configure'])] });
  const answered = await approve(app.link, {
    grants: [{ protocol, permissions: ['write', 'query'] }],
    days: 1,
    mayPublish: false,
  });
  const response = await app.finish(answered.pin);
  expect(response).toMatchObject({ iss: wallet.did, sub: answered.delegateDid });
  expect(response.delegateGrants.map(scopeOf).map((scope) => scope.interface + scope.method)).toEqual([
    'ProtocolsQuery',
    'RecordsWrite',
  ]);
  const [listed] = await activeApps();
  expect(listed).toMatchObject({ displayName: 'Notes', mayPublish: false, mayConfigure: false });
  expect(Math.abs(listed.expiresAt - Date.now() - DAY)).toBeLessThan(MINUTE);
  expect((await writeAsApp(response)).code).toBe(202);
  expect((await writeAsApp(response, { published: true })).detail).toContain('PublicationProhibited');

  await wallet.relayConnect.revoke(answered);
  await wallet.sync.syncNow();
  expect((await writeAsApp(response)).detail).toContain('GrantRevoked');
  expect(await wallet.relayConnect.list()).toEqual([]);
});

it('narrowing revokes single grants, and blocking the site of the link revokes them all', async () => {
  const app = await startApp({ permissionRequests: [requestFor(['write', 'query'])] });
  const origin = 'http://localhost:3000';
  await createInvitations(wallet).add(app.link, origin);
  const answered = await approve(app.link);
  const response = await app.finish(answered.pin);
  const grants = [{ protocol, permissions: ['read', 'query'] }];
  await wallet.relayConnect.narrow(answered, { grants, mayConfigure: true });
  await wallet.sync.syncNow();
  expect(await activeApps()).toMatchObject([{ origin, grants, mayConfigure: false, isRevoking: false }]);
  expect((await writeAsApp(response)).detail).toContain('GrantRevoked');
  await wallet.page('app.setBlocked', { origin, isBlocked: true });
  expect(await activeApps()).toEqual([]);
});

it('a wrong PIN fails, and grants that nobody confirms or uses are revoked', async () => {
  const [failed, confirmed, used] = await Promise.all(
    ['failed', 'confirmed', 'used'].map((displayName) => startApp({ displayName })),
  );
  const { pin } = await approve(failed.link);
  await expect(failed.finish(pin === '0000' ? '0001' : '0000')).rejects.toThrow('invalid tag');
  await wallet.relayConnect.confirm((await approve(confirmed.link)).delegateDid);
  expect((await writeAsApp(await used.finish((await approve(used.link)).pin))).code).toBe(202);

  await wallet.platform.ring('connect.probation');
  expect(await activeApps()).toHaveLength(3);
  vi.setSystemTime(Date.now() + 10 * MINUTE);
  await wallet.platform.ring('connect.probation');
  expect((await activeApps()).map(({ displayName }) => displayName).sort()).toEqual(['confirmed', 'used']);
  expect(wallet.platform.shown.notices).toMatchObject([{ title: 'An app was not connected' }]);
});

it('a relay that refuses the answer leaves no active grant', async () => {
  const { link } = await startApp({ redirect_uri: `${server.url}/connect/nowhere` });
  await expect(approve(link)).rejects.toThrow('refused the answer with 404');
  expect(await activeApps()).toEqual([]);
  await expect(approve(link)).rejects.toThrow('broke off');
});

it('a worker that stops in the middle leaves no active grant', async () => {
  const { link } = await startApp();
  const id = await paste(link);
  const { grants } = await wallet.relayConnect.describe(id);
  await new Promise((stopped) => {
    const doomed = createRelayConnect({ ...wallet, dwnClient: { send: () => new Promise(stopped) } });
    void doomed.approve(id, {
      did: wallet.did,
      days: 1,
      grants,
      mayPublish: true,
      mayConfigure: false,
      replaces: [],
    });
  });
  expect(await activeApps()).toHaveLength(1);
  const restarted = createRelayConnect(wallet);
  await eventually(async () => expect(await activeApps(restarted)).toEqual([]));
});

it('refuses a request that is forged, reaches too far, or cannot be opened', async () => {
  const outside = {
    ...requestFor(['read']),
    protocolDefinition: notesProtocol({ protocol: 'https://decoy.test' }),
  };
  const cases = [
    [await startApp({}, await DidJwk.create()), 'not signed'],
    [await startApp({ permissionRequests: [outside] }), 'outside the protocols'],
    [
      await startApp({ permissionRequests: [requestFor([], notesProtocol({ protocol: WALLET_PROTOCOL }))] }),
      "wallet's own",
    ],
    [await startApp({ redirect_uri: `${relay.url}/connect/callback` }), 'neither a public https address'],
    [{ link: (await startApp()).link.replace(/key=.*/, `key=${'A'.repeat(43)}`) }, 'does not open'],
    [{ link: (await startApp()).link.replace('.jwt', '0.jwt') }, 'used or has expired'],
  ];
  for (const [{ link }, words] of cases) await expect(describeLink(link)).rejects.toThrow(words);
});

it('contacts no relay on this machine for a public site or a pasted link', async () => {
  let requests = 0;
  const local = await listenOnLoopback((_, response) => response.writeHead(404).end(String(++requests)));
  const invitations = createInvitations(wallet);
  const open = async (origin) =>
    invitations.open(
      await invitations.add(
        `web5://connect?request_uri=${local.url}/${crypto.randomUUID()}&encryption_key=${'A'.repeat(43)}`,
        origin,
      ),
      () => {},
    );
  await expect(open('https://notes.test')).rejects.toMatchObject({ code: 'forbidden' });
  await expect(open()).rejects.toMatchObject({ code: 'forbidden' });
  expect(requests).toBe(0);
  await expect(open('http://localhost:3000')).rejects.toThrow('used or has expired');
  expect(requests).toBe(1);
  await local.stop();
});

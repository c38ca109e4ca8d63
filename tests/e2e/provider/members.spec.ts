import { expect } from '@playwright/test';
import { RecordsQuery } from '@tbd54566975/dwn-sdk-js';
import { Jwt } from '@web5/credentials';
import { nextPrompt } from '../../../sdk/testing/prompts.ts';
import { connect, notesProtocol, test } from './support.ts';

const FIRST_SCRIPT = `
  window.wasThere = window.web5 instanceof EventTarget;
  window.announced = [];
  addEventListener('web5:announceProvider', ({ detail }) => announced.push(detail));
  dispatchEvent(new Event('web5:requestProvider'));`;

const recordEvents = (page) =>
  page.evaluate(() => {
    window.events = inbox();
    for (const type of ['open', 'connection', 'close', 'error', 'disconnect'])
      web5.addEventListener(type, ({ detail }) => events.push([type, detail]));
  });

test('it is there before the first script, under a strict CSP, on https and loopback only', async ({
  sites,
}) => {
  const headers = {
    'content-security-policy': "default-src 'none'; script-src 'self'; require-trusted-types-for 'script'",
  };
  const files = { '/': { headers, body: '<script src="/first.js"></script>' }, '/first.js': FIRST_SCRIPT };
  const loopback = await sites.serve({ files });
  for (const url of [
    loopback,
    loopback.replace('127.0.0.1', 'localhost'),
    await sites.serve({ files, name: 'strict.test' }),
  ]) {
    const page = await sites.open(url);
    const seen = await page.evaluate(async () => ({
      wasThere,
      announced: announced.map(({ info, provider }) => [info, provider === web5]),
      silent: await web5.connect({ silent: true }),
    }));
    const info = {
      name: 'Bearer Wallet',
      icon: expect.stringMatching(/^data:image\/svg/),
      rdns: expect.any(String),
    };
    expect(seen, url).toEqual({ wasThere: true, announced: [[info, true]], silent: null });
  }
  const insecure = await sites.open(loopback.replace('127.0.0.1', 'insecure.test'));
  expect(await insecure.evaluate(() => [wasThere, announced])).toEqual([false, []]);
});

test("it leaves another wallet's window.web5 in place, and announces itself at the start", async ({
  sites,
}) => {
  const page = await sites.open('about:blank');
  await page.addInitScript(() => {
    window.web5 = 'another wallet';
    addEventListener('web5:announceProvider', ({ detail }) =>
      Object.assign(window, { found: detail.provider }),
    );
  });
  await page.goto(await sites.serve());
  expect(await page.evaluate(async () => [web5, await found.permissions.list()])).toEqual([
    'another wallet',
    [],
  ]);
});

test('a stranger learns nothing, not even of the lock; a connected site raises one unlock', async ({
  wallet,
  sites,
}) => {
  const [stranger, friend] = [await sites.open(), await sites.connected()];
  const probe = () =>
    stranger.evaluate(async (did) => {
      const { dwn, agent } = web5;
      const lookup = { message: { filter: { recordId: 'x' } }, subscriptionHandler() {} };
      const asUser = { author: did, target: did, messageType: 'RecordsQuery', messageParams: lookup.message };
      const calls = [
        ...['query', 'read', 'subscribe'].map((name) => dwn.records[name](lookup)),
        dwn.records.create({ data: 'x' }),
        dwn.records.delete({ message: { recordId: 'x' } }),
        dwn.protocols.configure({ message: { definition: {} } }),
        dwn.protocols.query({ message: {} }),
        agent.processDwnRequest(asUser),
        agent.sendDwnRequest(asUser),
        agent.processDidRequest({ messageType: 'Resolve', messageParams: { didUri: did } }),
        web5.did.resolve(did),
        web5.did.create('jwk'),
        web5.did.sign({ challenge: 'x' }),
        web5.vc.store('x'),
        web5.vc.present({ presentationDefinition: {}, challenge: 'x' }),
        web5.tbdex.pay({ payoutCurrency: 'KES', amount: '1' }),
      ];
      return {
        refusals: [...new Set(await Promise.all(calls.map(outcomeOf)))],
        answers: [
          await web5.connect({ silent: true }),
          await web5.permissions.list(),
          await web5.disconnect(),
        ],
      };
    }, wallet.did);
  const unlocked = await probe();
  expect(unlocked).toEqual({
    refusals: [expect.stringMatching(/^notConnected: /)],
    answers: [null, [], undefined],
  });
  await wallet.lock();
  expect(await probe()).toEqual(unlocked);
  const [code] = await Promise.all([
    friend.evaluate(async () => (await web5.dwn.records.create({ data: 'x', message: note })).status.code),
    wallet.approve(),
  ]);
  expect(code).toBe(202);
});

test('connect and disconnect fire their events, the last in every tab', async ({ wallet, sites }) => {
  const { did } = wallet;
  const unprompted =
    '<script src="/helpers.js"></script><script>window.early = outcomeOf(web5.connect())</script>';
  const origin = await sites.serve({ files: { '/unprompted': unprompted } });
  const otherTab = await sites.open(`${origin}/unprompted`);
  expect(await otherTab.evaluate(() => early)).toMatch(/^forbidden: .*user gesture/);
  const page = await sites.open(origin);
  await Promise.all([page, otherTab].map(recordEvents));

  expect(await page.evaluate(() => codeOf(web5.connect({ permissionRequests: [{}] })))).toBe(
    'invalidRequest',
  );
  const [code, first] = await Promise.all([page.evaluate(() => codeOf(web5.connect())), wallet.reject()]);
  expect(code).toBe('rejected');
  const [connected, second] = await Promise.all([page.evaluate(() => web5.connect()), wallet.approve()]);
  expect([connected, await page.evaluate(() => web5.connect())]).toEqual([{ did }, { did }]);
  await page.evaluate(() => web5.disconnect());

  expect(await page.evaluate(() => events.first(7))).toEqual([
    ['error', expect.objectContaining({ code: 'invalidRequest' })],
    ['open', { pin: first.pin }],
    ['close', expect.objectContaining({ code: 'rejected' })],
    ['open', { pin: second.pin }],
    ['connection', { did }],
    ['connection', { did }],
    ['disconnect', { did }],
  ]);
  expect(await otherTab.evaluate(() => events.first(1))).toEqual([['disconnect', { did }]]);
  expect(await otherTab.evaluate(() => web5.connect({ silent: true }))).toBeNull();
});

test('the older call shape works, and refusals name their cause', async ({ wallet, sites }) => {
  const page = await sites.open();
  await connect(wallet, page, notesProtocol(), ['read', 'write', 'query']);
  const seen = await page.evaluate(async (did) => {
    const { records, protocols } = web5.dwn;
    const { record } = await records.write(did, { author: did, data: 'old', message: note });
    const lookup = { author: did, message: { filter: { recordId: record.id } } };
    const loop = {};
    loop.tags = loop;
    return {
      read: await (await records.read(did, lookup)).record.data.text(),
      found: [
        (await records.query(did, lookup)).records.length,
        (await protocols.query(did, { author: did, message: {} })).protocols.length,
      ],
      status: (await records.write({ data: 'x', message: { ...note, protocolPath: 'unknown' } })).status.code,
      refusals: await Promise.all(
        [
          record.delete(),
          records.write({ data: 'x', message: { ...note, protocol: 'https://other.test' } }),
          records.write(did, { author: 'did:key:another', data: 'x' }),
          records.write({ message: note }),
          records.write({ data: 'x', message: loop }),
          records.query({ message: { filter: {}, pagination: { limit: 0 } } }),
          record.send('nobody'),
          record.send('did:key:z6MkhaXgBZDvotDkL5257faiztiGiC2QtKLGpbnnEGta2doK'),
        ].map(outcomeOf),
      ),
    };
  }, wallet.did);
  const refusals = [
    /^forbidden: .*do not include "delete"/,
    /^forbidden: .*no grant/,
    /^forbidden: .*names as author/,
    /^invalidRequest: The data must be/,
    /^invalidRequest: .*JSON/,
    /^invalidRequest: .*pagination\.limit/,
    /^invalidRequest: nobody could not be resolved/,
    /^unavailable: .*lists no DWN server/,
  ];
  expect(seen).toEqual({
    read: 'old',
    found: [1, 1],
    status: 400,
    refusals: refusals.map((text) => expect.stringMatching(text)),
  });
});

test('an encrypted record syncs as ciphertext and reads as written', async ({ wallet, sites }) => {
  const page = await sites.connected();
  const { recordId, texts } = await page.evaluate(async () => {
    // Published, so that the test can ask the server for it without a key.
    const { record } = await web5.dwn.records.create({
      data: 'first',
      message: { ...note, published: true },
      encrypt: true,
    });
    await record.update({ data: 'top secret' });
    await record.send();
    const message = { filter: { recordId: record.id } };
    const found = [
      (await web5.dwn.records.read({ message })).record,
      ...(await web5.dwn.records.query({ message })).records,
      (await web5.dwn.records.read({ message, from: record.author })).record,
    ];
    return { recordId: record.id, texts: await Promise.all(found.map(({ data }) => data.text())) };
  });
  expect(texts).toEqual(Array(3).fill('top secret'));
  const { message } = await RecordsQuery.create({ filter: { recordId } });
  const request = {
    jsonrpc: '2.0',
    id: '1',
    method: 'dwn.processMessage',
    params: { target: wallet.did, message },
  };
  const response = await fetch(wallet.sandbox.dwnUrl, {
    method: 'POST',
    headers: { 'dwn-request': JSON.stringify(request) },
  });
  const [stored] = (await response.json()).result.reply.entries;
  expect(stored.encryption).toBeDefined();
  expect(Buffer.from(stored.encodedData, 'base64url').toString()).not.toContain('secret');
});

test("the agent's prompt for a new identity outlasts a worker stop, and that identity signs in", async ({
  wallet,
  sites,
}) => {
  const page = await sites.connected();
  const creating = page.evaluate(() =>
    web5.agent.processDidRequest({ messageType: 'Create', messageParams: { method: 'jwk' } }),
  );
  await nextPrompt(wallet.context);
  await wallet.killWorker();
  await wallet.approve();
  const did = (await creating).result.uri;
  expect((await page.evaluate((given) => web5.did.resolve(given), did)).didDocument.id).toBe(did);
  const [jwt] = await Promise.all([
    page.evaluate((given) => web5.did.sign({ challenge: 'abc', did: given }), did),
    wallet.approve(),
  ]);
  const { header, payload } = await Jwt.verify({ jwt });
  expect(header.typ).toBe('web5-signin+jwt');
  expect(payload).toEqual({
    iss: did,
    aud: new URL(page.url()).origin,
    nonce: 'abc',
    iat: payload.exp - 300,
    exp: expect.any(Number),
  });
});

test('the playground runs every method from top to bottom', async ({ wallet, sites }) => {
  const page = await sites.open(`${wallet.sandbox.dappUrl}/playground.html`);
  const answers = { 'tbdex.pay': wallet.reject };
  for (const name of ['connect', 'did.sign', 'vc.store', 'vc.present', 'did.create'])
    answers[name] = wallet.approve;
  await page.getByRole('button', { name: 'Run disconnect' }).waitFor();
  const names = await page.locator('form code').allTextContents();
  const members = await page.evaluate(() => {
    const pathsIn = (part, path) =>
      Object.entries(part).flatMap(([key, value]) =>
        typeof value === 'function' ? path + key : pathsIn(value, `${path}${key}.`),
      );
    return pathsIn(web5, '');
  });
  expect(names).toEqual(expect.arrayContaining(members));
  for (const name of names) {
    await page.getByRole('button', { name: `Run ${name}`, exact: true }).click();
    await answers[name]?.();
    const result = await page
      .locator('#log li', { has: page.getByText(name, { exact: true }) })
      .first()
      .locator('pre')
      .textContent();
    if (name === 'tbdex.pay') expect(result).toContain('"rejected"');
    else expect.soft(result, name).not.toMatch(/"code": ("|[3-5])/);
  }
  await expect(page.locator('#log .failed')).toHaveCount(1);
});

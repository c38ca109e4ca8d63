import { expect } from '@playwright/test';
import { forumProtocol } from './pages/scenarios.js';
import { connect, olderApi, test, useSandboxRelay } from './support.ts';

/** What the stock package gives with its own agent, and so what the wallet must give. */
const EXPECTED = {
  protocols: {
    codes: [202, 202, 200, 200],
    types: [
      ['member', 'post', 'thread'],
      ['member', 'post', 'thread'],
    ],
  },
  'kinds of data': {
    found: [
      ['text/plain', 6, 'text/plain'],
      ['application/json', 9, 'application/json'],
      ['application/octet-stream', 2, 'application/octet-stream'],
      ['text/html', 3, 'text/html'],
    ],
    streamed: 9,
    json: { a: [1] },
  },
  'large data, here and at a friend': {
    lengths: [60000, 60000, 40000],
    authors: ['me', 'friend'],
    knowsFirstWrite: 5,
  },
  properties: {
    members:
      'author authorization contextId dataCid dataFormat dataSize dateCreated datePublished messageTimestamp protocol protocolPath published recipient recordId schema tags',
    values: ['me', 'me', 'friend', { n: 1 }, 1],
    agree: true,
    dataCid: 'bafkreibnoelefnzgwbcacyt4vh52ymxvzbjq7mmqhtcnwarfq4lzegsiqe',
  },
  'update and delete': {
    codes: [202, 202, 202, 404, 404],
    seen: ['two', null, true, true],
    deleted: [true, 'thread', null],
    refusals: [true, true],
  },
  'queries with cursors': {
    pages: [['r5', 'r4'], ['r3', 'r2'], ['r1']],
    ranged: ['r2', 'r3'],
    after: ['r4', 'r5'],
  },
  'nested records': { codes: [400, 202, 202, 404], nested: true, children: ['edited'] },
  'records outside any protocol': { found: ['looser'], codes: [202, 202, 404] },
  subscribe: {
    status: 200,
    heard: [
      [false, 'thread', 'me'],
      [false, 'thread', 'me'],
      [true, 'thread', 'me'],
    ],
  },
  'store: false, then store and send': { codes: [404, 202, 409, 202], text: 'later' },
  "a role on a friend's DWN": {
    codes: [202, 202, 202, 202, 202, 401, 202, 202],
    asStranger: ['edited'],
    posts: [
      ['friend', 40000],
      ['me', 6],
    ],
    events: [
      [false, 'me'],
      [false, 'me'],
      [false, 'me'],
    ],
  },
  import: { codes: [401, 202, 202], kept: ['friend', 40000, true] },
};

async function openStock(wallet, sites) {
  const page = await sites.open();
  await useSandboxRelay(page, wallet.sandbox);
  await page.evaluate(async (server) => {
    const { Web5 } = await import('/web5-api.js');
    const options = { password: 'not a secret', sync: 'off', didCreateOptions: { dwnEndpoints: [server] } };
    const { web5, did } = await Web5.connect(options);
    window.subject = { dwn: web5.dwn, did };
  }, wallet.sandbox.dwnUrl);
  return page;
}

const withAgent = (files) => async (wallet, sites, definition) => {
  const page = await sites.open(await sites.serve({ files }));
  await connect(wallet, page, definition);
  await page.evaluate(async (did) => {
    const { Web5 } = await import('/web5-api.js');
    const { web5: api } = await Web5.connect({ agent: web5.agent, connectedDid: did });
    window.subject = { dwn: api.dwn, did };
  }, wallet.did);
  return page;
};

const WAYS = {
  'stock @web5/api with its own agent': openStock,

  async 'window.web5'(wallet, sites, definition) {
    const page = await sites.open();
    await connect(wallet, page, definition);
    await page.evaluate((did) => {
      window.subject = { dwn: web5.dwn, did };
    }, wallet.did);
    return page;
  },

  '@web5/api 0.12 with window.web5.agent': withAgent({}),
  '@web5/api 0.11 with window.web5.agent': withAgent(olderApi('0.11')),
  '@web5/api 0.10 with window.web5.agent': withAgent(olderApi('0.10')),
  '@web5/api 0.9 with window.web5.agent': withAgent(olderApi('0.9')),
};

// What older libraries cannot do with any agent. Before 0.12 a Record forgets its role, in an update and
// when it fetches its data. Before 0.11 there is no `subscribe`, no `creator` and no refusal to revive.
const NEED_0_12 = ["a role on a friend's DWN", 'import'];
const NEED_0_11 = [...NEED_0_12, 'subscribe', 'properties', 'update and delete'];
const BEYOND = new Map([
  ['0.11', NEED_0_12],
  ['0.10', NEED_0_11],
  ['0.9', NEED_0_11],
]);

test('one suite gives the same results by every way in', async ({ wallet, sites }) => {
  const friendsPage = await openStock(wallet, sites);
  for (const [way, open] of Object.entries(WAYS)) {
    await test.step(way, async () => {
      const definition = forumProtocol(`https://forum.test/${crypto.randomUUID()}`);
      const page = await open(wallet, sites, definition);
      const member = await page.evaluate(() => subject.did);
      const friend = await friendsPage.evaluate(
        async (given) => (await import('/scenarios.js')).hostThread(subject, ...given),
        [definition, member],
      );
      const skipped = BEYOND.get(/0\.\d+/.exec(way)?.[0]) ?? [];
      const results = await page.evaluate(
        async (given) => {
          const { scenarios } = await import('/scenarios.js');
          const found = {};
          for (const [name, run] of Object.entries(scenarios({ ...subject, ...given }))) {
            if (!given.skipped.includes(name)) found[name] = await run().catch((error) => error.stack);
          }
          return found;
        },
        { definition, friend, skipped },
      );
      const expected = Object.entries(EXPECTED).filter(([name]) => !skipped.includes(name));
      expect.soft(results, way).toEqual(Object.fromEntries(expected));
    });
  }
});

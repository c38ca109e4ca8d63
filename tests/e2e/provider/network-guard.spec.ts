// Every address here is a server that this test or the sandbox has started on loopback.
import { expect } from '@playwright/test';
import { RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { listenOnLoopback } from '../../../sandbox/http.ts';
import { test } from './support.ts';

const didWebOf = (origin) => `did:web:${encodeURIComponent(new URL(origin).host)}`;

/** Stands for a machine in the user's network, and for a public host that names it in various ways. */
async function startHosts(front, dwnUrl) {
  const touched = [];
  const inside = await listenOnLoopback((request, response) => {
    touched.push(request.url);
    response.writeHead(404).end();
  });
  inside.server.on('upgrade', (request, socket) => {
    touched.push(request.url);
    socket.destroy();
  });
  const redirector = await listenOnLoopback((_, response) =>
    response.writeHead(307, { location: inside.url }).end(),
  );
  const servers = {
    public: front.expose('dwn.test', dwnUrl),
    redirecting: front.expose('redirect.test', redirector.url),
    loopback: inside.url,
    http: `http://inside.test:${inside.port}`,
    localhost: front.expose('localhost', inside.url),
    subdomain: front.expose('inside.localhost', inside.url),
    address: front.expose('127.0.0.1', inside.url),
  };
  const documents = await listenOnLoopback((request, response) => {
    const [, name] = request.url.split('/');
    const service = [{ id: '#dwn', type: 'DecentralizedWebNode', serviceEndpoint: [servers[name]] }];
    response.end(JSON.stringify({ id: `${friends}:${name}`, service }));
  });
  // A fresh name, because the wallet remembers the documents of an earlier test.
  const friends = didWebOf(front.expose(`${crypto.randomUUID()}.test`, documents.url));
  return {
    touched,
    servers,
    insideDid: didWebOf(`http://localhost:${inside.port}`),
    friendAt: (name) => `${friends}:${name}`,
    stop: () => Promise.all([inside, redirector, documents].map((server) => server.stop())),
  };
}

/** Runs in the page: what comes of each way to reach a DID's servers. */
async function reach(from) {
  const { records, protocols } = web5.dwn;
  const message = { filter: { protocol: note.protocol } };
  const { record } = await records.create({ data: 'x', message: note, store: false });
  const calls = [
    records.query({ from, message }),
    records.read({ from, message }),
    records.subscribe({ from, message, subscriptionHandler() {} }),
    records.delete({ from, message: { recordId: record.id } }),
    protocols.query({ from, message }),
    record.send(from),
    web5.agent.sendDwnRequest({ target: from, messageType: 'RecordsQuery', messageParams: message }),
  ];
  return [...new Set(await Promise.all(calls.map(codeOf)))];
}

const resolve = (page, did) =>
  page.evaluate(async (given) => (await web5.did.resolve(given)).didResolutionMetadata.error, did);

/** Checking this write's signature would take a request to its author's host. */
async function storeWriteBy(page, did) {
  const signer = { keyId: `${did}#key`, algorithm: 'EdDSA', sign: async () => new Uint8Array(64) };
  const { message } = await RecordsWrite.create({
    ...(await page.evaluate(() => note)),
    dataFormat: 'text/plain',
    data: Buffer.from('x'),
    signer,
  });
  const request = { messageType: 'RecordsWrite', rawMessage: message };
  return page.evaluate(
    (given) => codeOf(web5.agent.processDwnRequest({ ...given, dataStream: new Blob(['x']) })),
    request,
  );
}

async function followLink(wallet, page, relay) {
  const query = new URLSearchParams({
    request_uri: `${relay}/connect/authorize/none.jwt`,
    encryption_key: 'A'.repeat(43),
  });
  await page.evaluate(
    (href) =>
      document.body.replaceChildren(
        Object.assign(document.createElement('a'), { href, textContent: 'Open wallet' }),
      ),
    `web5://connect?${query}`,
  );
  const [tab] = await Promise.all([wallet.context.waitForEvent('page'), page.getByRole('link').click()]);
  return tab
    .getByRole('alert')
    .textContent()
    .finally(() => tab.close());
}

let hosts;
test.beforeEach(async ({ front, wallet }) => {
  hosts = await startHosts(front, wallet.sandbox.dwnUrl);
});
test.afterEach(() => hosts.stop());

test('a public site reaches public https addresses and nothing else', async ({ wallet, front, sites }) => {
  const page = await sites.connected(await sites.serve({ name: 'public.test' }));
  expect(await page.evaluate(reach, hosts.friendAt('public'))).toEqual(['resolved']);
  expect(front.requests).toContain('dwn.test/');
  // The user chose this one, though it is on loopback.
  expect(await page.evaluate(reach, wallet.did)).toEqual(['resolved']);

  for (const name of ['loopback', 'http', 'localhost', 'subdomain', 'address'])
    expect(await page.evaluate(reach, hosts.friendAt(name)), name).toEqual(['forbidden']);
  expect(await page.evaluate(reach, hosts.friendAt('redirecting'))).toEqual(['unavailable']);
  expect(await page.evaluate(reach, hosts.insideDid)).toEqual(['forbidden']);
  expect(await resolve(page, hosts.insideDid)).toBe('notAllowedAddress');
  expect(await resolve(page, didWebOf(hosts.servers.redirecting))).toBe('notFound');
  expect(await storeWriteBy(page, hosts.insideDid)).toBe('forbidden');
  expect(await followLink(wallet, page, hosts.servers.loopback)).toContain('is not a public https address');
  await followLink(wallet, page, hosts.servers.public);
  expect(front.requests).toContain('dwn.test/connect/authorize/none.jwt');
  expect(hosts.touched).toEqual([]);
});

test('a site on loopback may name loopback', async ({ wallet, sites }) => {
  const page = await sites.connected();
  await resolve(page, hosts.insideDid);
  await storeWriteBy(page, `${hosts.insideDid}:author`);
  await page.evaluate(reach, hosts.friendAt('loopback'));
  await followLink(wallet, page, hosts.servers.loopback);
  const paths = ['/.well-known/did.json', '/author/did.json', '/', '/connect/authorize/none.jwt'];
  expect(hosts.touched).toEqual(expect.arrayContaining(paths));
});

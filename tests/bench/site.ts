// The benchmark's pages, and the way to run their code.
import { readdirSync, readFileSync } from 'node:fs';
import { listenOnLoopback } from '../../sandbox/http.ts';
import { contentTypeOf } from '../../sandbox/static-site.ts';
import { packagePath } from '../../server/package-path.ts';

const PAGE = '<!doctype html><title>Benchmark</title>';
// Isolation makes `performance.now()` exact to 5 µs in place of 100.
const ISOLATED = {
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-embedder-policy': 'require-corp',
};

/** The published bundle has no setting for its default hosts, so their addresses are replaced in its text. */
function stockBundle({ didRelayUrl, dwnUrl }) {
  const code = readFileSync(packagePath('node_modules/@web5/api/dist/browser.mjs'), 'utf8')
    .replaceAll('https://diddht.tbddev.org', didRelayUrl)
    .replaceAll('https://dwn.tbddev.org/beta', dwnUrl);
  if (code.includes('tbddev')) throw new Error('The stock bundle still names a public host.');
  return code;
}

export function serveBenchSite(sandbox) {
  const folder = packagePath('tests/bench/page');
  const files = new Map([
    ['/index.html', PAGE],
    ['/web5.js', stockBundle(sandbox)],
    ...readdirSync(folder).map((name) => [`/${name}`, readFileSync(`${folder}/${name}`)]),
  ]);
  return listenOnLoopback(({ url }, response) => {
    if (!files.has(url)) return response.writeHead(404).end();
    response.writeHead(200, { 'content-type': contentTypeOf(url), ...ISOLATED }).end(files.get(url));
  });
}

/** `client.records.writeInTurn(5)` calls that export of page/records.js in a new tab. */
async function openClient(context, site) {
  const page = await context.newPage();
  await page.goto(`${site.url}/index.html`);
  const call = async ([module, name, input]) => (await import(`/${module}.js`))[name](...input);
  const exportsOf = (module) =>
    new Proxy(
      {},
      {
        get:
          (_, name) =>
          (...input) =>
            page.evaluate(call, [module, name, input]),
      },
    );
  const modules = ['clients', 'records', 'floor', 'live', 'large'];
  return { page, ...Object.fromEntries(modules.map((module) => [module, exportsOf(module)])) };
}

/** A tab whose `dwn` is the wallet's. */
export async function openWalletClient(wallet, site) {
  const client = await openClient(wallet.context, site);
  await client.clients.askWallet();
  await wallet.approve();
  await client.clients.walletConnected();
  return client;
}

/** A tab of the same browser whose `dwn` is that of `@web5/api`. */
export async function openStockClient(wallet, { site, sandbox }, owner) {
  const client = await openClient(wallet.context, site);
  await client.clients.startStock(owner.portableDid, sandbox.dwnUrl);
  return client;
}

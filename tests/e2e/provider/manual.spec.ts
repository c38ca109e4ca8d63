// Runs the examples of docs/provider.md as they stand.
import { readFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { test, useSandboxRelay } from './support.ts';

const manual = readFileSync(new URL('../../../docs/provider.md', import.meta.url), 'utf8');
const [shared, direct, announcing, asAgent, overRelay, ...unknown] = Array.from(
  // The example of sharing takes two people, and runs in tests/e2e/sharing.
  manual.replace(/^## Sharing\n.*?^## /ms, '').matchAll(/^```js\n(.*?)^```/gms),
  ([, code]) => code,
);

const PAGE = `<!doctype html>
  <script type="importmap">{ "imports": { "@web5/api": "/web5-api.js" } }</script>
  <output></output><a>Open wallet</a>`;

const OWN_CONSOLE =
  "export const logged = []; const console = { log: (...all) => logged.push(all.join(' ')) };";

/** `asUser` answers what the example asks. */
async function runExample({ wallet, sites }, example, asUser) {
  const code = shared + example.replace('https://dwn.example', wallet.sandbox.dwnUrl);
  const files = { '/': PAGE, '/example.js': OWN_CONSOLE + code };
  const page = await sites.open(await sites.serve({ files }));
  await useSandboxRelay(page, wallet.sandbox);
  // Loaded ahead, or the gesture that starts the example could lapse before its `connect`.
  if (example.includes('@web5/api')) await page.evaluate(async () => void (await import('/web5-api.js')));
  const [logged] = await Promise.all([
    page.evaluate(() => import('/example.js').then(({ logged }) => logged)),
    asUser(page),
  ]);
  const expected = Array.from(example.matchAll(/console\.log.* \/\/ (.*)/g), ([, text]) => text);
  expect(expected).not.toEqual([]);
  expect(logged).toEqual(expected);
}

test('window.web5', async ({ wallet, sites }) => {
  expect(unknown).toEqual([]);
  await runExample({ wallet, sites }, direct + announcing, async (page) => {
    await expect(page.locator('output')).toHaveText((await wallet.approve()).pin);
  });
});

test('the wallet as agent', ({ wallet, sites }) => runExample({ wallet, sites }, asAgent, wallet.approve));

test('Web5 Connect', ({ wallet, sites }) =>
  runExample({ wallet, sites }, overRelay, async (page) => {
    const asked = page.waitForEvent('dialog', { timeout: 0 });
    const opened = wallet.context.waitForEvent('page');
    await page.getByRole('link').click();
    const { pin } = await wallet.approve();
    await (await asked).accept(pin);
    await (await opened).getByRole('button', { name: 'The app is connected' }).click();
    await (await opened).close();
  }));

import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

export const STAND_IN = fileURLToPath(import.meta.resolve('bearer-wallet/web5'));

const PAGE =
  '<!doctype html><html lang="en"><title>App</title><main></main><script type="module" src="app.js"></script>';

/** The files of one of our apps, with `@web5/api` aliased as its developer would. */
export async function appFiles(name, api = STAND_IN, folder = '/') {
  const { outputFiles } = await build({
    entryPoints: [`tests/e2e/sdk/apps/${name}`],
    alias: { '@web5/api': api },
    bundle: true,
    format: 'esm',
    jsx: 'automatic',
    write: false,
    logLevel: 'error',
  });
  const page = { body: PAGE, headers: { 'content-security-policy': "style-src 'none'" } };
  return { [folder]: page, [`${folder}app.js`]: outputFiles[0].text };
}

export const panelOf = (page) => page.getByRole('region', { name: 'Wallet' });

/** Presses the panel's button, and approves the prompt, which must show the panel's PIN. */
export async function approveFromPanel(wallet, page, name) {
  await panelOf(page).getByRole('button', { name }).click();
  await panelOf(page).getByTestId('pin').waitFor();
  const pin = await panelOf(page).getByTestId('pin').innerText();
  const prompt = await wallet.approve();
  if (prompt.pin !== pin) throw new Error(`The page showed ${pin}, and the prompt ${prompt.pin}.`);
  return prompt;
}

/**
 * Playwright's look at a page counts as a gesture there, so this waits for the panel from within the page.
 * The app has then decided as it would for a user who has touched nothing.
 */
export async function openUntouched(page, url) {
  await page.addInitScript(() => {
    const observer = new MutationObserver(() => {
      if (document.querySelector('bearer-wallet-panel')) console.debug('panel shown');
    });
    observer.observe(document, { childList: true, subtree: true });
  });
  await Promise.all([page.waitForEvent('console', (line) => line.text() === 'panel shown'), page.goto(url)]);
}

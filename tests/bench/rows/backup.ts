// A large wallet saved to a backup file, and that file loaded into an empty one, through the screens.
import { mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openBrowser } from '../../../sdk/testing/browser.ts';
import { figure, printVerdict, summary } from '../report.ts';
import { button, MEGABYTE, measure, UNTIL_DONE } from '../screen-work.ts';
import { openWalletClient } from '../site.ts';

const MEMORY_LIMIT = 200;

async function save(wallet, path) {
  const page = await wallet.dashboard('/settings');
  await button(page, 'Save a backup').click();
  await page.getByRole('dialog').getByLabel('Password').fill(wallet.password);
  const downloading = page.waitForEvent('download', UNTIL_DONE);
  const cost = await measure(page, async () => {
    await button(page, 'Save the file').click();
    await (await downloading).path();
  });
  await (await downloading).saveAs(path);
  return cost;
}

async function load(browser, path, password) {
  const page = await browser.dashboard();
  await button(page, 'Restore from a backup file').click();
  await page.getByLabel('Backup file').setInputFiles(path);
  await page.getByLabel('Password of the backup').fill(password);
  return measure(page, async () => {
    await button(page, 'Restore').click();
    await button(page, 'Lock the wallet').waitFor(UNTIL_DONE);
  });
}

async function fill(bench, wallet, count) {
  const { large } = await openWalletClient(wallet, bench.site);
  return large.writeFiles(count);
}

export async function backupRows(bench) {
  const folder = await mkdtemp(join(tmpdir(), 'bearer-bench-'));
  const [profileDir, restoredDir, file] = ['profile', 'restored', 'file'].map((name) => join(folder, name));
  const open = (dir) => bench.launch({ server: false, profileDir: dir });
  const count = bench.sized(2048);
  const [saves, loads] = [[], []];
  try {
    const filled = await open(profileDir);
    const digests = await fill(bench, filled, count);
    await filled.close();
    // A browser keeps memory that it has once used, so each step has a new one.
    while (loads.length < (bench.runs ?? 10)) {
      const wallet = await open(profileDir);
      saves.push(await save(wallet, file));
      await wallet.close();
      await rm(restoredDir, { recursive: true, force: true });
      const empty = bench.closing(
        await openBrowser({ profileDir: restoredDir, extensionDir: bench.extensionDir }),
      );
      loads.push(await load(empty, file, wallet.password));
      await empty.close();
    }
    const restored = await open(restoredDir);
    await (await openWalletClient(restored, bench.site)).large.checkFiles(digests);
    await restored.close();
    const size = `${figure((await stat(file)).size / MEGABYTE)} MB`;
    for (const [work, runs] of Object.entries({ Saving: saves, Loading: loads })) {
      const most = Math.max(...runs.map(({ megabytes }) => megabytes));
      const ours = `${summary(runs.map(({ time }) => time))}, at most ${figure(most)} MB added`;
      printVerdict(`${work} a backup file of ${size}`, ours, '', `< ${MEMORY_LIMIT} MB`, most < MEMORY_LIMIT);
    }
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

// A large identity exported as a ZIP, and that imported on a second device, through the screens.
import { mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { figure, printAlone, summary } from '../report.ts';
import { button, MEGABYTE, measure, UNTIL_DONE } from '../screen-work.ts';
import { openWalletClient } from '../site.ts';

async function exportAll(wallet, count, path) {
  const page = await wallet.dashboard('/records');
  await page.getByText(`${count.toLocaleString('en')} records`).waitFor();
  for (const name of ['Select', 'Select all', 'Export']) await button(page, name).click();
  const downloading = page.waitForEvent('download', UNTIL_DONE);
  return measure(page, async () => {
    await button(page, 'Save the ZIP').click();
    await (await downloading).saveAs(path);
  });
}

async function importAll(wallet, path) {
  const page = await wallet.dashboard('/records');
  await button(page, 'Import').click();
  return measure(page, async () => {
    await page.getByLabel('A ZIP that').setInputFiles(path);
    await page.getByText(/^Added /).waitFor(UNTIL_DONE);
  });
}

export async function exportRows(bench) {
  const folder = await mkdtemp(join(tmpdir(), 'bearer-bench-'));
  const [profileDir, file] = ['profile', 'records.zip'].map((name) => join(folder, name));
  const count = bench.sized(1024);
  try {
    const filled = await bench.launch({ server: false, profileDir });
    const digests = await (await openWalletClient(filled, bench.site)).large.writeFiles(count);
    await filled.close();
    // A browser keeps memory that it has once used, so each step has a new one.
    const first = await bench.launch({ server: false, profileDir });
    const exporting = await exportAll(first, count, file);
    await first.close();
    const second = await bench.launch({ server: false, phrase: filled.phrase });
    const importing = await importAll(second, file);
    await (await openWalletClient(second, bench.site)).large.checkFiles(digests);
    const size = `${figure((await stat(file)).size / MEGABYTE)} MB`;
    for (const [work, { time, megabytes }] of Object.entries({ Exporting: exporting, Importing: importing }))
      printAlone(`${work} a ZIP of ${size}`, `${summary([time])}, ${figure(megabytes)} MB added`);
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

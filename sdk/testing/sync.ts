import type { Page } from 'playwright-core';
import { goTo } from './navigation.ts';

const SYNC_TIMEOUT = 600_000;
const ATTEMPTS = 3;

/** Resolves to the wallet's complaint, if it has one. */
async function syncOnce(dashboard: Page): Promise<string | undefined> {
  // Leaving the screen clears the result of an earlier sync, which must not be taken for this one's.
  await goTo(dashboard, '/conflicts');
  await dashboard.getByRole('heading', { name: 'Conflicts', level: 1 }).waitFor();
  await goTo(dashboard, '/servers');
  await dashboard.getByRole('button', { name: 'Sync now' }).click();
  const result = dashboard.getByRole('region', { name: 'Result of the sync' });
  const outcome = result.getByRole('status').or(result.getByRole('alert'));
  // Read in one step, since the screen takes an error away when the server is back.
  const complaint = await outcome.evaluate(
    (notice) => (notice.getAttribute('role') === 'alert' ? notice.textContent : null),
    undefined,
    { timeout: SYNC_TIMEOUT },
  );
  return complaint ?? undefined;
}

/** Presses "Sync now", and again if a stopped worker or a dropped connection cuts the round short. */
export async function waitUntilSynced(dashboard: Page): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    const complaint = await syncOnce(dashboard);
    if (complaint === undefined) return;
    if (attempt === ATTEMPTS) throw new Error(`The wallet could not sync: ${complaint}`);
  }
}

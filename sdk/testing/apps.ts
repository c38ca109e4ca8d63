import type { Page } from 'playwright-core';
import { goTo } from './navigation.ts';

/** Takes back all that an origin holds. An origin that holds nothing is left as it is. */
export async function revokeApp(dashboard: Page, address: string): Promise<void> {
  const { origin } = new URL(address);
  await goTo(dashboard, `/apps/site?${new URLSearchParams({ origin })}`);
  const appsList = dashboard.getByRole('heading', { name: 'Apps', exact: true });
  const revoke = dashboard.getByRole('button', { name: 'Revoke', exact: true });
  await appsList.or(revoke).waitFor();
  if (await appsList.isVisible()) return;
  await revoke.click();
  await dashboard.getByRole('dialog').locator(revoke).click();
  await appsList.waitFor();
}

import { browser } from 'wxt/browser';

export const dashboardUrl = (route: string): string =>
  `${browser.runtime.getURL('/dashboard.html')}#${route}`;

/** From the popup, which the new tab then replaces. */
export async function openDashboard(route: string): Promise<void> {
  await browser.tabs.create({ url: dashboardUrl(route) });
  window.close();
}

import type { ReactNode } from 'react';
import { Router } from 'wouter';
import { browser } from 'wxt/browser';

const dashboardUrl = (route: string): string => `${browser.runtime.getURL('/dashboard.html')}#${route}`;

interface DashboardLinksProps {
  onOpened?(): void;
  children: ReactNode;
}

/** For the popup and the prompts, which have no routes of their own: every link inside goes on in a tab. */
export function DashboardLinks({ onOpened, children }: DashboardLinksProps) {
  const open = (route: string): void => void browser.tabs.create({ url: dashboardUrl(route) }).then(onOpened);
  return (
    <Router hook={() => ['/', open]} hrefs={dashboardUrl}>
      {children}
    </Router>
  );
}

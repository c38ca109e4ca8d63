import { Page } from '../ui/layout.tsx';

export function AppsScreen() {
  return <Page title="Apps" />;
}

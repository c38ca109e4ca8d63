import { Page } from '../ui/layout.tsx';

export function ActivityScreen() {
  return <Page title="Activity" />;
}

import { Page } from '../ui/layout.tsx';

export function DeveloperScreen() {
  return <Page title="Developer" />;
}

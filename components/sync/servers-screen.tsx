import { Page } from '../ui/layout.tsx';

export function ServersScreen() {
  return <Page title="Backup servers" />;
}

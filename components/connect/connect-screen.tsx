import { Page } from '../ui/layout.tsx';

export function ConnectScreen() {
  return <Page title="Connect" />;
}

import { Page } from '../ui/layout.tsx';

export function SendScreen() {
  return <Page title="Send" />;
}

import { Page } from '../ui/layout.tsx';

export function ProvidersScreen() {
  return <Page title="Providers" />;
}

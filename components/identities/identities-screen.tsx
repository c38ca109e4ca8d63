import { Page } from '../ui/layout.tsx';

export function IdentitiesScreen() {
  return <Page title="Identities" />;
}

import { Page } from '../ui/layout.tsx';

export function CredentialsScreen() {
  return <Page title="Credentials" />;
}

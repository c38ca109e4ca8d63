import { Page } from '../ui/layout.tsx';

export function ConflictsScreen() {
  return <Page title="Conflicts" />;
}

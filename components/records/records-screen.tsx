import { Page } from '../ui/layout.tsx';

export function RecordsScreen() {
  return <Page title="Records" />;
}

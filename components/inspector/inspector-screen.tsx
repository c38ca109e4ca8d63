import { Page } from '../ui/layout.tsx';

export function InspectorScreen() {
  return <Page title="Inspector" />;
}

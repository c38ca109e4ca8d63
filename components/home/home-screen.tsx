import { Page } from '../ui/layout.tsx';

export function HomeScreen() {
  return <Page title="Home" />;
}

import { Page } from '../ui/layout.tsx';

export function PromptWindow() {
  return <Page title="Prompt" />;
}

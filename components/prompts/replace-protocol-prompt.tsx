import { PromptFrame } from './prompt-frame.tsx';
import type { PromptProps } from './prompt-props.ts';
import { ReplacementNote } from './protocol-notes.tsx';

export function ReplaceProtocolPrompt({ origin, details, approve, reject }: PromptProps<'protocol.replace'>) {
  return (
    <PromptFrame
      origin={origin}
      title="Replace a protocol’s rules?"
      onApprove={() => approve({})}
      onReject={reject}
    >
      <ReplacementNote replacement={details} />
    </PromptFrame>
  );
}

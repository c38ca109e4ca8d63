import { useMutation } from '@tanstack/react-query';
import { WalletError } from '../../../lib/base/errors.ts';

import { PromptFrame } from '../../prompts/prompt-frame.tsx';
import type { PromptProps } from '../../prompts/prompt-props.ts';
import { Button } from '../../ui/button.tsx';
import { ErrorNotice } from '../../ui/feedback.tsx';
import { useWallet } from '../../ui/hooks/wallet.tsx';
import { requireStillValid } from '../still-valid.ts';
import { RequestDetails } from './request-details.tsx';
import { useChoice } from './use-choice.ts';

/** A request that came through the Digital Credentials API. */
export function RequestPrompt({ origin, details, approve, reject }: PromptProps<'digitalCredentials'>) {
  const wallet = useWallet();
  const choosing = useChoice(details.query);
  const { choice } = choosing;
  const leave = useMutation({ mutationFn: () => approve({ leaveToBrowser: true }) });

  // The site is told no cause, so what can fail is tried here, where the user sees it.
  async function share(): Promise<void> {
    if (!choice) return;
    if ((details.expiresAt ?? Infinity) <= Date.now())
      throw new WalletError('invalidRequest', 'The request has expired. Nothing was shared.');
    await requireStillValid(
      wallet,
      choice.did,
      choice.picks.map(({ credentialId }) => credentialId),
    );
    await approve(choice);
  }

  return (
    <PromptFrame
      origin={origin}
      title="Share credentials with this site?"
      approveLabel="Share"
      canApprove={Boolean(choice)}
      onApprove={share}
      onReject={reject}
    >
      <RequestDetails request={details} choosing={choosing} />
      <div className="flex flex-col gap-1.5">
        <Button onClick={() => leave.mutate()}>Use another wallet</Button>
        <p className="text-muted text-xs">
          The browser then offers its own choice, such as your phone, at your next click in the page.
        </p>
        <ErrorNotice error={leave.error} />
      </div>
    </PromptFrame>
  );
}

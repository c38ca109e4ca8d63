import { type ComponentType, useEffect } from 'react';
import type { Prompt } from '../../lib/features/prompts/prompt-state.ts';
import type { PromptName } from '../../lib/features/prompts/types.ts';
import { DashboardLinks } from '../shell/dashboard-links.tsx';
import { Button } from '../ui/button.tsx';
import { Loaded, Spinner } from '../ui/feedback.tsx';
import { useWallet, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { VaultGate } from '../vault/vault-gate.tsx';
import { AskingSite } from './block-button.tsx';
import type { PromptProps } from './prompt-props.ts';
import { PROMPT_SCREENS } from './registry.ts';

// The background opens one window for each prompt, and one that all who wait for an unlock share.
const id = location.hash.slice(1);

function PromptScreen<Name extends PromptName>({ prompt }: { prompt: Prompt<Name> }) {
  const wallet = useWallet();
  const Screen: ComponentType<PromptProps<Name>> = PROMPT_SCREENS[prompt.kind];
  return (
    <AskingSite value={prompt.origin}>
      <Screen
        origin={prompt.origin}
        details={prompt.details}
        approve={(answer) => wallet.call('prompt.approve', { id, answer })}
        reject={() => wallet.call('prompt.reject', { id })}
      />
    </AskingSite>
  );
}

function OpenPrompt() {
  return (
    <Loaded query={useWalletQuery('prompt.get', { id })}>
      {(prompt) => (prompt ? <PromptScreen prompt={prompt} /> : <Spinner label="Closing…" />)}
    </Loaded>
  );
}

function UnlockBanner({ origins, asksMore }: { origins: string[]; asksMore: boolean }) {
  const wallet = useWallet();
  return (
    <header
      data-asks-more={asksMore}
      className="flex items-center gap-3 border-line border-b bg-surface px-5 py-4"
    >
      <div className="min-w-0 flex-1">
        <p className="text-muted text-xs">Waiting for your wallet</p>
        {origins.map((origin) => (
          <p key={origin} data-origin className="font-semibold text-xl tracking-tight">
            {origin}
          </p>
        ))}
      </div>
      <Button data-reject onClick={() => wallet.call('prompt.reject', { id })}>
        Reject
      </Button>
    </header>
  );
}

export function PromptWindow() {
  const waiting = useWalletQuery('prompt.waiting', { id }).data;
  const isOver = waiting?.origins.length === 0;
  // The background closes its windows itself. This is for one that it never knew, such as a restored one.
  useEffect(() => {
    if (isOver && id !== 'unlock') close();
  }, [isOver]);
  return (
    <DashboardLinks>
      {id === 'unlock' && waiting && !isOver && <UnlockBanner {...waiting} />}
      <VaultGate surface="prompt">
        {id === 'unlock' ? <Spinner label="Unlocked" /> : <OpenPrompt />}
      </VaultGate>
    </DashboardLinks>
  );
}

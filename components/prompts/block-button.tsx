import { createContext, useContext } from 'react';
import { Button } from '../ui/button.tsx';
import { ErrorNotice } from '../ui/feedback.tsx';
import { useWalletAction } from '../ui/hooks/wallet.tsx';

/** The site whose prompt the window shows. */
export const AskingSite = createContext<string | undefined>(undefined);

/** Blocking also ends the prompt. */
export function BlockButton() {
  const origin = useContext(AskingSite);
  const block = useWalletAction('app.setBlocked');
  if (!origin) return null;
  return (
    <div className="px-5 pb-4">
      <div className="flex items-center gap-2">
        <Button small className="shrink-0" onClick={() => block.mutate({ origin, isBlocked: true })}>
          Block this site
        </Button>
        <p className="text-muted text-xs">It loses any access, and cannot ask again until you unblock it.</p>
      </div>
      <ErrorNotice error={block.error} />
    </div>
  );
}

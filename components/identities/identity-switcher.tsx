import { Check, ChevronsUpDown } from 'lucide-react';
import { useState } from 'react';
import { Avatar } from '../ui/avatar.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { ErrorNotice } from '../ui/feedback.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Untrusted } from '../ui/text.tsx';

const ROW = 'flex min-w-0 items-center gap-3 rounded-control p-2 text-left font-medium';

function SwitchDialog({ activeDid, onClose }: { activeDid: string; onClose(): void }) {
  const identities = useWalletQuery('identity.list');
  const select = useWalletAction('identity.select', onClose);
  return (
    <Dialog title="Switch identity" onClose={onClose}>
      <ul aria-label="Identities" className="-mx-2">
        {identities.data?.map(({ did, name, picture }) => (
          <li key={did}>
            <button
              type="button"
              aria-current={did === activeDid}
              className={`${ROW} w-full hover:bg-sunken`}
              onClick={() => select.mutate({ did })}
            >
              <Avatar name={name} picture={picture} />
              <Untrusted text={name} className="min-w-0 flex-1 truncate" />
              {did === activeDid && <Check aria-hidden className="size-4 shrink-0 text-accent" />}
            </button>
          </li>
        ))}
      </ul>
      <ErrorNotice error={identities.error ?? select.error} />
    </Dialog>
  );
}

/** The identity in use. Where there are several, it opens a list to choose from. */
export function IdentitySwitcher() {
  const [isOpen, setOpen] = useState(false);
  const active = useWalletQuery('identity.active').data;
  const count = useWalletQuery('identity.list').data?.length ?? 1;
  if (!active) return null;
  const face = (
    <>
      <Avatar name={active.name} picture={active.picture} />
      <Untrusted text={active.name} className="min-w-0 truncate" />
    </>
  );
  if (count < 2) return <div className={`${ROW} -m-2`}>{face}</div>;
  return (
    <>
      <button
        type="button"
        aria-haspopup="dialog"
        className={`${ROW} -m-2 max-w-full hover:bg-sunken`}
        onClick={() => setOpen(true)}
      >
        <span className="sr-only">Switch identity, now </span>
        {face}
        <ChevronsUpDown aria-hidden className="size-4 shrink-0 text-muted" />
      </button>
      {isOpen && <SwitchDialog activeDid={active.did} onClose={() => setOpen(false)} />}
    </>
  );
}

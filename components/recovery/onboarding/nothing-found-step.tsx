import type { SetupStatus } from '../../../lib/features/recovery/setup.ts';
import { Button, ButtonRow } from '../../ui/button.tsx';
import { ErrorNotice, Notice } from '../../ui/feedback.tsx';
import { useWalletAction } from '../../ui/hooks/wallet.tsx';
import { GateFrame } from '../../vault/gate-frame.tsx';
import { StartOver } from '../../vault/start-over.tsx';

export function NothingFoundStep({ setup: { choices, isServerPrivate } }: { setup: SetupStatus }) {
  const hasServer = Boolean(choices?.server);
  const search = useWalletAction('setup.finish');
  const back = useWalletAction('setup.changeServers');
  const proceed = useWalletAction('setup.continueEmpty');
  return (
    <GateFrame
      title="No data was found"
      description={
        hasServer
          ? 'Neither the relays nor this backup server know your phrase. Check the phrase, or try another server.'
          : 'The relays do not know your phrase. They forget an identity whose devices are offline for some hours. If you had a backup server, its address is enough.'
      }
    >
      {isServerPrivate && (
        <Notice>
          This server is private, and answers only for identities that its operator has let in. If your data
          should be there, ask the operator whether your identity is still a member.
        </Notice>
      )}
      <p className="text-muted text-sm">
        If you go on, you get the first identity of this phrase, the same as it was, without any records. Your
        other identities come back once you add your backup server. A new identity never takes the place of
        one of them.
      </p>
      <ErrorNotice error={back.error ?? proceed.error ?? search.error} />
      <ButtonRow>
        <Button variant="primary" onClick={() => back.mutate(undefined)}>
          {hasServer ? 'Try another server' : 'Enter a server'}
        </Button>
        <Button busy={proceed.isPending} onClick={() => proceed.mutate(undefined)}>
          Go on without data
        </Button>
        {choices?.server && !choices.searchFurther && (
          <Button variant="quiet" onClick={() => search.mutate({ ...choices, searchFurther: true })}>
            Only a later identity used this server
          </Button>
        )}
        <StartOver />
      </ButtonRow>
    </GateFrame>
  );
}

import type { SetupStatus } from '../../../lib/features/recovery/setup.ts';
import { Progress } from '../../ui/feedback.tsx';
import { GateFrame } from '../../vault/gate-frame.tsx';
import { NothingFoundStep } from './nothing-found-step.tsx';
import { PhraseStep } from './phrase-step.tsx';
import { ServersStep } from './servers-step.tsx';
import { Welcome } from './welcome.tsx';

/** The background keeps the step, so a reload or a restart goes on from where the user was. */
export function Onboarding({ setup }: { setup?: SetupStatus }) {
  if (!setup) return <Welcome />;
  if (setup.step === 'phrase') return <PhraseStep />;
  if (setup.step === 'servers') return <ServersStep setup={setup} />;
  if (setup.step === 'nothingFound') return <NothingFoundStep setup={setup} />;
  return (
    <GateFrame title={setup.kind === 'create' ? 'Setting up your wallet' : 'Restoring your wallet'}>
      <Progress
        label={setup.kind === 'create' ? 'Making your identity…' : 'Looking for your identities and data…'}
      />
      {setup.kind === 'restore' && (
        <p className="text-muted text-sm">With a busy relay, this can take a minute or two.</p>
      )}
    </GateFrame>
  );
}

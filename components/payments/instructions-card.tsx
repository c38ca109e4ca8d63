import type { Instruction } from '../../lib/protocols/tbdex/progress.ts';
import { Notice } from '../ui/feedback.tsx';
import { Card } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { ProviderLink } from './provider-link.tsx';

const SIDES = { payin: ['How to pay', 'Pay'], payout: ['How the money is paid out', 'Continue'] } as const;

export function InstructionCards({ instructions }: { instructions: Instruction[] }) {
  return instructions.map(({ side, text, link, linkWithheld }) => (
    <Card key={side} title={SIDES[side][0]} className="text-sm">
      {text && <Untrusted className="whitespace-pre-wrap" text={text.slice(0, 4000)} />}
      {link && (
        <p>
          <ProviderLink link={link} label={SIDES[side][1]} />
        </p>
      )}
      {linkWithheld && (
        <Notice tone="warning">The provider gave a link that is not https, so it is left out.</Notice>
      )}
    </Card>
  ));
}

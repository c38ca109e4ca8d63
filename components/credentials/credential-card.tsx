import { Download, RefreshCw, Trash2 } from 'lucide-react';
import { useState } from 'react';
import { formatDateTime } from '../../lib/base/format.ts';
import type { CredentialCard as CardData, Validity } from '../../lib/features/credentials/types.ts';
import { decodeCredential } from '../../lib/protocols/credentials/credential.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { Badge, ErrorNotice, Notice, type Tone } from '../ui/feedback.tsx';
import { saveFile } from '../ui/files.ts';
import { useWalletAction } from '../ui/hooks/wallet.tsx';
import { Card, Details, Facts } from '../ui/layout.tsx';
import { CodeBlock, Identifier, RelativeTime, Untrusted } from '../ui/text.tsx';
import { CredentialFacts, IssuedBy } from './credential-facts.tsx';
import { IssuerBanner } from './issuer-banner.tsx';
import { IssuerTrust } from './issuer-trust.tsx';
import { SharingHistory } from './sharing-history.tsx';

const FACTS_AT_FIRST = 40;
const FORMAT_NAMES = {
  jwt_vc_json: 'W3C credential 1.1',
  'vc+jwt': 'W3C credential 2.0',
  'dc+sd-jwt': 'SD-JWT VC',
};

const VALIDITIES: Record<Validity['state'], [label: string, tone: Tone]> = {
  valid: ['Valid', 'success'],
  unchecked: ['Not checked', 'neutral'],
  expired: ['Expired', 'danger'],
  revoked: ['Revoked', 'danger'],
  suspended: ['Suspended', 'warning'],
  invalid: ['Not valid', 'danger'],
};

function CardDetails({ card }: { card: CardData }) {
  const { issuer, validFrom, addedAt, source, validity, jwt } = card;
  return (
    <Details>
      <Facts
        items={[
          ['Issuer', issuer && <Identifier key="issuer" value={issuer} label="issuer's identifier" />],
          ['Format', FORMAT_NAMES[card.format]],
          ['Copies', card.copies > 1 && String(card.copies)],
          ['Valid from', validFrom !== undefined && formatDateTime(validFrom)],
          ['Added', formatDateTime(addedAt)],
          ['Came through', source],
          ['Last checked', validity.checkedAt && <RelativeTime key="checked" moment={validity.checkedAt} />],
        ]}
      />
      <CodeBlock value={decodeCredential(jwt).vc} />
    </Details>
  );
}

export function CredentialCard({ card }: { card: CardData }) {
  const { id, did, title, validity, jwt } = card;
  const [isDeleting, setDeleting] = useState(false);
  const [isExpanded, setExpanded] = useState(false);
  const facts = isExpanded ? card.facts : card.facts.slice(0, FACTS_AT_FIRST);
  const check = useWalletAction('credential.check');
  const remove = useWalletAction('credential.remove');
  const [label, tone] = VALIDITIES[validity.state];
  return (
    <Card
      title={<Untrusted text={title} />}
      description={<IssuedBy credential={card} />}
      actions={<Badge tone={tone}>{label}</Badge>}
    >
      {validity.problem && (
        <Notice tone="warning">
          <Untrusted text={validity.problem} />
          {!card.usable && ' The wallet does not offer it to anyone.'}
        </Notice>
      )}
      <IssuerBanner display={card.display} />
      <IssuerTrust card={card} />
      <CredentialFacts credential={{ facts }} />
      {facts.length < card.facts.length && (
        <ButtonRow>
          <Button small onClick={() => setExpanded(true)}>
            Show all {card.facts.length} facts
          </Button>
        </ButtonRow>
      )}
      <SharingHistory did={did} id={id} />
      <CardDetails card={card} />
      <ErrorNotice error={check.error} />
      <ButtonRow>
        <Button
          small
          icon={RefreshCw}
          busy={check.isPending}
          onClick={() => check.mutate({ did, ids: [id] })}
        >
          Check again
        </Button>
        {!card.hasOwnKey && (
          <Button small icon={Download} onClick={() => saveFile('credential.jwt', [jwt])}>
            Save as file
          </Button>
        )}
        <Button small variant="danger" icon={Trash2} onClick={() => setDeleting(true)}>
          Delete
        </Button>
      </ButtonRow>
      {isDeleting && (
        <ConfirmDialog
          title="Delete this credential?"
          confirmLabel="Delete"
          action={remove}
          onConfirm={() => remove.mutate({ did, id })}
          onClose={() => setDeleting(false)}
        >
          “<Untrusted text={title} />” leaves all your devices.{' '}
          {card.hasOwnKey ? 'Only' : 'Unless you saved its file, only'} its issuer can give it to you again.
        </ConfirmDialog>
      )}
    </Card>
  );
}

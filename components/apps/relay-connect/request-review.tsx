import { useRef, useState } from 'react';
import { useLocation } from 'wouter';
import type { Input, Result } from '../../../lib/wallet/client.ts';
import { AnswerButtons } from '../../prompts/answer-buttons.tsx';
import { OpennessNote, ReplacementNote } from '../../prompts/protocol-notes.tsx';
import { useReplacements } from '../../prompts/use-replacements.ts';
import { ButtonLink } from '../../ui/button.tsx';
import { ErrorNotice, Notice } from '../../ui/feedback.tsx';
import { Choice, Select } from '../../ui/fields.tsx';
import { useWallet, useWalletQuery } from '../../ui/hooks/wallet.tsx';
import { Card, Facts } from '../../ui/layout.tsx';
import { GrantPicker, PublishChoice } from '../grant-picker.tsx';
import { uriOf } from '../grant-words.ts';
import { IdentityOptions } from '../identity-choice.tsx';
import { ClaimedName } from '../relay-apps.tsx';

export type RelayRequest = Result<'connect.request'>;
type Days = Input<'connect.approve'>['days'];

const DURATIONS: Record<Days, string> = { 1: 'A day', 30: '30 days', 365: 'A year' };

function Warning({ request }: { request: RelayRequest }) {
  return (
    <>
      <Notice tone="warning">
        The wallet cannot verify this app’s name. The app will keep a key, and with it can reach the records
        below on your backup servers without this wallet. Go on only if you started this yourself, in an app
        that you trust.
      </Notice>
      <Facts
        items={[
          [
            'Link clicked on',
            request.origin && (
              <strong key="origin" data-origin>
                {request.origin}
              </strong>
            ),
          ],
          ['Relay', request.relay],
        ]}
      />
    </>
  );
}

export function RequestReview({ id, request }: { id: string; request: RelayRequest }) {
  const wallet = useWallet();
  const [, navigate] = useLocation();
  const content = useRef<HTMLDivElement>(null);
  const activeDid = useWalletQuery('identity.active').data?.did;
  const [picked, setPicked] = useState<string>();
  const [grants, setGrants] = useState(request.grants);
  const [days, setDays] = useState<Days>(30);
  const [mayPublish, setMayPublish] = useState(true);
  const [mayConfigure, setMayConfigure] = useState(false);
  const did = picked ?? activeDid ?? '';
  const canServe = useWalletQuery('connect.canServe', { did }, { enabled: did !== '' }).data;
  const { replacements, isKnown, error } = useReplacements(did || undefined, request.definitions, grants);
  const replaces = replacements.map(({ installed }) => installed);
  const ticked = grants.map(({ permissions }) => permissions).filter(({ length }) => length > 0);

  return (
    <Card title={<ClaimedName name={request.displayName} />} description="It asks to connect.">
      <div ref={content} className="flex flex-col gap-4 text-sm">
        <Warning request={request} />
        <div className="grid gap-3 sm:grid-cols-2">
          <Select label="Identity" value={did} onChange={({ target }) => setPicked(target.value)}>
            <IdentityOptions />
          </Select>
          <Select
            label="For how long"
            value={days}
            onChange={({ target }) => setDays(Number(target.value) as Days)}
          >
            {Object.entries(DURATIONS).map(([value, label]) => (
              <option key={value} value={value}>
                {label}
              </option>
            ))}
          </Select>
        </div>
        {canServe === false && (
          <Notice
            tone="danger"
            action={
              <ButtonLink small href="/servers">
                Add a server
              </ButtonLink>
            }
          >
            This identity names no backup server, and the app can reach your records nowhere else.
          </Notice>
        )}
        <ErrorNotice error={error} />
        {replacements.map((replacement) => (
          <ReplacementNote key={replacement.proposed.protocol} replacement={replacement} />
        ))}
        <GrantPicker
          offered={request.grants}
          chosen={grants}
          onChange={setGrants}
          noteFor={(grant) => (
            <OpennessNote
              definition={request.definitions.find(({ protocol }) => protocol === uriOf(grant))}
            />
          )}
        />
        {ticked.some((permissions) => !permissions.includes('read')) && (
          <p className="text-muted text-xs">Without Read, most such apps cannot sync, and so do not work.</p>
        )}
        {ticked.flat().includes('write') && <PublishChoice checked={mayPublish} onChange={setMayPublish} />}
        {request.mayConfigure && (
          <Choice
            label="Change the rules of these records without asking"
            hint="The rules say who else may read and write them."
            checked={mayConfigure}
            onChange={({ target }) => setMayConfigure(target.checked)}
          />
        )}
      </div>
      <AnswerButtons
        content={content}
        canApprove={canServe === true && isKnown && ticked.length > 0}
        onApprove={() =>
          wallet.call('connect.approve', { id, did, days, grants, mayPublish, mayConfigure, replaces })
        }
        onReject={() => wallet.call('connect.reject', { id }).then(() => navigate('/apps'))}
      />
    </Card>
  );
}

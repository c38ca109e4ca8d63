import { Eraser, Terminal } from 'lucide-react';
import { useState } from 'react';
import type { LoggedCall } from '../../../lib/features/apps/permissions/call-log.ts';
import { Button } from '../../ui/button.tsx';
import { EmptyState, ErrorNotice, Loaded } from '../../ui/feedback.tsx';
import { Select } from '../../ui/fields.tsx';
import { useWalletAction, useWalletQuery } from '../../ui/hooks/wallet.tsx';
import { Card, Page } from '../../ui/layout.tsx';
import { Untrusted } from '../../ui/text.tsx';
import { OutcomeBadge } from '../outcome-badge.tsx';

const COLUMNS = ['Time', 'Call', 'Outcome', 'Took'];

function CallRow({ call }: { call: LoggedCall }) {
  return (
    <tr className="align-top *:py-2 *:pr-4">
      <td className="whitespace-nowrap text-muted tabular-nums">{new Date(call.at).toLocaleTimeString()}</td>
      <td className="w-2/5">
        <Untrusted text={call.method} className="font-mono text-xs" />
        <span className="block text-muted text-xs">
          {call.origin}
          {call.via === 'agent' && ' · through the agent'}
        </span>
        <Untrusted text={call.input} className="wrap-anywhere mt-1 block font-mono text-muted text-xs" />
      </td>
      <td className="w-2/5">
        <OutcomeBadge outcome={call.outcome} />
        {call.detail && <Untrusted text={call.detail} className="mt-1 block text-xs" />}
        {call.rule && <span className="mt-1 block text-muted text-xs">{call.rule}</span>}
      </td>
      <td className="whitespace-nowrap text-muted tabular-nums">
        {call.milliseconds.toLocaleString(undefined, { maximumFractionDigits: 1 })} ms
      </td>
    </tr>
  );
}

function CallTable({ calls }: { calls: LoggedCall[] }) {
  const [picked, setPicked] = useState('');
  const clear = useWalletAction('app.clearCalls');
  const origins = [...new Set(calls.map(({ origin }) => origin))].sort();
  const shown = origins.includes(picked) ? calls.filter(({ origin }) => origin === picked) : calls;
  return (
    <>
      <div className="flex items-end justify-between gap-3">
        <Select label="Origin" value={picked} onChange={({ target }) => setPicked(target.value)}>
          <option value="">All origins</option>
          {origins.map((origin) => (
            <option key={origin}>{origin}</option>
          ))}
        </Select>
        <Button icon={Eraser} onClick={() => clear.mutate(undefined)}>
          Clear
        </Button>
      </div>
      <table aria-label="Provider calls" className="w-full text-left text-sm">
        <thead className="text-muted text-xs">
          <tr>
            {COLUMNS.map((name) => (
              <th key={name} className="pb-2 font-medium">
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody className="divide-y divide-line">
          {shown.map((call) => (
            <CallRow key={call.id} call={call} />
          ))}
        </tbody>
      </table>
    </>
  );
}

function CallLog() {
  return (
    <Loaded query={useWalletQuery('app.calls')}>
      {(calls) =>
        calls.length > 0 ? (
          <CallTable calls={calls} />
        ) : (
          <EmptyState icon={Terminal} title="No calls yet">
            Use window.web5 in any tab. Each call appears here as it ends.
          </EmptyState>
        )
      }
    </Loaded>
  );
}

function TurnedOff() {
  const turnOn = useWalletAction('app.setDeveloperMode');
  const button = (
    <Button variant="primary" busy={turnOn.isPending} onClick={() => turnOn.mutate({ enabled: true })}>
      Turn on developer mode
    </Button>
  );
  return (
    <>
      <EmptyState icon={Terminal} title="Developer mode is off" action={button}>
        It lists every call that a site makes to the wallet, until the browser closes. No record data is
        logged.
      </EmptyState>
      <ErrorNotice error={turnOn.error} />
    </>
  );
}

export function DeveloperScreen() {
  return (
    <Page title="Developer" description="The latest 500 calls from sites, and what the wallet made of each.">
      <Card>
        <Loaded query={useWalletQuery('app.developerMode')}>
          {(isOn) => (isOn ? <CallLog /> : <TurnedOff />)}
        </Loaded>
      </Card>
    </Page>
  );
}

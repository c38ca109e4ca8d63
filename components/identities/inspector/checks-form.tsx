import { useState } from 'react';
import { splitTypedList } from '../../../lib/base/typed.ts';
import type { CheckCode, CheckLevel, CheckSettings } from '../../../lib/protocols/did/checks.ts';
import { Button, ButtonRow } from '../../ui/button.tsx';
import { ErrorNotice } from '../../ui/feedback.tsx';
import { Form, Select, TextArea, TextField } from '../../ui/fields.tsx';
import { useWalletAction } from '../../ui/hooks/wallet.tsx';
import { CHECK_TITLES } from './check-wording.ts';
import { Done } from './done.tsx';

const LISTS = [
  ['methods', 'Allowed methods'],
  ['keyTypes', 'Allowed key types'],
  ['verificationMethodTypes', 'Allowed verification method types'],
] as const;

function toDraft({
  levels,
  methods,
  keyTypes,
  verificationMethodTypes,
  authorities = '',
  dnsServer = '',
}: CheckSettings) {
  return {
    levels,
    authorities,
    dnsServer,
    methods: methods.join(', '),
    keyTypes: keyTypes.join(', '),
    verificationMethodTypes: verificationMethodTypes.join(', '),
  };
}

export function ChecksForm({ saved, defaults }: { saved: CheckSettings; defaults: CheckSettings }) {
  const [draft, setDraft] = useState(() => toDraft(saved));
  const save = useWalletAction('resolver.setChecks');
  function edit(change: Partial<typeof draft>): void {
    save.reset();
    setDraft({ ...draft, ...change });
  }
  function submit(): void {
    save.mutate({
      ...draft,
      methods: splitTypedList(draft.methods),
      keyTypes: splitTypedList(draft.keyTypes),
      verificationMethodTypes: splitTypedList(draft.verificationMethodTypes),
    });
  }
  return (
    <Form onSubmit={submit}>
      <p className="text-muted">
        A warning shows in the inspector. An error also makes the wallet refuse the DID, and all that it
        signs.
      </p>
      <div className="grid gap-4 sm:grid-cols-2">
        {(Object.keys(CHECK_TITLES) as CheckCode[]).map((code) => (
          <Select
            key={code}
            label={CHECK_TITLES[code]}
            hint={code}
            value={draft.levels[code]}
            onChange={({ target }) =>
              edit({ levels: { ...draft.levels, [code]: target.value as CheckLevel } })
            }
          >
            <option value="ignore">Ignore</option>
            <option value="warn">Warn</option>
            <option value="error">Error</option>
          </Select>
        ))}
      </div>
      {LISTS.map(([list, label]) => (
        <TextArea
          key={list}
          label={label}
          rows={list === 'verificationMethodTypes' ? 3 : 1}
          value={draft[list]}
          onChange={({ target }) => edit({ [list]: target.value })}
        />
      ))}
      <TextArea
        label="Authorities that may certify a DID’s keys"
        hint="Certificates in PEM, for notAllowedCertificate."
        rows={2}
        value={draft.authorities}
        onChange={({ target }) => edit({ authorities: target.value })}
      />
      <TextField
        label="DNS-over-HTTPS server"
        hint="For notAllowedDns. It must validate DNSSEC, and it sees the domains of the DIDs that you meet."
        placeholder="https://dns.example.org/dns-query"
        value={draft.dnsServer}
        onChange={({ target }) => edit({ dnsServer: target.value })}
      />
      <ErrorNotice error={save.error} />
      <ButtonRow>
        <Button type="submit" busy={save.isPending}>
          Save checks
        </Button>
        <Button variant="quiet" onClick={() => edit(toDraft(defaults))}>
          Fill in the usual checks
        </Button>
        <Done when={save.isSuccess}>Checks saved</Done>
      </ButtonRow>
    </Form>
  );
}

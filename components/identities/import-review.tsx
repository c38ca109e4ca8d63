import { useState } from 'react';
import { useLocation } from 'wouter';
import { formatCount } from '../../lib/base/format.ts';
import type { ImportOptions, ImportPreview } from '../../lib/features/identities/importing.ts';
import type { Difference } from '../../lib/protocols/did/compare.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { ErrorNotice, Notice } from '../ui/feedback.tsx';
import { Choice, Form, TextField } from '../ui/fields.tsx';
import { useWalletAction } from '../ui/hooks/wallet.tsx';
import { Card, Facts } from '../ui/layout.tsx';
import { Identifier, Untrusted } from '../ui/text.tsx';
import { identityRoute } from './routes.ts';

const CELL = 'whitespace-pre-line py-2 pr-3 align-top';

function Side({ text }: { text?: string }) {
  return (
    <td className={CELL}>
      {text ? <Untrusted text={text} /> : <span className="text-muted">Not there</span>}
    </td>
  );
}

function DifferenceTable({ differences }: { differences: Difference[] }) {
  return (
    <table aria-label="Differences" className="w-full table-fixed text-left text-sm">
      <thead className="text-muted">
        <tr>
          <th className={`${CELL} w-1/4 font-medium`}>Part</th>
          <th className={`${CELL} font-medium`}>In the file</th>
          <th className={`${CELL} font-medium`}>Published</th>
        </tr>
      </thead>
      <tbody>
        {differences.map(({ part, ours, theirs }) => (
          <tr key={part} className="border-line border-t">
            <th scope="row" className={`${CELL} font-medium`}>
              <Untrusted text={part} />
            </th>
            <Side text={ours} />
            <Side text={theirs} />
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Comparison({ preview: { isPublished, problem, differences } }: { preview: ImportPreview }) {
  if (differences.length > 0) {
    return (
      <>
        <Notice tone="warning">What is published for this identity differs from the file.</Notice>
        <DifferenceTable differences={differences} />
      </>
    );
  }
  if (isPublished) return <Notice tone="success">Its keys match what is published for this identity.</Notice>;
  if (!problem)
    return <Notice>Nothing is published for it now. The wallet will publish the file's version.</Notice>;
  return (
    <Notice tone="warning">
      The file could not be compared with what is published. <Untrusted text={problem} /> You can still import
      it.
    </Notice>
  );
}

export function ImportReview({ text, preview }: { text: string; preview: ImportPreview }) {
  const { did, differences, missingKeys, servers } = preview;
  const [, navigate] = useLocation();
  const [name, setName] = useState(preview.name ?? 'Imported');
  const [keep, setKeep] = useState<ImportOptions['keep']>(differences.length > 0 ? 'published' : undefined);
  const importing = useWalletAction('identity.import', () => navigate(identityRoute(did), { replace: true }));
  const choice = (value: typeof keep) => ({
    type: 'radio',
    name: 'keep',
    checked: keep === value,
    onChange: () => setKeep(value),
  });
  return (
    <Card title="Check and import">
      <Form onSubmit={() => importing.mutate({ text, name, keep })}>
        <Facts
          items={[
            ['DID', <Identifier key="did" value={did} label="DID" />],
            ['Backup servers', servers.length > 0 && <Untrusted key="servers" text={servers.join(', ')} />],
          ]}
        />
        <Comparison preview={preview} />
        {differences.length > 0 && (
          <fieldset className="flex flex-col gap-2.5">
            <legend className="mb-2 font-medium text-sm">Which version do you want?</legend>
            <Choice {...choice('published')} label="Keep the published one" hint="It is usually the newer." />
            <Choice
              {...choice('file')}
              label="Use the file's"
              hint="It replaces the published one, for everybody."
            />
          </fieldset>
        )}
        {missingKeys > 0 && (
          <Notice>
            The file lacks the private part of {formatCount(missingKeys, 'key')}. The others will work.
          </Notice>
        )}
        <TextField label="Name" value={name} onChange={({ target }) => setName(target.value)} />
        <ErrorNotice error={importing.error} />
        <ButtonRow>
          <Button type="submit" variant="primary" busy={importing.isPending}>
            Import identity
          </Button>
        </ButtonRow>
      </Form>
    </Card>
  );
}

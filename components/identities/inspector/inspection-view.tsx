import type { Inspection } from '../../../lib/features/identities/inspection.ts';
import type { Finding } from '../../../lib/protocols/did/checks.ts';
import { ButtonLink } from '../../ui/button.tsx';
import { Badge, Notice } from '../../ui/feedback.tsx';
import { Card } from '../../ui/layout.tsx';
import { CodeBlock, CopyButton, Untrusted } from '../../ui/text.tsx';
import { CHECK_TITLES } from './check-wording.ts';

const SETTLED_IN_SETTINGS = ['methodNotSupported', 'notAllowedMethod', 'internalError'];

function Failure({ error = '', errorMessage = '' }: { error?: string; errorMessage?: string }) {
  const settings = SETTLED_IN_SETTINGS.includes(error) && (
    <ButtonLink href="/settings" small>
      Settings
    </ButtonLink>
  );
  return (
    <Notice tone="danger" action={settings}>
      <Untrusted text={errorMessage} /> <Untrusted text={`(${error})`} className="font-mono text-xs" />
    </Notice>
  );
}

function Findings({ findings }: { findings: Finding[] }) {
  if (findings.length === 0) return <Notice tone="success">The checks found nothing amiss.</Notice>;
  const isRefused = findings.some(({ level }) => level === 'error');
  return (
    <Card
      title="Findings"
      description={isRefused && 'With an error, the wallet does not trust this document.'}
    >
      <ul aria-label="Findings" className="flex flex-col gap-3 text-sm">
        {findings.map(({ code, level, message }) => (
          <li key={`${code} ${message}`} className="flex items-start justify-between gap-3">
            <div className="min-w-0">
              <p className="font-medium">{CHECK_TITLES[code]}</p>
              <Untrusted text={message} />
              <p className="font-mono text-muted text-xs">{code}</p>
            </div>
            {level === 'error' ? <Badge tone="danger">Error</Badge> : <Badge tone="warning">Warning</Badge>}
          </li>
        ))}
      </ul>
    </Card>
  );
}

function JsonCard({ title, value }: { title: string; value: unknown }) {
  return (
    <Card
      title={title}
      actions={<CopyButton value={JSON.stringify(value, null, 2)} label={title.toLowerCase()} />}
    >
      <CodeBlock value={value} />
    </Card>
  );
}

function OwnCopy({ state, problem }: NonNullable<Inspection['ownCopy']>) {
  const isPublic = state === 'published' || state === 'deactivated';
  return (
    <Notice tone={isPublic ? 'info' : 'warning'}>
      This is your wallet's own copy of the document.{' '}
      {!isPublic && 'It is not known to be published, so others may get an older one or none. '}
      {problem && <Untrusted text={`${problem} `} />}
      Press “Ask the network again” to see what others get.
    </Notice>
  );
}

export function InspectionView({
  inspection: { result, findings, target, ownCopy },
}: {
  inspection: Inspection;
}) {
  const { didDocument, ...metadata } = result;
  if (!didDocument) return <Failure {...result.didResolutionMetadata} />;
  const passesUnpublished = ownCopy && ownCopy.state !== 'published' && findings.length === 0;
  return (
    <>
      {ownCopy && <OwnCopy {...ownCopy} />}
      {result.didDocumentMetadata.firstVersionOnly === true && (
        <Notice>
          This is the first version of the document, read from the DID itself. Later changes, such as a
          replaced key, are not seen unless you set a Universal Resolver in Settings.
        </Notice>
      )}
      {result.didDocumentMetadata.deactivated ? (
        <Notice tone="danger">This DID has been deactivated. Do not trust what it signs.</Notice>
      ) : (
        !passesUnpublished && <Findings findings={findings} />
      )}
      {target?.dereferencingMetadata.error ? (
        <Failure {...target.dereferencingMetadata} />
      ) : (
        target && <JsonCard title="What the URL points at" value={target.contentStream} />
      )}
      <JsonCard title="Document" value={didDocument} />
      <JsonCard title="Metadata" value={metadata} />
    </>
  );
}

import { Check, Copy } from 'lucide-react';
import { useState } from 'react';
import { formatDateTime, formatRelative } from '../../lib/base/format.ts';
import { harmless } from '../../lib/base/text.ts';
import { MINUTE } from '../../lib/base/time.ts';
import { IconButton } from './button.tsx';
import { useNow } from './hooks/use-now.ts';

/** Text from a site, a server or a record. It cannot reorder or hide what stands around it. */
export function Untrusted({ text, className }: { text: string; className?: string }) {
  return <bdi className={className}>{harmless(text)}</bdi>;
}

export function CopyButton({ value, label }: { value: string; label: string }) {
  const [copied, setCopied] = useState(false);
  return (
    <IconButton
      label={copied ? 'Copied' : `Copy ${label}`}
      icon={copied ? Check : Copy}
      onClick={() => navigator.clipboard.writeText(value).then(() => setCopied(true))}
      onBlur={() => setCopied(false)}
    />
  );
}

/** A DID, a CID or an address, in full, with a button that copies it. */
export function Identifier({ value, label }: { value: string; label: string }) {
  return (
    <span className="inline-flex max-w-full items-center gap-1">
      <code className="min-w-0 break-all font-mono text-xs" title={label}>
        {harmless(value)}
      </code>
      <CopyButton value={value} label={label} />
    </span>
  );
}

/** Shows a string as it is, and anything else as JSON. */
export function CodeBlock({ value }: { value: unknown }) {
  return (
    <pre
      // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
      tabIndex={0}
      className="max-h-96 overflow-auto whitespace-pre-wrap rounded-control bg-sunken p-3 font-mono text-xs"
    >
      {harmless(typeof value === 'string' ? value : JSON.stringify(value ?? null, null, 2))}
    </pre>
  );
}

export function RelativeTime({ moment }: { moment: number | string }) {
  useNow(MINUTE / 2);
  return <time title={formatDateTime(moment)}>{formatRelative(moment)}</time>;
}

import type { UseQueryResult } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { CircleAlert, CircleCheck, Info, LoaderCircle, type LucideIcon, TriangleAlert } from 'lucide-react';
import { createContext, type ReactNode, use, useEffect } from 'react';
import { explain } from '../../lib/base/errors.ts';
import { Button } from './button.tsx';
import { Untrusted } from './text.tsx';

const TONES = {
  neutral: { colors: 'bg-sunken text-muted', icon: Info },
  info: { colors: 'bg-accent-soft text-accent', icon: Info },
  success: { colors: 'bg-success-soft text-success', icon: CircleCheck },
  warning: { colors: 'bg-warning-soft text-warning', icon: TriangleAlert },
  danger: { colors: 'bg-danger-soft text-danger', icon: CircleAlert },
};

export type Tone = keyof typeof TONES;

export function Badge({ tone = 'neutral', children }: { tone?: Tone; children: ReactNode }) {
  return (
    <span
      className={clsx(
        'inline-block shrink-0 whitespace-nowrap rounded-full px-2.5 py-0.5 font-medium text-xs',
        TONES[tone].colors,
      )}
    >
      {children}
    </span>
  );
}

export function Notice({
  tone = 'info',
  action,
  children,
}: {
  tone?: Tone;
  action?: ReactNode;
  children: ReactNode;
}) {
  const { colors, icon: Icon } = TONES[tone];
  return (
    <div
      role={tone === 'danger' ? 'alert' : 'status'}
      className={clsx('flex flex-wrap items-center gap-x-3 gap-y-2 rounded-control p-3 text-sm', colors)}
    >
      <div className="flex min-w-0 flex-1 basis-52 gap-2.5">
        <Icon aria-hidden className="mt-0.5 size-4 shrink-0" />
        <div className="min-w-0">{children}</div>
      </div>
      {action}
    </div>
  );
}

/** Takes each error that a screen shows, so that an unexpected one reaches the problem log. */
export const ShownErrors = createContext<(error: Error) => void>(() => {});

/** Shows an error or a finished sentence, and nothing without one. Messages may quote a server, so they are treated as its text. */
export function ErrorNotice({ error, onRetry }: { error: unknown; onRetry?(): void }) {
  const onShown = use(ShownErrors);
  useEffect(() => {
    if (error instanceof Error) onShown(error);
  }, [error, onShown]);
  if (!error) return null;
  const retry = onRetry && (
    <Button small onClick={() => onRetry()}>
      Try again
    </Button>
  );
  return (
    <Notice tone="danger" action={retry}>
      <Untrusted text={typeof error === 'string' ? error : explain(error)} />
    </Notice>
  );
}

export function Spinner({ label = 'Loading…' }: { label?: string }) {
  return (
    <p role="status" className="flex items-center justify-center gap-2 py-4 text-muted text-sm">
      <LoaderCircle aria-hidden className="size-4 shrink-0 animate-spin" />
      {label}
    </p>
  );
}

/** Without `total`, the length of the wait is unknown. */
export function Progress({ label, done, total }: { label: string; done?: number; total?: number }) {
  return (
    <label className="flex flex-col gap-1.5 text-muted text-sm">
      {label}
      <progress
        className={clsx(
          'h-2 w-full overflow-hidden rounded-full bg-line [&::-moz-progress-bar]:bg-accent [&::-webkit-progress-bar]:bg-line [&::-webkit-progress-value]:bg-accent',
          !total && 'animate-pulse [&::-webkit-progress-bar]:bg-accent!',
        )}
        value={total ? done : undefined}
        max={total}
      />
    </label>
  );
}

export function EmptyState(props: {
  icon: LucideIcon;
  title: string;
  children: ReactNode;
  action?: ReactNode;
}) {
  return (
    <div className="flex flex-col items-center gap-2 px-4 py-8 text-center">
      <span className="mb-1 grid size-11 place-items-center rounded-full bg-accent-soft text-accent">
        <props.icon aria-hidden className="size-5" />
      </span>
      <p className="font-semibold">{props.title}</p>
      <p className="max-w-sm text-muted text-sm">{props.children}</p>
      {props.action && <div className="mt-2">{props.action}</div>}
    </div>
  );
}

/** The wait, the error or the data of a query. */
export function Loaded<Data>({
  query,
  children,
}: {
  query: UseQueryResult<Data>;
  children(data: Data): ReactNode;
}) {
  if (query.data !== undefined) return children(query.data);
  return query.error ? <ErrorNotice error={query.error} onRetry={query.refetch} /> : <Spinner />;
}

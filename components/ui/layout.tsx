import { clsx } from 'clsx';
import { ArrowLeft, ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';

interface Titled {
  title?: ReactNode;
  description?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}

export function Page({
  title,
  description,
  actions,
  back,
  children,
}: Titled & { back?: { href: string; label: string } }) {
  return (
    <div className="flex min-w-0 flex-col gap-5">
      {back && (
        <Link
          href={back.href}
          className="inline-flex items-center gap-1 self-start text-muted text-sm hover:text-ink"
        >
          <ArrowLeft aria-hidden className="size-4" />
          {back.label}
        </Link>
      )}
      <header className="flex flex-wrap items-start justify-between gap-3">
        <div className="min-w-0 flex-1 basis-56">
          <h1 className="font-semibold text-2xl tracking-tight">{title}</h1>
          {description && <p className="mt-1 text-muted text-sm">{description}</p>}
        </div>
        {actions && <div className="flex flex-wrap gap-2">{actions}</div>}
      </header>
      {children}
    </div>
  );
}

export function Card({ title, description, actions, className, children }: Titled & { className?: string }) {
  return (
    <section
      className={clsx(
        'flex min-w-0 flex-col gap-4 rounded-card border border-line bg-surface p-4 sm:p-5',
        className,
      )}
    >
      {title && (
        <div className="flex items-start justify-between gap-3">
          <div className="min-w-0">
            <h2 className="font-semibold text-base">{title}</h2>
            {description && <p className="mt-0.5 text-muted text-sm">{description}</p>}
          </div>
          {actions && <div className="-my-1 flex shrink-0 flex-wrap items-center gap-2">{actions}</div>}
        </div>
      )}
      {children}
    </section>
  );
}

export function List({ label, children }: { label: string; children: ReactNode }) {
  return (
    <ul aria-label={label} className="-my-2 divide-y divide-line">
      {children}
    </ul>
  );
}

/** With `href` the whole row is a link, so `trailing` must then hold no buttons. */
export function ListRow(props: {
  title: ReactNode;
  subtitle?: ReactNode;
  leading?: ReactNode;
  trailing?: ReactNode;
  href?: string;
}) {
  const content = (
    <>
      {props.leading}
      <div className="min-w-0 flex-1">
        <div className="truncate font-medium text-sm">{props.title}</div>
        {props.subtitle && <div className="line-clamp-2 text-muted text-xs">{props.subtitle}</div>}
      </div>
      {props.trailing && <div className="flex shrink-0 items-center gap-2 text-sm">{props.trailing}</div>}
    </>
  );
  return (
    <li>
      {props.href ? (
        <Link
          href={props.href}
          className="-mx-2 flex items-center gap-3 rounded-control px-2 py-3 hover:bg-sunken"
        >
          {content}
          <ChevronRight aria-hidden className="size-4 shrink-0 text-muted" />
        </Link>
      ) : (
        <div className="flex items-center gap-3 py-3">{content}</div>
      )}
    </li>
  );
}

/** Labelled values. Those without a value are left out. */
export function Facts({ items }: { items: [label: string, value: ReactNode][] }) {
  return (
    <dl className="grid grid-cols-[fit-content(40%)_minmax(0,1fr)] items-baseline gap-x-5 gap-y-2 text-sm">
      {items
        .filter(([, value]) => value !== undefined && value !== null && value !== false)
        .map(([label, value]) => (
          <div key={label} className="contents">
            <dt className="text-muted">{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

/** Keeps DIDs, CIDs and JSON one click away. */
export function Details({ summary = 'Details', children }: { summary?: string; children: ReactNode }) {
  return (
    <details className="text-sm">
      <summary className="w-fit rounded text-muted hover:text-ink">{summary}</summary>
      <div className="mt-3 flex flex-col gap-3">{children}</div>
    </details>
  );
}

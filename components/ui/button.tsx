import { clsx } from 'clsx';
import { LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { Link } from 'wouter';

const VARIANTS = {
  primary: 'bg-accent text-on-accent hover:brightness-110',
  secondary: 'border border-line bg-surface text-ink hover:bg-sunken',
  quiet: 'text-accent hover:bg-accent-soft',
  danger: 'bg-danger-soft text-danger hover:brightness-95',
};

interface Look {
  variant?: keyof typeof VARIANTS;
  small?: boolean;
  icon?: LucideIcon;
  className?: string;
}

function buttonClass({ variant = 'secondary', small, className }: Look): string {
  return clsx(
    'inline-flex shrink-0 items-center justify-center gap-2 rounded-control font-medium text-sm disabled:opacity-50',
    small ? 'min-h-8 px-3' : 'min-h-10 px-4',
    VARIANTS[variant],
    className,
  );
}

type ButtonProps = Look & ComponentProps<'button'> & { busy?: boolean };

export function Button({ variant, small, icon, className, busy, children, disabled, ...rest }: ButtonProps) {
  const Icon = busy ? LoaderCircle : icon;
  return (
    <button
      type="button"
      className={buttonClass({ variant, small, className })}
      disabled={disabled || busy}
      aria-busy={busy}
      {...rest}
    >
      {Icon && <Icon aria-hidden className={clsx('size-4 shrink-0', busy && 'animate-spin')} />}
      {children}
    </button>
  );
}

/** A link to another screen that looks like a button. */
export function ButtonLink({ href, children, ...look }: Look & { href: string; children: ReactNode }) {
  return (
    <Link href={href} className={buttonClass(look)}>
      {look.icon && <look.icon aria-hidden className="size-4 shrink-0" />}
      {children}
    </Link>
  );
}

export function IconButton({
  label,
  icon: Icon,
  ...rest
}: ComponentProps<'button'> & { label: string; icon: LucideIcon }) {
  return (
    <button
      type="button"
      aria-label={label}
      title={label}
      className="inline-grid size-8 shrink-0 place-items-center rounded-control text-muted hover:bg-sunken hover:text-ink disabled:opacity-50"
      {...rest}
    >
      <Icon aria-hidden className="size-4" />
    </button>
  );
}

export function ButtonRow({ children }: { children: ReactNode }) {
  return <div className="flex flex-wrap items-center gap-2">{children}</div>;
}

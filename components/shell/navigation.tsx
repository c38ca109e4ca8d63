import { clsx } from 'clsx';
import { Link, useLocation } from 'wouter';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { SCREENS, screenAt } from './screens.ts';

export function Navigation() {
  const current = screenAt(useLocation()[0]);
  const isDeveloper = useWalletQuery('app.developerMode').data;
  const entries = SCREENS.flatMap(({ path, menu }) =>
    menu && (isDeveloper || path !== '/developer') ? [{ path, ...menu }] : [],
  );
  return (
    <nav aria-label="Wallet" className="flex flex-wrap gap-0.5 p-1 md:flex-col md:flex-nowrap md:gap-3">
      {[...Map.groupBy(entries, ({ group }) => group)].map(([group, items]) => (
        <div key={group} className="contents gap-0.5 md:flex md:flex-col">
          {group && <p className="hidden px-3 pb-1 font-medium text-muted text-xs md:block">{group}</p>}
          {items.map(({ path, label, icon: Icon }) => (
            <Link
              key={path}
              href={path}
              aria-current={path === current?.path ? 'page' : undefined}
              className={clsx(
                'flex items-center gap-2.5 whitespace-nowrap rounded-control px-3 py-1.5 font-medium text-sm',
                path === current?.path ? 'bg-accent-soft text-accent' : 'hover:bg-sunken',
              )}
            >
              <Icon aria-hidden className="size-4 shrink-0" />
              {label}
            </Link>
          ))}
        </div>
      ))}
    </nav>
  );
}

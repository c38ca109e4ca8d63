import { clsx } from 'clsx';
import type { LucideIcon } from 'lucide-react';

interface AvatarProps {
  name: string;
  picture?: string;
  icon?: LucideIcon;
  large?: boolean;
}

/** A picture, an icon or an initial. It is decoration: the name must stand beside it. */
export function Avatar({ name, picture, icon: Icon, large }: AvatarProps) {
  const shape = clsx('shrink-0 rounded-full', large ? 'size-14 text-xl' : 'size-9 text-sm');
  if (picture) return <img src={picture} alt="" className={clsx(shape, 'object-cover')} />;
  return (
    <span
      aria-hidden
      className={clsx(shape, 'grid place-items-center bg-accent-soft font-semibold text-accent')}
    >
      {Icon ? <Icon className="size-[45%]" /> : (name.match(/[\p{L}\p{N}]/u)?.[0] ?? '?').toUpperCase()}
    </span>
  );
}

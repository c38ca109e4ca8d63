import type { ReactNode } from 'react';

export function PinDisplay({ pin, children }: { pin: string; children: ReactNode }) {
  return (
    <div className="flex items-center gap-4 rounded-control bg-accent-soft px-4 py-2.5 text-accent">
      <p data-pin className="shrink-0 font-mono font-semibold text-3xl tracking-[0.2em]">
        {pin}
      </p>
      <p className="text-sm">{children}</p>
    </div>
  );
}

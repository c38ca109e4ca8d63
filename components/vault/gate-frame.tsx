import { type ReactNode, useEffect, useRef } from 'react';
import { Logo } from '../ui/logo.tsx';

interface GateFrameProps {
  title: string;
  description?: ReactNode;
  /** Like "Step 2 of 4". */
  progress?: string;
  children?: ReactNode;
}

/** The frame of every screen that stands before the wallet: setup, unlock and recovery. */
export function GateFrame({ title, description, progress, children }: GateFrameProps) {
  const heading = useRef<HTMLHeadingElement>(null);
  // A new step with no field of its own would leave the keyboard and the screen reader nowhere.
  useEffect(() => {
    if (title && document.activeElement === document.body) heading.current?.focus();
  }, [title]);
  return (
    <main className="mx-auto flex w-full max-w-lg flex-col gap-5 p-5 sm:pt-[10vh]">
      <Logo />
      <div className="flex flex-col gap-5 sm:rounded-card sm:border sm:border-line sm:bg-surface sm:p-7">
        <header>
          {progress && <p className="mb-1 font-medium text-muted text-xs">{progress}</p>}
          <h1 ref={heading} tabIndex={-1} className="font-semibold text-xl tracking-tight outline-none!">
            {title}
          </h1>
          {description && <p className="mt-1.5 text-muted text-sm">{description}</p>}
        </header>
        {children}
      </div>
    </main>
  );
}

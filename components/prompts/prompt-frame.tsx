import { Globe } from 'lucide-react';
import { type ReactNode, useRef } from 'react';
import { Untrusted } from '../ui/text.tsx';
import { AnswerButtons, type Answers } from './answer-buttons.tsx';
import { BlockButton } from './block-button.tsx';

interface PromptFrameProps extends Answers {
  origin: string;
  /** The name that the site gives itself. */
  siteName?: string;
  title: ReactNode;
  /** Any change here makes Approve inert for a moment, except within `<time>` or `role="timer"`. */
  children?: ReactNode;
  /** What the user must fill in to approve. It stays in view with the buttons. */
  field?: ReactNode;
}

/** Who asks, what for, and the two answers. */
export function PromptFrame({ origin, siteName, title, children, field, ...answers }: PromptFrameProps) {
  const content = useRef<HTMLDivElement>(null);
  return (
    <main className="mx-auto flex min-h-screen max-w-lg flex-col">
      <header className="border-line border-b bg-surface px-5 py-4">
        <p className="flex items-center gap-1.5 text-muted text-xs">
          <Globe aria-hidden className="size-3.5" />
          Request from
        </p>
        <p data-origin className="font-semibold text-xl tracking-tight">
          {origin}
        </p>
        {siteName && (
          <p className="mt-1 line-clamp-2 text-muted text-sm">
            It calls itself “<Untrusted text={siteName} />”
          </p>
        )}
      </header>
      <div ref={content} className="flex flex-1 flex-col gap-4 p-5 text-sm">
        <h1 className="font-semibold text-lg">{title}</h1>
        {children}
      </div>
      <BlockButton />
      <footer className="sticky bottom-0 flex flex-col gap-3 border-line border-t bg-surface px-5 py-3">
        {field}
        <AnswerButtons content={content} {...answers} />
      </footer>
    </main>
  );
}

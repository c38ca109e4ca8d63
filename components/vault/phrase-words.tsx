import { Notice } from '../ui/feedback.tsx';

export function PhraseWords({ phrase }: { phrase: string }) {
  const words = phrase.split(' ').map((word, index) => ({ word, position: index + 1 }));
  return (
    <>
      {/* A page translator would send the words to a server, and change them. */}
      <ol aria-label="Recovery phrase" translate="no" className="grid grid-cols-2 gap-2 sm:grid-cols-3">
        {words.map(({ word, position }) => (
          <li key={position} className="flex items-baseline gap-2 rounded-control bg-sunken px-3 py-2">
            <span className="w-4 shrink-0 text-right text-muted text-xs">{position}</span>{' '}
            <code className="font-mono text-sm">{word}</code>
          </li>
        ))}
      </ol>
      <Notice tone="warning">
        Whoever has these words has your identities, your data and your money. No app or helpdesk needs them.
      </Notice>
    </>
  );
}

import type { ReactNode } from 'react';
import { Notice } from '../ui/feedback.tsx';
import { Untrusted } from '../ui/text.tsx';

/** What a verifier asks for that the user does not hold. */
export function Lacking({ missing, children }: { missing: string[]; children: ReactNode }) {
  return (
    <Notice tone="warning">
      <p className="font-medium">{children}</p>
      <ul className="mt-1 list-disc pl-4">
        {missing.map((text) => (
          <li key={text}>
            <Untrusted text={text} />
          </li>
        ))}
      </ul>
    </Notice>
  );
}

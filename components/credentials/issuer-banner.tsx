import type { Display } from '../../lib/features/credentials/entry.ts';
import { Untrusted } from '../ui/text.tsx';

/** The issuer's own name, colours and logo. The wallet's verdicts stay outside it. */
export function IssuerBanner({ display }: { display?: Display }) {
  const { issuerName, logo, backgroundColor, textColor: color } = display ?? {};
  if (!issuerName && !logo && !backgroundColor) return null;
  // One colour without the other could be unreadable in the light or the dark theme.
  const style = backgroundColor && color ? { backgroundColor, color } : { borderColor: backgroundColor };
  return (
    <div style={style} className="flex min-w-0 items-center gap-3 rounded-control border border-line p-3">
      {logo && <img src={logo} alt="" className="size-10 shrink-0 object-contain" />}
      {issuerName && <Untrusted text={issuerName} className="font-medium" />}
    </div>
  );
}

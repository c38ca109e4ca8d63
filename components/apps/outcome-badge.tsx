import type { CallOutcome } from '../../lib/runtime/transports/sites/call.ts';
import { Badge } from '../ui/feedback.tsx';

const LOOKS = {
  done: ['success', 'Allowed'],
  limited: ['warning', 'Limited'],
  failed: ['danger', 'Failed'],
  refused: ['danger', 'Refused'],
  refusedInPage: ['danger', 'Refused in the page'],
} as const;

export function OutcomeBadge({ outcome }: { outcome: CallOutcome }) {
  const [tone, label] = LOOKS[outcome];
  return <Badge tone={tone}>{label}</Badge>;
}

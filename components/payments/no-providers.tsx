import { Landmark, Plus } from 'lucide-react';
import { ButtonLink } from '../ui/button.tsx';
import { EmptyState } from '../ui/feedback.tsx';

export function NoProviders() {
  return (
    <EmptyState
      icon={Landmark}
      title="No providers yet"
      action={
        <ButtonLink href="/providers" icon={Plus}>
          Add a provider
        </ButtonLink>
      }
    >
      A provider holds your balance and moves money for you.
    </EmptyState>
  );
}

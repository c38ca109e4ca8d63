import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { Button, ButtonRow } from '../ui/button.tsx';
import { ErrorNotice, Spinner } from '../ui/feedback.tsx';
import { Card } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';

/** What a link leads to, once that has been fetched and checked. */
export function OpenedLink<Data>({
  query,
  children,
}: {
  query: UseQueryResult<Data>;
  children(data: Data): ReactNode;
}) {
  const [, navigate] = useLocation();
  if (query.data) return children(query.data);
  if (!query.error) return <Spinner label="Reading the link…" />;
  return (
    <Card>
      <div data-dead-end="true">
        <ErrorNotice error={query.error} />
      </div>
      <ButtonRow>
        <Button busy={query.isFetching} onClick={() => query.refetch()}>
          Try again
        </Button>
        <Button data-reject onClick={() => navigate('/credentials', { replace: true })}>
          Close
        </Button>
      </ButtonRow>
    </Card>
  );
}

/** The party that the wallet would deal with. A link may have been clicked on someone else's site. */
export function Party({ label, origin, clickedOn }: { label: string; origin: string; clickedOn?: string }) {
  return (
    <div>
      <p className="text-muted text-xs">{label}</p>
      <p data-origin className="font-semibold text-xl tracking-tight">
        {origin}
      </p>
      {clickedOn && clickedOn !== origin && (
        <p className="text-muted">
          You clicked the link on another site, <Untrusted text={clickedOn} />.
        </p>
      )}
    </div>
  );
}

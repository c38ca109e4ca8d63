import { useState } from 'react';
import type { Grant } from '../../lib/features/apps/permissions/types.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { ErrorNotice } from '../ui/feedback.tsx';
import { GrantPicker, PublishChoice } from './grant-picker.tsx';

interface Held {
  grants: Grant[];
  mayPublish?: boolean;
}

interface NarrowingProps extends Held {
  onNarrow(kept: Required<Held>): void;
  action: { isPending: boolean; error: unknown };
}

const sizeOf = ({ grants, mayPublish }: Held): number =>
  grants.flatMap(({ permissions }) => permissions).length + Number(mayPublish ?? false);

function Draft({ onNarrow, action, ...held }: NarrowingProps) {
  const [grants, setGrants] = useState(held.grants);
  const [mayPublish, setMayPublish] = useState(held.mayPublish ?? false);
  if (sizeOf(held) === 0) return null;
  return (
    <div className="flex flex-col gap-3 text-sm">
      <GrantPicker offered={held.grants} chosen={grants} onChange={setGrants} />
      {held.mayPublish && <PublishChoice checked={mayPublish} onChange={setMayPublish} />}
      <ErrorNotice error={action.error} />
      <ButtonRow>
        <Button
          disabled={sizeOf({ grants, mayPublish }) === sizeOf(held)}
          busy={action.isPending}
          onClick={() => onNarrow({ grants, mayPublish })}
        >
          Take away what is unticked
        </Button>
      </ButtonRow>
    </div>
  );
}

/** What an app holds, ticked. The ticks start over whenever that changes. */
export function Narrowing(props: NarrowingProps) {
  return <Draft key={JSON.stringify([props.grants, props.mayPublish])} {...props} />;
}

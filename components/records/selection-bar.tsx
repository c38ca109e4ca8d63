import { useState } from 'react';
import { Button } from '../ui/button.tsx';
import { ExportDialog } from './archive/dialogs.tsx';
import { EraseDialog } from './erase-dialog.tsx';
import { select, useView } from './view.ts';

/** `ids` are all the rows of the list as it is shown. */
export function SelectionBar({ did, ids }: { did: string; ids: number[] }) {
  const { selected } = useView(did);
  const [doomed, setDoomed] = useState<number[]>();
  const [exported, setExported] = useState<number[]>();
  const chosen = ids.filter((id) => selected?.has(id));
  const stop = (): void => {
    setDoomed(undefined);
    select(did, undefined);
  };
  if (!selected) {
    return (
      <Button small onClick={() => select(did, new Set())}>
        Select
      </Button>
    );
  }
  return (
    <div className="flex flex-wrap gap-2">
      <Button small onClick={() => select(did, new Set(ids))}>
        Select all
      </Button>
      <Button small disabled={chosen.length === 0} onClick={() => setExported(chosen)}>
        Export
      </Button>
      {exported && <ExportDialog did={did} ids={exported} onClose={() => setExported(undefined)} />}
      <Button small variant="danger" disabled={chosen.length === 0} onClick={() => setDoomed(chosen)}>
        Delete {chosen.length.toLocaleString()} selected
      </Button>
      <Button small onClick={stop}>
        Done
      </Button>
      {doomed && <EraseDialog did={did} ids={doomed} onErased={stop} onClose={() => setDoomed(undefined)} />}
    </div>
  );
}

import { create } from 'zustand';
import type { Audience } from '../../lib/features/records/audiences.ts';
import type { Sort } from '../../lib/features/records/record-list.ts';
import type { Source } from '../../lib/features/records/sources.ts';

export interface View {
  source: Source;
  sort: Sort;
  audience?: Audience;
  search: string;
  scrollOffset: number;
  /** The rows that are ticked. Undefined until the user starts to select. */
  selected?: Set<number>;
  /** Whether each row that was looked at fits the search. A row never changes, so none is looked at twice. */
  matchById?: Map<number, boolean>;
}

const START: View = { source: { kind: 'all' }, sort: 'newest', search: '', scrollOffset: 0 };

/** Outlives the list, so that coming back from a record finds it as it was left. */
const useViews = create<Record<string, View>>(() => ({}));

export const useView = (did: string): View => useViews((views) => views[did] ?? START);

export const showOnly = (did: string, source: Source): void =>
  changeView(did, { source, search: '', audience: undefined });

export function select(did: string, selected: Set<number> | undefined): void {
  useViews.setState(({ [did]: view = START }) => ({ [did]: { ...view, selected } }));
}

export function changeView(did: string, change: Partial<View>): void {
  useViews.setState(({ [did]: before = START }) => {
    const view = { ...before, scrollOffset: 0, ...change };
    // Rows that are out of sight must not stay ticked.
    if (view.selected && ['source', 'audience', 'search'].some((name) => name in change))
      view.selected = new Set();
    const text = view.search.trim();
    if (text !== before.search.trim()) view.matchById = text ? new Map() : undefined;
    return { [did]: view };
  });
}

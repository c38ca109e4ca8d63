import { create } from 'zustand';
import type { Sort } from '../../lib/features/records/record-list.ts';
import type { Source } from '../../lib/features/records/sources.ts';

export interface View {
  source: Source;
  sort: Sort;
  search: string;
  scrollOffset: number;
  /** Whether each row that was looked at fits the search. A row never changes, so none is looked at twice. */
  matchById?: Map<number, boolean>;
}

const START: View = { source: { kind: 'all' }, sort: 'newest', search: '', scrollOffset: 0 };

/** Outlives the list, so that coming back from a record finds it as it was left. */
const useViews = create<Record<string, View>>(() => ({}));

export const useView = (did: string): View => useViews((views) => views[did] ?? START);

export function changeView(did: string, change: Partial<View>): void {
  useViews.setState(({ [did]: before = START }) => {
    const view = { ...before, scrollOffset: 0, ...change };
    const text = view.search.trim();
    if (text !== before.search.trim()) view.matchById = text ? new Map() : undefined;
    return { [did]: view };
  });
}

import { create } from 'zustand';
import type { Sort } from '../../lib/records/record-list.ts';
import type { Source } from '../../lib/records/sources.ts';

export interface View {
  source: Source;
  sort: Sort;
  search: string;
  scrollOffset: number;
}

const START: View = { source: { kind: 'all' }, sort: 'newest', search: '', scrollOffset: 0 };

/** Outlives the list, so that coming back from a record finds it as it was left. */
const useViews = create<Record<string, View>>(() => ({}));

export const useView = (did: string): View => useViews((views) => views[did] ?? START);

export function changeView(did: string, change: Partial<View>): void {
  useViews.setState((views) => ({ [did]: { ...(views[did] ?? START), scrollOffset: 0, ...change } }));
}

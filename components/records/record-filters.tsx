import { abbreviate, harmless } from '../../lib/base/text.ts';
import type { Audience } from '../../lib/features/records/audiences.ts';
import type { Sort } from '../../lib/features/records/record-list.ts';
import type { Source } from '../../lib/features/records/sources.ts';
import { Select, TextField } from '../ui/fields.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { withoutScheme } from './labels.tsx';
import { changeView, useView } from './view.ts';

const SORT_LABELS: Record<Sort, string> = {
  newest: 'Newest first',
  oldest: 'Oldest first',
  changed: 'Last changed',
  largest: 'Largest first',
};

const AUDIENCE_LABELS: Record<Audience, string> = {
  public: 'Public',
  shared: 'Shared',
  sent: 'Sent',
  received: 'Received',
};

function SourceOption({ source, label }: { source: Source; label: string }) {
  return <option value={JSON.stringify(source)}>{harmless(abbreviate(withoutScheme(label), 70))}</option>;
}

export function RecordFilters({ did }: { did: string }) {
  const { source, sort, search, audience } = useView(did);
  const { apps = [], protocols = [] } = useWalletQuery('recordList.sources', { did }).data ?? {};
  return (
    <search className="grid gap-3 sm:grid-cols-2 lg:grid-cols-[3fr_3fr_2fr_2fr]">
      <TextField
        label="Search"
        type="search"
        maxLength={200}
        value={search}
        onChange={({ target }) => changeView(did, { search: target.value })}
      />
      <Select
        label="Show"
        value={JSON.stringify(source)}
        onChange={({ target }) => changeView(did, { source: JSON.parse(target.value) })}
      >
        <SourceOption source={{ kind: 'all' }} label="Records of all apps" />
        {source.kind === 'inside' && <SourceOption source={source} label="Inside one record" />}
        {source.kind === 'app' && !apps.includes(source.origin) && (
          <SourceOption source={source} label={`${source.origin} (not connected)`} />
        )}
        {apps.length > 0 && (
          <optgroup label="By app">
            {apps.map((origin) => (
              <SourceOption key={origin} source={{ kind: 'app', origin }} label={origin} />
            ))}
          </optgroup>
        )}
        <optgroup label="By protocol">
          {protocols.map((protocol) => (
            <SourceOption key={protocol} source={{ kind: 'protocol', protocol }} label={protocol} />
          ))}
          <SourceOption source={{ kind: 'noProtocol' }} label="Outside any protocol" />
        </optgroup>
        <SourceOption source={{ kind: 'wallet' }} label="The wallet’s own data" />
      </Select>
      <Select
        label="Sharing"
        value={audience ?? ''}
        onChange={({ target }) => changeView(did, { audience: (target.value as Audience) || undefined })}
      >
        <option value="">Any</option>
        {Object.entries(AUDIENCE_LABELS).map(([value, label]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </Select>
      <Select
        label="Sort"
        value={sort}
        onChange={({ target }) => changeView(did, { sort: target.value as Sort })}
      >
        {Object.entries(SORT_LABELS).map(([value, label]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </Select>
    </search>
  );
}

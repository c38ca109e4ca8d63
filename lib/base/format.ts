import { DAY, HOUR, MINUTE } from './time.ts';

type Moment = number | string | Date;

export function formatDateTime(moment: Moment): string {
  return new Date(moment).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

export function formatDate(moment: Moment): string {
  return new Date(moment).toLocaleDateString(undefined, { dateStyle: 'medium' });
}

/** "5 minutes ago", "in 2 days". */
export function formatRelative(moment: Moment, now = Date.now()): string {
  const distance = new Date(moment).getTime() - now;
  if (Number.isNaN(distance)) return 'at an unknown time';
  const relative = new Intl.RelativeTimeFormat(undefined, { numeric: 'auto' });
  const units = [
    ['day', DAY],
    ['hour', HOUR],
    ['minute', MINUTE],
  ] as const;
  const [unit, size] = units.find(([, length]) => Math.abs(distance) >= length) ?? ['second', Infinity];
  return relative.format(Math.round(distance / size) || 0, unit);
}

export function formatBytes(size: number): string {
  const units = ['byte', 'kilobyte', 'megabyte', 'gigabyte'];
  const step = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(size, 1)) / 3));
  return (size / 1000 ** step).toLocaleString(undefined, {
    style: 'unit',
    unit: units[step],
    unitDisplay: step === 0 ? 'long' : 'short',
    maximumFractionDigits: 1,
  });
}

/** "1 record", "2,000 records". */
export function formatCount(count: number, singular: string, plural = `${singular}s`): string {
  return `${count.toLocaleString()} ${count === 1 ? singular : plural}`;
}

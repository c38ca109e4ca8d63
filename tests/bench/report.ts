export const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const figure = (value) =>
  value.toLocaleString('en-US', { maximumSignificantDigits: value < 1000 ? 3 : 4 });

/** The median, the 10th to the 90th percentile (of few samples, least to most), and their number. */
export function summary(times) {
  const spread = times.length > 1 ? `${figure(quantile(times, 0.1))}–${figure(quantile(times, 0.9))}; ` : '';
  return `${figure(median(times))} ms (${spread}n=${times.length})`;
}

export const atLeast = (bound) => ({ text: `≥ ${bound}`, isMet: (ratio) => ratio >= bound });
export const atMost = (bound) => ({ text: `≤ ${bound}`, isMet: (ratio) => ratio <= bound });

const line = (cells) => console.log(`| ${cells.join(' | ')} |`);

export function printHead() {
  line(['Work', 'Wallet', 'Compared with', 'Ratio', 'Target']);
  line(Array(5).fill('---'));
}

export function printRow(work, ours, theirs, ratio, target) {
  const verdict = target ? `${target.text}: ${target.isMet(ratio) ? 'met' : '**missed**'}` : '';
  line([work, ours, theirs, ratio.toFixed(2), verdict]);
}

export const printVerdict = (work, ours, theirs, target, isMet) =>
  line([work, ours, theirs, '', `${target}: ${isMet ? 'met' : '**missed**'}`]);

export function printAgainstLimit(work, { ours, stock, limit, unit }) {
  const theirs = stock === undefined ? '' : `stock: ${figure(stock)} ${unit}`;
  printVerdict(work, `${figure(ours)} ${unit}`, theirs, `< ${limit} ${unit}`, ours < limit);
}

export const printAlone = (work, ours) => line([work, ours, '', '', '']);

/** The ratio is how many times faster the wallet is. */
export function printBesideStock(work, ours, stock, factor) {
  if (stock.length === 0) return printAlone(work, summary(ours));
  printRow(work, summary(ours), `stock: ${summary(stock)}`, median(stock) / median(ours), atLeast(factor));
}

/** The ratio is how many times longer the wallet takes. */
export function printBeside(work, ours, name, other, target) {
  printRow(work, summary(ours), `${name}: ${summary(other)}`, median(ours) / median(other), target);
}

export async function repeat(count, work) {
  const results = [];
  for (let turn = 0; turn < count; turn++) results.push(await work());
  return results.flat();
}

import type { Web5Error, Web5Record } from '../../lib/provider/types.ts';
import { type Example, examples, type Playground } from './examples.ts';
import { find, fromTemplate, onSubmit, withWallet } from './page.ts';

const EVENTS = ['open', 'connection', 'close', 'error', 'disconnect'] as const;

function printable(_key: string, value: unknown): unknown {
  if (value instanceof Blob) return `a Blob of ${value.size} bytes`;
  if (value instanceof Uint8Array) return `${value.length} bytes`;
  return value;
}

function log(title: string, value: unknown, failed = false): void {
  const entry = fromTemplate('entry');
  entry.classList.toggle('failed', failed);
  find('strong', entry).textContent = title;
  find('pre', entry).textContent = JSON.stringify(value, printable, 2) ?? 'done';
  find('#log').prepend(entry);
}

const playground: Playground = { log };

function methodForm([name, input, run]: Example): HTMLElement {
  const form = fromTemplate('method');
  find('code', form).textContent = name;
  find('button', form).ariaLabel = `Run ${name}`;
  Object.assign(find('textarea', form), {
    value: JSON.stringify(input, null, 2),
    ariaLabel: `Argument of ${name}`,
  });
  onSubmit(form, async (text) => {
    try {
      const filledIn = text
        .replaceAll('$did', playground.did ?? '')
        .replaceAll('$recordId', playground.record?.id ?? '');
      const result = await Reflect.apply(run, undefined, [JSON.parse(filledIn)]);
      playground.record = (result as { record?: Web5Record } | undefined)?.record ?? playground.record;
      log(name, result);
    } catch (error) {
      const { code, message } = error as Web5Error;
      log(name, { code, message }, true);
    }
  });
  return form;
}

withWallet(async (web5) => {
  for (const type of EVENTS) web5.addEventListener(type, ({ detail }) => log(`event: ${type}`, detail));
  web5.addEventListener('connection', ({ detail }) => {
    playground.did = detail.did;
  });
  find('#methods').append(...examples(web5, playground).map(methodForm));
  playground.did = (await web5.connect({ silent: true }))?.did;
});

// Published records and protocols by plain GET. Each route is an unsigned message to the engine.
import { Readable } from 'node:stream';
import {
  DateSort,
  type GenericMessage,
  ProtocolsQuery,
  RecordsQuery,
  RecordsRead,
} from '@tbd54566975/dwn-sdk-js';
import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { messageOf } from '../../lib/base/errors.ts';
import { isTenantName } from '../access/gate.ts';
import type { Answer, Processor } from '../dwn/types.ts';
import type { App } from '../module.ts';
import { Refused } from '../refused.ts';
import { asciiJson } from '../reply-header.ts';

type QueryOptions = Parameters<typeof RecordsQuery.create>[0];

/** `filter.tags.kind=note` becomes `{ filter: { tags: { kind: 'note' } } }`. */
function optionsIn(c: Context): QueryOptions {
  // Without a prototype, `__proto__` is a name like any other.
  const options = Object.create(null);
  for (const [name, values] of Object.entries(c.req.queries())) {
    const path = name.split('.').slice(0, 8);
    const last = path.pop() as string;
    let level = options;
    for (const key of path) {
      if (typeof level[key] !== 'object' || Array.isArray(level[key])) level[key] = Object.create(null);
      level = level[key];
    }
    level[last] = values.length === 1 ? values[0] : values;
  }
  const { filter, pagination, dateSort } = JSON.parse(JSON.stringify(options));
  return { filter, pagination, dateSort };
}

const protocolIn = (c: Context): string => Buffer.from(c.req.param('protocol') ?? '', 'base64url').toString();

/** What may not be read does not exist. */
function failure(c: Context, { reply }: Answer): Response {
  const { code } = reply.status;
  return code === 401 || code === 200 ? c.text('Not Found', 404) : c.json(reply, code as 400);
}

export function addPublicRoutes(app: App, process: Processor): void {
  async function ask(c: Context, making: Promise<{ message: GenericMessage }>): Promise<Answer> {
    const { message } = await making.catch((error) => {
      throw new HTTPException(400, { message: messageOf(error) });
    });
    const did = c.req.param('did');
    if (!isTenantName(did)) throw new HTTPException(404, { message: 'Not Found' });
    return process(did, message).catch((error) => {
      if (error instanceof Refused) return { reply: { status: error.status } };
      throw error;
    });
  }

  async function sendRecord(c: Context, recordId: string | undefined): Promise<Response> {
    const answer = await ask(c, RecordsRead.create({ filter: { recordId } }));
    const { reply, data } = answer;
    if (!data) return failure(c, answer);
    const format = reply.entry?.recordsWrite?.descriptor.dataFormat ?? '';
    const body = data instanceof Uint8Array ? data : Readable.toWeb(data, { strategy: { highWaterMark: 1 } });
    return c.body(body as ReadableStream, 200, {
      'content-type': /^[ -~]+$/.test(format) ? format : 'application/octet-stream',
      'dwn-response': asciiJson(JSON.stringify(reply)),
    });
  }

  app.get('/:did/records/:id', (c) => sendRecord(c, c.req.param('id')));
  app.get('/:did/read/records/:id', (c) => sendRecord(c, c.req.param('id')));
  app.get('/:did/read/protocols/:protocol', async (c) => {
    const answer = await ask(c, ProtocolsQuery.create({ filter: { protocol: protocolIn(c) } }));
    const [definition] = answer.reply.entries ?? [];
    return definition ? c.json(definition as object) : failure(c, answer);
  });
  app.get('/:did/read/protocols/:protocol/:path{.+}', async (c) => {
    const filter = { ...optionsIn(c).filter, protocol: protocolIn(c), protocolPath: c.req.param('path') };
    const newest = { filter, pagination: { limit: 1 }, dateSort: DateSort.PublishedDescending };
    const answer = await ask(c, RecordsQuery.create(newest));
    const [entry] = (answer.reply.entries ?? []) as { recordId?: string }[];
    return entry ? sendRecord(c, entry.recordId) : failure(c, answer);
  });
  app.get('/:did/query/protocols', async (c) => {
    const answer = await ask(c, ProtocolsQuery.create({}));
    return answer.reply.entries ? c.json(answer.reply.entries as object[]) : failure(c, answer);
  });
  app.get('/:did/query', async (c) =>
    c.json((await ask(c, RecordsQuery.create(optionsIn(c)))).reply as object),
  );
}

// Addresses at which a payment provider can reach a wallet: see docs/sync-extensions.md. A call only wakes whoever
// listens. Its body is never read, and nothing is stored.
import { CALLBACK_METHOD, CALLBACKS, callbackIdOf } from '../../lib/protocols/dwn/extensions.ts';
import { RpcError, socketIn } from '../dwn/json-rpc.ts';
import { authorizeTenant } from '../dwn/tenant-proof.ts';
import type { ServerModule } from '../module.ts';

/** No tenant's name has a space. */
const channelOf = (id: string): string => `callback ${id}`;

export const callbacksModule: ServerModule = {
  extension: CALLBACKS,
  async start(context) {
    const { app, bus, database } = context;
    // The same answer whether or not anyone listens.
    app.post('/callbacks/:id{[\\w-]{43}}', async (c) => {
      (await bus.publish(database.writer, channelOf(c.req.param('id')), ['[]']))();
      return c.body(null, 202);
    });
    context.methods.set(CALLBACK_METHOD, (request, transport) => {
      const socket = socketIn(transport);
      const [id, secret] = [request.subscription?.id, request.params?.secret];
      if (typeof secret !== 'string') throw new RpcError('invalidParams', 'params.secret must be a string.');
      return socket.subscribe(id, async (onGap) => {
        const { status } = await authorizeTenant(context, request);
        if (status.code !== 200) return { reply: { status } };
        const tell = (): void => void socket.notify(id, { called: true });
        const stop = await bus.subscribe(channelOf(await callbackIdOf(secret)), tell, onGap);
        return { reply: { status, subscription: { id: String(id), close: async () => stop() } } };
      });
    });
    return undefined;
  },
};

import { Message } from '@tbd54566975/dwn-sdk-js';
import type { Reply } from '../../lib/protocols/dwn/types.ts';
import type { ServerContext } from '../module.ts';
import { paramsOf, RpcError, type RpcRequest } from './json-rpc.ts';

/**
 * For a method that only the tenant may call. The request carries a `MessagesQuery`, which goes through the
 * gate and the engine like any other. The status is 200 if the tenant itself signed it, for its whole log.
 */
export async function authorizeTenant(
  context: Pick<ServerContext, 'process'>,
  request: RpcRequest,
): Promise<{ tenant: string; status: Reply['status'] }> {
  const { target: tenant, message } = paramsOf(request);
  const { interface: kind, method, filters } = message.descriptor as Record<string, unknown>;
  if (kind !== 'Messages' || method !== 'Query' || Object(filters).length > 0)
    throw new RpcError('invalidParams', 'params.message must be a MessagesQuery without filters.');
  const { status } = (await context.process(tenant, message)).reply;
  if (status.code !== 200 || Message.getSigner(message) === tenant) return { tenant, status };
  const detail = 'MessagesQueryAuthorizationFailed: only the tenant may call this method.';
  return { tenant, status: { code: 401, detail } };
}

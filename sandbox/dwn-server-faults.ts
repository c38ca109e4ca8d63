// Loaded into a DWN server's process ahead of the server. It acts out the faults of a network in front of
// the server's own code, so that no proxy stands in the way while there is none.
import { Server } from 'node:http';
import type { Socket } from 'node:net';
import type { DwnScript } from './dwn-server.ts';

const sockets = new Set<Socket>();
let script: DwnScript = {};

const emit = Server.prototype.emit as (this: Server, event: string, ...details: unknown[]) => boolean;

Server.prototype.emit = function (this: Server, event: string, ...details: unknown[]): boolean {
  if (event === 'connection') {
    const socket = details[0] as Socket;
    if (script.down) return Boolean(socket.destroy());
    sockets.add(socket);
    socket.once('close', () => sockets.delete(socket));
  }
  if (!script.delay || (event !== 'request' && event !== 'upgrade'))
    return emit.call(this, event, ...details);
  // Node has taken its own listener off an upgraded socket, and a client may hang up during the wait.
  if (event === 'upgrade') (details[1] as Socket).on('error', () => {});
  setTimeout(() => emit.call(this, event, ...details), script.delay);
  return true;
};

process.once('disconnect', () => process.exit());
process.on('message', (next: DwnScript) => {
  script = next;
  if (script.down) for (const socket of sockets) socket.destroy();
  process.send?.('acting');
});

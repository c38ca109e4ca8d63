// Preloaded into the server, which then kills itself just before the KILL_COUNT-th statement that holds KILL_AT.
const { Socket } = require('node:net');
const Libsql = require('libsql');

let left = Number(process.env.KILL_COUNT);

function watch(object, method, textOf) {
  const original = object[method];
  object[method] = function (...input) {
    if (textOf(...input).includes(process.env.KILL_AT) && --left === 0) process.kill(process.pid, 'SIGKILL');
    return original.apply(this, input);
  };
}

watch(Socket.prototype, 'write', (bytes) => String(bytes.slice(0, 80)));
const { prepare } = Libsql.prototype;
Libsql.prototype.prepare = function (text) {
  const statement = prepare.call(this, text);
  for (const method of ['run', 'all']) watch(statement, method, () => text.slice(0, 80));
  return statement;
};

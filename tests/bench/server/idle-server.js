// Accepts every write and does nothing with it. No real server can be faster for the same clients.
import { createServer } from 'node:http';

const ACCEPTED = JSON.stringify({ result: { reply: { status: { code: 202 } } } });

const server = createServer((request, response) => request.resume().on('end', () => response.end(ACCEPTED)));
server.listen(0, '127.0.0.1', () => process.send(`http://127.0.0.1:${server.address().port}`));
process.on('disconnect', () => process.exit());

// React: connects as it mounts, installs its protocols afterwards, and polls.
import { Web5 } from '@web5/api';
import { StrictMode, useEffect, useState } from 'react';
import { createRoot } from 'react-dom/client';

const define = (protocol) => ({
  protocol,
  published: true,
  types: { line: { dataFormats: ['text/plain'] } },
  structure: { line: { $actions: [{ who: 'anyone', can: ['create'] }] } },
});
const CHAT = define('https://chat.test/lines');
const PROFILE = define('https://chat.test/profile');

async function start() {
  const { web5, did } = await Web5.connect({ sync: '5s' });
  window.web5 = web5;
  const { protocols } = await web5.dwn.protocols.query({ message: {} });
  const missing = protocols.length === 0 ? [CHAT, PROFILE] : [];
  const installed = await Promise.all(
    missing.map((definition) => web5.dwn.protocols.configure({ message: { definition } })),
  );
  for (const { protocol } of installed) await protocol.send(did);
  return { web5, did };
}

function Chat({ web5, did }) {
  const [lines, setLines] = useState([]);
  useEffect(() => {
    const timer = setInterval(async () => {
      const message = { filter: { protocol: CHAT.protocol } };
      const { records } = await web5.dwn.records.query({ from: did, message });
      setLines(await Promise.all(records.map((record) => record.data.text())));
    }, 500);
    return () => clearInterval(timer);
  }, [web5, did]);

  async function send(form) {
    const message = { protocol: CHAT.protocol, protocolPath: 'line', recipient: form.get('to') };
    const { record } = await web5.dwn.records.write({ data: form.get('text'), message });
    await record.send(message.recipient);
  }

  return (
    <form action={send}>
      <input name="to" aria-label="To" />
      <input name="text" aria-label="Text" />
      <button type="submit">Send</button>
      <output>{lines.join(', ')}</output>
    </form>
  );
}

function App() {
  const [session, setSession] = useState();
  useEffect(() => void start().then(setSession), []);
  return session ? <Chat {...session} /> : <p>Connecting…</p>;
}

createRoot(document.querySelector('main')).render(
  <StrictMode>
    <App />
  </StrictMode>,
);

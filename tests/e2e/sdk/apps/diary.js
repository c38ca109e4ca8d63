// No framework. It is built once on the real @web5/api, which writes the entries, and once on the stand-in.
import { Web5 } from '@web5/api';

const protocol = 'https://diary.test/days';
const definition = {
  protocol,
  published: false,
  types: { day: {}, photo: {} },
  structure: { day: { photo: {} } },
};

window.Web5 = Web5;
const { web5, did } = await Web5.connect(window.connectOptions);
const create = async (data, message) => (await web5.dwn.records.create({ data, message })).record;

window.diary = {
  web5,
  did,
  async fill() {
    await web5.dwn.protocols.configure({ message: { definition } });
    const day = await create('Monday', { protocol, protocolPath: 'day' });
    const photo = Array.from({ length: 100_000 }, (_, at) => at).join(' ');
    await create(photo, { protocol, protocolPath: 'day/photo', parentContextId: day.contextId });
    await day.update({ data: 'Monday, edited' });
    await (await create('Draft', { schema: 'https://diary.test/note' })).update({ data: 'Note' });
    await create('Loose', { dataFormat: 'text/plain' });
    await (await create('Regretted', { schema: 'https://diary.test/note' })).delete();
  },
  async touchAll() {
    const { records } = await web5.dwn.records.query({ message: { filter: { dataFormat: 'text/plain' } } });
    return Promise.all(records.map(async (record) => (await record.update({ data: 'New' })).status.code));
  },
  async read(from) {
    const message = { filter: { dataFormat: 'text/plain' }, dateSort: 'createdAscending' };
    const { records } = await web5.dwn.records.query({ from, message });
    return Promise.all(
      records.map(async (record) => ({
        id: record.protocol || record.schema ? record.id : undefined,
        second: record.dateModified.slice(0, 19),
        text: await record.data.text(),
      })),
    );
  },
};
document.querySelector('main').textContent = 'Ready';

// Vue: keeps the API and its records in reactive state, and so behind a Proxy.
import { Web5 } from '@web5/api';
import { createApp, h, onMounted, ref } from 'vue';

const schema = 'https://shopping.test/item';

function useItems() {
  const api = ref();
  const items = ref([]);
  const keep = async (record) => items.value.push({ record, text: await record.data.text() });
  onMounted(async () => {
    const { web5 } = await Web5.connect();
    const { records } = await web5.dwn.records.query({ message: { filter: { schema } } });
    for (const record of records) await keep(record);
    api.value = web5;
  });
  return {
    api,
    items,
    add: async () => keep((await api.value.dwn.records.create({ data: 'Milk', message: { schema } })).record),
    async tick(item) {
      await item.record.update({ data: `${item.text}, bought` });
      item.text = await item.record.data.text();
    },
  };
}

const List = {
  setup() {
    const { api, items, add, tick } = useItems();
    return () =>
      api.value && [
        h('button', { onClick: add }, 'Add'),
        items.value.map((item) => h('button', { onClick: () => tick(item) }, item.text)),
      ];
  },
};

createApp(List).mount('main');

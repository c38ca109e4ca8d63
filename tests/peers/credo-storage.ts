import { InjectionSymbols, JsonTransformer, RecordDuplicateError, RecordNotFoundError } from '@credo-ts/core';

function matches(tags, { $and = [], $or, $not, ...wanted }) {
  const has = ([name, value]) =>
    value === undefined ||
    (Array.isArray(value) ? value.every((one) => tags[name]?.includes(one)) : tags[name] === value);
  return (
    Object.entries(wanted).every(has) &&
    $and.every((query) => matches(tags, query)) &&
    (!$or || $or.some((query) => matches(tags, query))) &&
    !($not && matches(tags, $not))
  );
}

/** A Credo module that keeps records in memory. Credo's own stores need native code. */
export function memoryStorage() {
  const rows = new Map();
  const put = (record) =>
    rows.set(`${record.type} ${record.id}`, {
      type: record.type,
      json: JSON.stringify(JsonTransformer.toJSON(record)),
      tags: record.getTags(),
    });
  function read({ json, tags }, recordClass) {
    const record = JsonTransformer.fromJSON(JSON.parse(json), recordClass);
    record.replaceTags(tags);
    return record;
  }
  const storage = {
    supportsCursorPagination: false,
    async save(_context, record) {
      if (rows.has(`${record.type} ${record.id}`)) {
        throw new RecordDuplicateError(`${record.id} exists.`, { recordType: record.type });
      }
      put(record);
    },
    update: async (_context, record) => void put(record),
    delete: async (_context, record) => void rows.delete(`${record.type} ${record.id}`),
    deleteById: async (_context, { type }, id) => void rows.delete(`${type} ${id}`),
    async getById(_context, recordClass, id) {
      const row = rows.get(`${recordClass.type} ${id}`);
      if (!row) throw new RecordNotFoundError(`${id} is unknown.`, { recordType: recordClass.type });
      return read(row, recordClass);
    },
    getAll: (context, recordClass) => storage.findByQuery(context, recordClass, {}),
    findByQuery: async (_context, recordClass, query) =>
      [...rows.values()]
        .filter(({ type, tags }) => type === recordClass.type && matches(tags, query))
        .map((row) => read(row, recordClass)),
  };
  return { register: (manager) => manager.registerInstance(InjectionSymbols.StorageService, storage) };
}

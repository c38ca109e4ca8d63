export const notesProtocol = {
  protocol: 'https://notes.example/protocol',
  published: false,
  types: { note: { schema: 'https://notes.example/note', dataFormats: ['application/json'] } },
  structure: { note: {} },
};

export const noteFilter = { protocol: notesProtocol.protocol, protocolPath: 'note' };

export const noteMessage = {
  ...noteFilter,
  schema: notesProtocol.types.note.schema,
  dataFormat: 'application/json',
};

export const connectOptions = {
  displayName: 'Notes',
  permissionRequests: [{ protocolDefinition: notesProtocol }],
};

// Stands for lodash's, which looks for the global object with `Function()`. It only ever sees parsed JSON.
export default function isPlainObject(value: unknown): boolean {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Stands for a service whose interface is fixed and whose code is still to come. */
export function placeholder<Service>(name: string): Service {
  const member = (key: string | symbol) => () =>
    /^(on[A-Z]|during|collection|report)/.test(String(key))
      ? placeholder(name)
      : Promise.reject(new Error(`${name} is not built yet.`));
  return new Proxy({}, { get: (_, key) => member(key) }) as Service;
}

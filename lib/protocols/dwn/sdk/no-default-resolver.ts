// Stands for @web5/dids, from which the engine builds a resolver when it is given none.
class Absent {
  constructor() {
    throw new Error('The DWN engine must be given a DID resolver.');
  }
}

export {
  Absent as DidDht,
  Absent as DidJwk,
  Absent as DidKey,
  Absent as DidResolverCacheLevel,
  Absent as DidWeb,
  Absent as UniversalResolver,
};

import fc from 'fast-check';

function placesIn(value) {
  if (typeof value !== 'object' || value === null) return [];
  return Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])]);
}

/** Copies of `sound` as JSON text, each with one value somewhere replaced or removed. */
export function corruptionsOf(sound) {
  return fc
    .tuple(fc.nat(), fc.option(fc.jsonValue({ maxDepth: 1 }), { nil: undefined }))
    .map(([pick, replacement]) => {
      const copy = structuredClone(sound);
      const places = placesIn(copy);
      const [holder, key] = places[pick % places.length];
      holder[key] = replacement;
      return JSON.stringify(copy);
    });
}

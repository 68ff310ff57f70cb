import * as v from 'valibot';
import { decodeJson } from '../runtime/model/decode.ts';

const KEY_PREFIX = 'hotscope-panel:1:';

/** A choice of the user's that outlives DevTools. Where storage is blocked or full, it lasts as long as this object. */
export class Preference<Value> {
  private current: Value;

  constructor(
    private readonly name: string,
    schema: v.GenericSchema<unknown, Value>,
    initial: Value,
  ) {
    const stored = decodeJson(schema, withStorage((storage) => storage.getItem(KEY_PREFIX + name)) ?? '');
    this.current = stored.ok ? stored.value : initial;
  }

  get value(): Value {
    return this.current;
  }

  set value(value: Value) {
    this.current = value;
    withStorage((storage) => storage.setItem(KEY_PREFIX + this.name, JSON.stringify(value)));
  }
}

/** One of a few, and at first the first. */
export function choicePreference<Choice extends string>(
  name: string,
  choices: readonly [Choice, ...Choice[]],
): Preference<Choice> {
  return new Preference(name, v.picklist(choices), choices[0]);
}

function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

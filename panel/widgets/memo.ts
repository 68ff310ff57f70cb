/** Keeps one result for as long as what it was computed from stays the same. */
export class Memo<Value> {
  private last?: { inputs: unknown[]; value: Value };

  of(inputs: unknown[], compute: () => Value): Value {
    if (!this.last?.inputs.every((input, index) => Object.is(input, inputs[index]))) {
      this.last = { inputs, value: compute() };
    }
    return this.last.value;
  }
}

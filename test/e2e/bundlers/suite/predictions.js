import assert from 'node:assert/strict';
import { it } from 'node:test';
import fc from 'fast-check';
import { RAN } from '../support/running-app.js';

const SEED = Number(process.env.SEED ?? 7);
const GRAPHS = 5;
const SIZE = 6;
const SAVES = Number(process.env.SAVES ?? 20);

const index = fc.nat(SIZE - 1);

/** Module 0 is a graph's root. Each other has an importer before it; further imports make diamonds and cycles. */
function graphs(policies) {
  const module = fc.record({
    importer: index,
    further: fc.array(index, { maxLength: 1 }),
    policy: fc.constantFrom('none', 'none', 'none', 'accept', 'accept', ...policies),
  });
  return fc.array(fc.array(module, { minLength: SIZE, maxLength: SIZE }), {
    minLength: GRAPHS,
    maxLength: GRAPHS,
  });
}

function filesOf(graph, prefix) {
  return graph.map(({ further, policy }, self) => {
    const children = graph.flatMap(({ importer }, child) =>
      child > 0 && importer % child === self ? [child] : [],
    );
    const specifiers = [...new Set([...children, ...further])]
      .filter((other) => other !== self)
      .map((other) => `'./${prefix}${other}.js'`);
    const [first] = specifiers;
    const call = {
      accept: 'HOT.accept();',
      decline: 'HOT.decline();',
      'accept-import': first && `HOT.accept(${first}, () => {});`,
      'decline-import': first && `HOT.decline(${first});`,
    }[policy];
    const name = `${prefix}${self}.js`;
    return [
      name,
      [...specifiers.map((specifier) => `import ${specifier};`), RAN(`/${name}`), call ?? ''].join('\n'),
    ];
  });
}

export function predictionsSuite({ open, runtime }) {
  it(`predicts real saves on generated graphs (seed ${SEED})`, async (t) => {
    const saves = fc.array(fc.tuple(fc.nat(GRAPHS - 1), index), { minLength: SAVES, maxLength: SAVES });
    const [[generated, picks]] = fc.sample(fc.tuple(graphs(runtime.policies), saves), {
      seed: SEED,
      numRuns: 1,
      unbiased: true,
    });
    const running = await open(t, {
      'main.js': generated.map((_, graph) => `import './g${graph}m0.js';`).join('\n'),
      ...Object.fromEntries(generated.flatMap((graph, number) => filesOf(graph, `g${number}m`))),
    });
    const { tab } = running;

    const outcomes = new Set();
    for (const [graph, module] of picks) {
      const name = `g${graph}m${module}.js`;
      const predicted = await tab.call('predict', `/${name}`);
      await tab.evaluate('window.survived = true');
      const update = await running.save(name);
      const outcome = (await tab.evaluate('window.survived')) ? 'hot' : 'reload';
      assert.deepEqual(
        [outcome, update.outcome],
        [predicted.outcome, predicted.outcome],
        `${name}: ${predicted.reason} ${update.reason}`,
      );
      if (outcome === 'hot') assert.deepEqual((await running.ran()).sort(), predicted.reruns.sort(), name);
      outcomes.add(outcome);
    }
    assert.equal(outcomes.size, 2, 'the saves must have both outcomes');
  });
}

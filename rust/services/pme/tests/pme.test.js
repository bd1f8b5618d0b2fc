const { test, ok, equal, throws } = require('../../../../tests/js/harness');
const pme = require('pme');

let state = 7;
function random(limit) {
  state = (Math.imul(state, 1103515245) + 12345) >>> 0;
  return (state >>> 16) % limit;
}

/** The engine's rules, written as plainly as they can be. */
function reference(isKnn, isLsup, min, max) {
  const neurons = [];
  const measured = (pattern) =>
    neurons.map((neuron) => {
      const gaps = pattern.map((value, index) => Math.abs(value - (neuron.vector[index] || 0)));
      return { neuron, distance: isLsup ? Math.max(...gaps) : gaps.reduce((a, b) => a + b) };
    });
  const fires = ({ neuron, distance }) => distance < neuron.AIF;
  return {
    neurons,
    learn(vector, category) {
      const all = measured(vector);
      const others = all.filter(({ neuron }) => neuron.category !== category);
      const isKnown = all.some((one) => one.neuron.category === category && fires(one));
      others
        .filter(fires)
        .forEach(({ neuron, distance }) => (neuron.AIF = Math.max(distance, neuron.minIF)));
      if (!isKnown && category !== 0 && neurons.length < 128) {
        const AIF = Math.max(min, Math.min(max, ...others.map(({ distance }) => distance)));
        neurons.push({ category, context: 1, AIF, minIF: min, vector });
      }
    },
    classify(pattern) {
      const found = measured(pattern).filter((one) => isKnn || fires(one));
      found.sort((a, b) => a.distance - b.distance || a.neuron.category - b.neuron.category);
      return found.length > 0 ? found[0].neuron.category : pme.NO_MATCH;
    }
  };
}

test('the initial state', () => {
  equal(
    [
      pme.getCommittedCount(),
      pme.getGlobalContext(),
      pme.getClassifierMode(),
      pme.getDistanceMode()
    ],
    [0, 1, 0, 0]
  );
  equal([pme.classify([1]), pme.MAX_NEURONS], [32767, 128]);
  pme.learn([1, 0], 5);
  equal(pme.saveNeurons(), [{ category: 5, context: 1, AIF: 16384, minIF: 2, vector: [1, 0] }]);
});

test('it learns and classifies overlapping clusters as the reference does, in every mode', () => {
  const sample = (category) =>
    Array.from(
      { length: 4 + random(2) },
      (_, axis) => 40 + ((category * axis * 23) % 70) + random(45)
    );
  for (const [isKnn, isLsup] of [
    [0, 0],
    [0, 1],
    [1, 0],
    [1, 1]
  ]) {
    const expected = reference(isKnn, isLsup, 3, 60);
    pme.begin();
    pme.configure(1, isKnn, isLsup, 3, 60);
    for (let i = 0; i < 120; i++) {
      const [category, pattern] = [i % 5, sample(i % 5)];
      [pme, expected].forEach((engine) => engine.learn(pattern, category));
    }
    equal(pme.saveNeurons(), expected.neurons);
    const patterns = Array.from({ length: 60 }, (_, i) => sample(i % 5));
    const answers = patterns.map(pme.classify);
    equal(answers, patterns.map(expected.classify));
    ok(new Set(answers).size >= 4 && answers.includes(pme.NO_MATCH) === !isKnn);
  }
});

test('a neuron fires only below its AIF, and ties go to the lower category', () => {
  pme.begin();
  pme.configure(1, pme.RBF_MODE, pme.L1_DISTANCE, 2, 10);
  pme.learn([30], 9);
  pme.learn([20], 4);
  equal([[25], [26], [39], [40], [256 + 11]].map(pme.classify), [4, 9, 9, pme.NO_MATCH, 4]);
});

test('contexts are apart; forget keeps the settings, and begin does not', () => {
  pme.configure(2, pme.KNN_MODE, pme.LSUP_DISTANCE, 2, 10);
  equal(
    [pme.classify([20]), pme.getCommittedCount(), pme.writeVector([1])],
    [pme.NO_MATCH, 2, undefined]
  );
  pme.forget();
  equal([pme.getCommittedCount(), pme.getGlobalContext()], [0, 2]);
  pme.begin();
  equal(pme.getGlobalContext(), 1);
  throws(() => pme.writeVector([1]), 'NotSupportedError');
});

test('a full network adds no more, and survives JSON', () => {
  for (let category = 1; category <= 130; category++) {
    pme.learn(Array(128).fill(category), category);
  }
  const last = pme.readNeuron(128);
  const saved = JSON.stringify(pme.saveNeurons());
  pme.forget();
  equal(pme.readNeuron(128), {
    category: 0,
    context: 0,
    AIF: 0,
    minIF: 0,
    vector: Array(128).fill(0)
  });
  pme.restoreNeurons(JSON.parse(saved));
  equal([pme.getCommittedCount(), pme.readNeuron(128), last.category], [128, last, 128]);
});

test('bad input changes nothing', () => {
  const neuron = { category: 1, context: 1, AIF: 5, minIF: 2, vector: [1] };
  pme.restoreNeurons([neuron]);
  for (const key of Object.keys(neuron)) {
    throws(
      () => pme.restoreNeurons([neuron, neuron, { ...neuron, [key]: undefined }]),
      'TypeError'
    );
  }
  [{}, [null], [{ ...neuron, vector: ['1'] }]].forEach((list) =>
    throws(() => pme.restoreNeurons(list), 'TypeError')
  );
  [Array(129).fill(neuron), [{ ...neuron, context: 128 }]].forEach((list) =>
    throws(() => pme.restoreNeurons(list), 'RangeError')
  );
  throws(() => pme.learn(Array(129).fill(0), 1), 'RangeError');
  throws(() => pme.learn([200], 32767), 'RangeError');
  throws(() => pme.classify('1'), 'TypeError');
  [
    [0, 1, 1, 2, 9],
    [3, 2, 1, 2, 9],
    [3, 1, -1, 2, 9]
  ].forEach((args) => throws(() => pme.configure(...args), 'RangeError'));
  throws(() => pme.setClassifierMode('1'), 'TypeError');
  throws(() => pme.setDistanceMode(2), 'RangeError');
  [0, 129].forEach((id) => throws(() => pme.readNeuron(id), 'RangeError'));
  equal([pme.saveNeurons(), pme.getGlobalContext(), pme.getClassifierMode()], [[neuron], 1, 0]);
});

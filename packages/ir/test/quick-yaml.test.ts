import fc from 'fast-check';
import { parse, stringify } from 'yaml';
import { APPLICATION_SHAPE } from '../src/application/text';
import { readPlainYaml } from '../src/records/quick-yaml';
import { YamlReader } from '../src/records/read-yaml';

const origin = { file: 'in.yaml', line: 3 };
const FLOW = `---
units: { time: us } # a comment
graphs:
- name: one graph
  period: 1e3
  tasks:
    - { name: '007', time: 2.5, outcomes: [a, "b"], at: x.c:3:4 }
    - name: b
      join: true
      costs:
        dsp: 3
        big: { time: 1, attributes: { bias: -2 } }
  edges:
    - { from: 007, to: b,
        when: a }
`;
const data = parse(FLOW, { schema: 'failsafe' });
const TEXTS = [FLOW, stringify(data), JSON.stringify(data), JSON.stringify(data, null, 1)];

test.each(TEXTS)('plain YAML %# is read as the library reads it', (text) => {
  expect(readPlainYaml(text, APPLICATION_SHAPE, origin)).toEqual(
    new YamlReader(text, origin).read(APPLICATION_SHAPE),
  );
});

test('whatever else it accepts, the library reads alike', () => {
  const insertion = fc.constantFrom('', '\n', '\n  ', '- ', ': ', ' #', ...' \t,:-#[]{}"\'&*|a');
  const edits = fc.array(fc.tuple(fc.nat(600), fc.nat(2), insertion), {
    minLength: 1,
    maxLength: 2,
  });
  const agrees = (original, changes) => {
    const text = changes.reduce((each, [place, cut, added]) => {
      const at = place % each.length;
      return each.slice(0, at) + added + each.slice(at + cut);
    }, original);
    const quick = readPlainYaml(text, APPLICATION_SHAPE, origin);
    if (quick) expect(quick).toEqual(new YamlReader(text, origin).read(APPLICATION_SHAPE));
  };
  fc.assert(fc.property(fc.constantFrom(...TEXTS), edits, agrees), { numRuns: 40_000, seed: 1 });
});

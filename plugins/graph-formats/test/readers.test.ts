import { formatLocation } from '@cosyra/ir';
import plugin from '../src';

function read(format, ...texts) {
  const design = {};
  const warnings = [];
  const context = { warn: (message, at) => warnings.push(`${formatLocation(at)}: ${message}`) };
  const files = texts.map((text) => ({ path: 'in', text }));
  plugin.readers.find(({ name }) => name === format).read(files, design, context);
  const { graphs } = design.application;
  return {
    graphs,
    warnings,
    tasks: graphs[0].tasks.map(({ name, time }) => `${name}=${time}`).join(' '),
    edges: graphs[0].edges.map(({ from, to, volume }) => `${from}>${to}:${volume ?? ''}`).join(' '),
  };
}

function refusal(format, text) {
  try {
    read(format, text);
  } catch (error) {
    if (error.exitStatus !== 2) throw error;
    return `${formatLocation(error.location)}: ${error.message}`;
  }
  return 'accepted';
}

describe('STG', () => {
  const TEXT = '  2\n0 0 0\n\n01\t7 1 0\n2 2.5 2 0 1 # a comment\n3 0 1 2\n# the end\n';

  test('keeps the dummies and the names', () => {
    const { tasks, edges, graphs } = read('stg', TEXT);
    expect(tasks).toBe('0=0 01=7 2=2.5 3=0');
    expect(edges).toBe('0>01: 0>2: 01>2: 2>3:');
    expect(graphs[0].edges[2].location).toEqual({ file: 'in', line: 5, column: 11 });
  });

  test('several files give several graphs', () => {
    expect(read('stg', TEXT, TEXT).graphs.map(({ name }) => name)).toEqual(['in', 'in-2']);
  });

  test('every cut within the rows is refused', () => {
    for (let end = 0; end < TEXT.indexOf('\n# the end'); end++) {
      expect(refusal('stg', TEXT.slice(0, end))).toMatch(/^in:\d/);
    }
  });

  test.each([
    ['1\n0 0 0\n1 -3 1 0\n2 0 1 1', "3:3: the time of task 1, '-3', is negative"],
    ['1\n0 0 0\n1 3,5 1 0\n2 0 1 1', "3:3: the time of task 1, '3,5', is not a number"],
    ['1\n0 0 0\n1 3 1 2\n2 0 1 1', '4:7: the tasks wait for one another in a cycle, 2 -> 1 -> 2'],
    ['1\n0 0 0\n1 3 1 7\n2 0 1 1', "3:7: there is no task '7'"],
    ['1\n0 0 0\n1 3 2 0\n2 0 1 1', '3:5: task 1 promises 2 predecessors, but its row lists 1'],
    ['1\n0 0 0\n1 3 1 0\n01 0 1 0', "4:1: there is already a task named '1'"],
    ['0\n0 0 0\n1 3 1 0\n2 0 1 1', '4:1: this row is one too many'],
    ['5\n0 0 0\n1 3 1 0', '3:1: the file ends after 2 rows'],
  ])('%j is refused', (text, message) => expect(refusal('stg', text)).toContain(`in:${message}`));
});

describe('DOT', () => {
  test.each([
    ['a [Weight=1]; b [WEIGHT="2.5"] a -> b [weight=1e2]', 'a=1 b=2.5', 'a>b:100'],
    ['a -> b; a [weight=1] b [weight=2] a [weight=3]', 'a=3 b=2', 'a>b:'],
    [
      'NODE [weight=1] edge [weight=2] a -> b -> c node [weight=5] c -> d [weight=0]',
      'a=1 b=1 c=1 d=5',
      'a>b:2 b>c:2 c>d:0',
    ],
    ['node [weight=1] subgraph s { node [weight=2] a } b subgraph s { c }', 'a=2 b=1 c=2', ''],
    [
      'node [weight=1] a -> subgraph s { b -> c } -> d',
      'a=1 b=1 c=1 d=1',
      'b>c: a>b: a>c: b>d: c>d:',
    ],
    [
      'node [weight=1] { a { b } } -> c, d [weight=2]',
      'a=1 b=1 c=1 d=1',
      'a>c:2 a>d:2 b>c:2 b>d:2',
    ],
    [
      'node [weight=1] 007; 7; "node"; "a\\"b"; "x" + "y"; größe; <<b>h</b>>',
      '007=1 7=1 node=1 a"b=1 xy=1 größe=1 <b>h</b>=1',
      '',
    ],
    [
      'a [weight=1][label="}\n"] /* c */ b [weight=2;] // d\n# e\n a:p:n /* f */ -> b:s',
      'a=1 b=2',
      'a>b:',
    ],
    ['node [weight=1] a->b [weight=1] a->b [weight=2]', 'a=1 b=1', 'a>b:1 a>b:2'],
  ])('%j', (body, tasks, edges) => {
    expect(read('dot', `digraph {${body}}`)).toMatchObject({ tasks, edges, warnings: [] });
  });

  test('a strict graph merges repeated edges', () => {
    const text = 'strict digraph { node [weight=1] a -> b [weight=1] a -> b [weight=2] }';
    expect(read('dot', text).edges).toBe('a>b:2');
  });

  test('windows and mappings are read, from each graph of a file', () => {
    const text = `digraph g { deadline=9; a [weight=1, Release=2, deadline=5, processor=P1] }
      digraph { graph [release=1] a [weight=1] }`;
    expect(read('dot', text).graphs).toMatchObject([
      { name: 'g', deadline: 9, tasks: [{ release: 2, deadline: 5, processor: 'P1' }] },
      { name: 'in-2', release: 1 },
    ]);
  });

  test('what is not used or not given is warned of', () => {
    const text = 'digraph { node [weight=1, shape=box]\na [dedline=3]\na -> b [weight=1]\nb -> c }';
    expect(read('dot', text).warnings).toEqual([
      expect.stringContaining("in:2:12: the node attribute 'dedline'"),
      expect.stringContaining("in:4:1: edge 'b' -> 'c' has no weight"),
    ]);
  });

  test('every cut is refused', () => {
    const text = 'digraph "g" { /* c */ a [weight=12]; b [weight="3"]; a -> b [weight=4] }';
    for (let end = 0; end < text.length; end++) {
      expect(refusal('dot', text.slice(0, end))).toMatch(/^in:1:\d/);
    }
  });

  test.each([
    ['digraph {\na [weight=1]\na -> b }', "3:6: task 'b' has no weight"],
    ['digraph {\na [weight=-1] }', "2:11: the weight of task 'a', '-1', is negative"],
    [
      'digraph { node [weight=1]\na -> b [weight=x] }',
      "2:16: the weight of edge 'a' -> 'b', 'x', is not a number",
    ],
    ['digraph {\na [weight=1,5] }', "2:13: attribute '5' has no value; a decimal mark is a point"],
    [
      'digraph { node [weight=1] s -> a -> b -> c -> z\nc -> a }',
      '2:1: the tasks wait for one another in a cycle, a -> b -> c -> a;',
    ],
    ['digraph {\na [weight=1]', '2:13: the file ends'],
    ['graph { a -- b }', '1:1: a task graph is directed'],
    ['digraph { }', "1:1: graph 'in' has no tasks"],
    [`digraph ${'{'.repeat(300)}`, '1:210: subgraphs nest more than 200 deep'],
  ])('%j is refused', (text, message) => expect(refusal('dot', text)).toContain(`in:${message}`));
});

describe('YAML', () => {
  test('files in different units are not merged', () => {
    const file = (unit) => `units: { time: ${unit} }\ntasks: [{ name: a, time: 1 }]`;
    expect(read('task-graph-yaml', file('us'), file('us')).graphs).toHaveLength(2);
    expect(() => read('task-graph-yaml', file('us'), file('ms'))).toThrow('use one unit');
  });

  test('a platform given as an input is redirected', () => {
    expect(refusal('task-graph-yaml', 'processorTypes: []')).toContain('--set platform=in');
  });
});

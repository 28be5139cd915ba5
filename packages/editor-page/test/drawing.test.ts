import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as picsil from '@cosyra/picsil';
import { arrange, complete } from '../src/drawing/arrange';
import { route, viaOf } from '../src/drawing/route';
import { sceneOf } from '../src/drawing/scene';
import { containersOf, spotAt } from '../src/places';
import { changeAt, formatValue, parseVcd } from '../src/synthesis/vcd';

const EXAMPLES = join(__dirname, '../../../examples/picsil');
const read = (name) => picsil.parseDocument(readFileSync(join(EXAMPLES, name), 'utf8'));

const viewsOf = ({ root }) =>
  picsil.diagramsIn(root).flatMap(({ id, diagram: { controller } }) => {
    const nested = picsil.statesIn(controller?.states).filter(({ states }) => states);
    const levels = controller ? [undefined, ...nested.map(({ name }) => name)] : [];
    return [{ diagram: id }, ...levels.map((within) => ({ diagram: id, states: { within } }))];
  });

const isIn = ({ x, y, width, height }, [across, down], margin = 0) =>
  across > x - margin &&
  across < x + width + margin &&
  down > y - margin &&
  down < y + height + margin;

/** Walks along every wire, pixel by pixel. */
function faultsOf({ figures, wires }) {
  const solid = figures.filter(({ kind }) => kind !== 'element');
  const faults = new Set();
  for (const one of solid)
    for (const other of solid)
      if (
        one !== other &&
        ['x', 'y'].every((axis, at) => {
          const size = at ? 'height' : 'width';
          return one[axis] < other[axis] + other[size] && other[axis] < one[axis] + one[size];
        })
      )
        faults.add(`${one.id} overlaps ${other.id}`);
  for (const { id, holds = [], ...frame } of figures)
    for (const held of solid.filter((each) => holds.includes(each.id)))
      if (!isIn(frame, [held.x, held.y])) faults.add(`${held.id} is outside ${id}`);
  const used = new Map();
  for (const { id, from, to, points } of wires) {
    for (const [end, point] of [
      [from, points[0]],
      [to, points.at(-1)],
    ])
      if (
        !isIn(
          solid.find((each) => each.id === end),
          point,
          1,
        )
      )
        faults.add(`${id} misses ${end}`);
    points.slice(1).forEach((end, at) => {
      const start = points[at];
      if (start[0] !== end[0] && start[1] !== end[1]) faults.add(`${id} slants`);
      const axis = start[1] === end[1] ? 0 : 1;
      for (
        let step = Math.ceil(Math.min(start[axis], end[axis])) + 1;
        step < Math.max(start[axis], end[axis]);
        step++
      ) {
        const point = start.with(axis, step);
        const hit = solid.find((each) => ![from, to].includes(each.id) && isIn(each, point));
        if (hit) faults.add(`${id} crosses ${hit.id}`);
        if (used.has(`${axis} ${point}`))
          faults.add(`${id} runs on ${used.get(`${axis} ${point}`)}`);
        used.set(`${axis} ${point}`, id);
      }
    });
  }
  return [...faults];
}

describe.each(readdirSync(EXAMPLES).filter((name) => name.endsWith('.picsil')))('%s', (name) => {
  const { document } = read(name);

  test('has every object in some view', () => {
    const scenes = viewsOf(document).map((view) => sceneOf(document, view));
    const drawn = scenes.flatMap(({ figures, wires }) =>
      [...figures, ...wires].map(({ id }) => id),
    );
    const stored = picsil
      .entriesOf(document)
      .filter(({ kind }) => !['member', 'equation'].includes(kind));
    expect(drawn).toEqual(expect.arrayContaining(stored.map(({ id }) => id)));
  });

  test('is drawn cleanly as it stands, arranged, and with half its geometry', () => {
    const shapes = Object.fromEntries(
      Object.entries(document.layout.shapes).filter((_, at) => at % 2),
    );
    for (const view of viewsOf(document)) {
      const scene = sceneOf(document, view);
      const half = sceneOf({ ...document, layout: { shapes } }, view);
      for (const each of [complete(scene), arrange(scene), complete(half)])
        expect(faultsOf(route(each))).toEqual([]);
    }
  });
});

describe('a wire', () => {
  const sceneWith = (layout) => {
    const text = `picsil 1; design d; process a; process b; flow continuous event x: a -> b; layout { ${layout} }`;
    return complete(sceneOf(picsil.parseDocument(text).document, { diagram: '/' }));
  };

  test('that was dragged clear of its figures leaves them at the top', () => {
    const { figures } = sceneWith('/a at 0 90; /b at 300 90;');
    const via = viaOf(
      [
        [120, 135],
        [120, 31],
        [300, 31],
        [300, 135],
      ],
      figures,
    );
    const [{ points }] = route(
      sceneWith(
        `/a at 0 90; /b at 300 90; /x:a->b via ${via.map((each) => each.join(' ')).join(', ')};`,
      ),
    ).wires;
    expect(points).toEqual([
      [60, 90],
      [60, 30],
      [360, 30],
      [360, 90],
    ]);
  });

  test('is drawn however far apart its ends are', () => {
    const [{ points }] = route(sceneWith('/a at 0 0; /b at 90000000 90000000;')).wires;
    expect([points[0], points.at(-1)]).toEqual([
      [120, 45],
      [90000000, 90000045],
    ]);
  });
});

test('a fault shows on everything that holds it', () => {
  expect(
    containersOf(read('image-combiner.picsil').document, '/combine_streams/state:table_update'),
  ).toEqual(['/combine_streams', '/combine_streams/mode', '/combine_streams/state:updating']);
});

test('a place in the file leads to the place in a body that the checks give for it', () => {
  const text = readFileSync(join(EXAMPLES, 'image-combiner.picsil'), 'utf8').replace(
    'level++',
    'lever++',
  );
  const { document, places } = picsil.parseDocument(text);
  const [{ id, location, within }] = picsil.checkDocument(document, { places });
  expect(spotAt(document, places, location)).toEqual({ id, location, within });
});

test('a dump is read with its scopes, and with codes that look like its own syntax', () => {
  const header =
    '$scope module top $end\n$var wire 1 # a $end\n$scope module p $end\n$var wire 70 $ b $end\n$upscope $end';
  const { traces, end } = parseVcd(`${header}\n#0\n1#\nb0 $\n#5\n0#\nb1${'0'.repeat(69)} $\n#10\n`);
  expect([end, traces.map(({ scope, name }) => `${scope}.${name}`)]).toEqual([10, ['.a', 'p.b']]);
  expect([4, 5].map((time) => traces[0].values[changeAt(traces[0], time)])).toEqual(['1', '0']);
  expect(formatValue(traces[1].values[1], 10)).toBe(String(2n ** 69n));
});

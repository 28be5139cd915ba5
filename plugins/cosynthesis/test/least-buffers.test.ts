import { run } from '@cosyra/testkit';

const ACTORS = { a: 1, b: 2, c: 2 };
const CHANNELS = [
  ['a', 2, 'b', 3, 0],
  ['b', 1, 'c', 2, 0],
  ...Object.keys(ACTORS).map((name) => [name, 1, name, 1, 1]),
];

const portsOf = (actor) =>
  CHANNELS.flatMap(([from, produced, to, consumed], at) => [
    from === actor ? `<port name="o${at}" type="out" rate="${produced}"/>` : '',
    to === actor ? `<port name="i${at}" type="in" rate="${consumed}"/>` : '',
  ]).join('');
const TEXT = `<sdf3 type="sdf"><applicationGraph name="g"><sdf name="g" type="g">
${Object.keys(ACTORS)
  .map((name) => `<actor name="${name}" type="${name}">${portsOf(name)}</actor>`)
  .join('')}
${CHANNELS.map(([from, , to, , tokens], at) => `<channel name="c${at}" srcActor="${from}" srcPort="o${at}" dstActor="${to}" dstPort="i${at}" initialTokens="${tokens}"/>`).join('')}
</sdf><sdfProperties>
${Object.entries(ACTORS)
  .map(
    ([name, time]) =>
      `<actorProperties actor="${name}"><processor type="p" default="true"><executionTime time="${time}"/></processor></actorProperties>`,
  )
  .join('')}
</sdfProperties></applicationGraph></sdf3>`;

/** Fires the actors as soon as they have tokens and room, and gives the time between firings of c. */
function simulate(sizes) {
  const [tokens, room, ends, finished] = [[0, 0], [...sizes], [], []];
  const times = Object.values(ACTORS);
  for (let now = 0; now < 400; now++) {
    times.forEach((_, at) => {
      if (ends[at] !== now) return;
      if (at > 0) room[at - 1] += CHANNELS[at - 1][3];
      if (at < 2) tokens[at] += CHANNELS[at][1];
      else finished.push(now);
    });
    times.forEach((time, at) => {
      if (ends[at] > now || tokens[at - 1] < CHANNELS[at - 1]?.[3] || room[at] < CHANNELS[at][1])
        return;
      if (at > 0) tokens[at - 1] -= CHANNELS[at - 1][3];
      if (at < 2) room[at] -= CHANNELS[at][1];
      ends[at] = now + time;
    });
  }
  return (finished.at(-1) - finished.at(-13)) / 12;
}

test.each([7, 6, 5, 4])(
  'the least buffers for a period of %i are those of a simulation',
  async (period) => {
    const { text } = await run(
      'stream',
      { path: 'g.xml', text: TEXT },
      { set: { period, 'pipeline.iterations': 0 } },
    );
    const sizes = [0, 1].map((at) =>
      Number(text('buffers.csv').match(new RegExp(`^c${at},.*,(\\d+)\\s*$`, 'm'))[1]),
    );
    const all = Array.from({ length: 100 }, (_, at) => [at % 10, Math.floor(at / 10)]);
    const totals = all
      .filter((each) => simulate(each) <= period)
      .map(([one, other]) => one + other);
    expect(simulate(sizes)).toBeLessThanOrEqual(period);
    expect(sizes[0] + sizes[1]).toBe(Math.min(...totals));
  },
);

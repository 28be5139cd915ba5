/** The thesis's six examples do what it says of them, in the interpreter and under Icarus. */
import { run, withTools } from '@cosyra/testkit';
import { bench, example } from './bench';

const scenarios = {
  async 'parallel-buffer'(test) {
    const { ports } = test;
    const taken = [];
    function* consumer() {
      for (;;) {
        yield* test.until(() => ports.char_out_ready);
        taken.push(ports.char_out_data);
        ports.char_out_accept = 1;
        yield* test.until(() => !ports.char_out_ready);
        ports.char_out_accept = 0;
      }
    }
    const accepted = () => test.changes('char_in_accept').filter(Boolean).length;
    const [producer, reader] = [test.offer('char_in', [3, 9, 1, 14, 7]), consumer()];
    test.play(150, producer);
    expect(accepted()).toBe(4);
    while (accepted() === 4) test.play(1, producer, reader);
    expect(taken.length).toBeGreaterThanOrEqual(1);
    test.play(150, producer, reader);
    expect([taken, ports.char_out_ready]).toEqual([[3, 9, 1, 14, 7], 0]);
  },

  async 'packet-switch'(test) {
    const packet = (input, address, first, second, delay = 0) =>
      (function* () {
        for (let count = 0; count < delay; count++) yield;
        yield* test.offer(`in_${input}`, [address | (first << 1) | (second << 4)]);
      })();
    const holders = (...actors) => {
      const rows = test.play(30, ...actors).history.slice(-30);
      const names = rows.map((row) => (row.in_1_locked ? '1' : '') + (row.in_2_locked ? '2' : ''));
      return names.filter((name, at) => name && name !== names[at - 1]);
    };
    expect(holders(packet(1, 0, 1, 2), packet(2, 1, 3, 4))).toEqual(['12']);
    expect(holders(packet(2, 0, 5, 6))).toEqual(['2']);
    expect(holders(packet(1, 1, 1, 2), packet(2, 1, 5, 7))).toEqual(['2', '1']);
    expect(holders(packet(1, 0, 3, 4), packet(2, 0, 7, 1, 1))).toEqual(['1', '2']);
    expect([test.changes('out_1'), test.changes('out_2')]).toEqual([
      [0, 1, 2, 5, 6, 3, 4, 7, 1],
      [0, 3, 4, 5, 7, 1, 2],
    ]);
  },

  async 'traffic-light'(test) {
    const { ports } = test;
    function* timer() {
      for (let time = 0; ; time++) {
        Object.assign(ports, {
          short_timeout: Number(time >= 4),
          long_timeout: Number(time >= 12),
        });
        if (ports.start_timer) time = -1;
        yield;
      }
    }
    const clock = timer();
    for (const [car, cycles] of [
      [0, 30],
      [1, 10],
      [0, 30],
      [1, 32],
    ]) {
      ports.car = car;
      test.play(cycles, clock);
    }
    const lit = (row, road) =>
      ['red', 'yellow', 'green'].filter((lamp) => row[`${road}_${lamp}`]).join('+');
    const phases = test.history.slice(1).map((row) => `${lit(row, 'highway')}/${lit(row, 'side')}`);
    const round = ['green/red', 'yellow/red', 'red/green', 'red/yellow'];
    expect(phases.filter((phase, at) => phase !== phases[at - 1])).toEqual([
      ...round,
      ...round,
      'green/red',
    ]);
    // It waits for a car, and a yellow lasts for the short time although the timer starts late.
    expect([phases.indexOf('yellow/red'), phases.indexOf('red/green')]).toEqual([30, 36]);
  },

  async 'image-combiner'(test) {
    const { ports } = test;
    function* camera(...pairs) {
      for (const [first, second] of pairs) {
        const indexed = ([red, green, blue]) => red | (green << 5) | (blue << 10);
        Object.assign(ports, { image_1: indexed(first), image_2: indexed(second), strobe: 1 });
        for (let count = 0; count < 60; count++) yield (ports.strobe = Number(count < 3));
      }
    }
    // The map has 0x10 at 0, 0x64 at 1, 0xAF at 2 and 0xFF at 31.
    const [mixed, white] = [
      [
        [0, 1, 31],
        [0, 2, 2],
      ],
      [
        [31, 31, 31],
        [31, 31, 31],
      ],
    ];
    const display = test.drain('new_stream', 1);
    test.play(140, camera(mixed, white), display);
    expect([test.messages('new_stream'), ports.status_outdated]).toEqual([[0xffff00, 0xffffff], 1]);
    ports.status_new_info = 1;
    test.play(5);
    ports.status_new_info = 0;
    const table = Array.from({ length: 16 }, (_, level) => level + 0x40);
    test.play(260, camera(mixed), test.offer('new_threshold', table, 'value'), display);
    expect([
      test.messages('new_stream').slice(2),
      ports.status_outdated,
      ports.status_updated,
    ]).toEqual([[0x4d4841], 0, 1]);
  },

  async 'ethernet-receiver'(test) {
    const { ports } = test;
    Object.assign(ports, { rx_enable: 1, own_address: 0x1234, start_address: 0x80 });
    function* line(bytes, bits = 8 * bytes.length) {
      const hold = function* (values, cycles) {
        Object.assign(ports, values);
        for (let count = 0; count < cycles; count++) yield;
      };
      yield* hold({ carrier: 0 }, 4);
      yield* hold({ carrier: 1 }, 4);
      for (let at = 0; at < bits; at++) {
        yield* hold({ line_data: (bytes[at >> 3] >> (at & 7)) & 1, line_strobe: 1 }, 3);
        yield* hold({ line_strobe: 0 }, 3);
      }
      yield* hold({}, 6);
      yield* hold({ carrier: 0 }, 4);
    }
    function* memory() {
      for (;;) yield Object.assign(ports, { bus_granted: ports.bus_hold, bus_wait: test.below(2) });
    }
    const frame = (destination, flaw, ...data) => {
      const kept = [0xab, 0xcd, data.length, ...data];
      return [
        0x55,
        0xd5,
        destination >> 8,
        destination & 255,
        ...kept,
        kept.reduce((sum, byte) => sum ^ byte, 0xff) ^ flaw,
        0x7e,
      ];
    };
    test.play(260, line(frame(0x1235, 0), 36), memory());
    test.play(470, line(frame(0x1234, 1)), memory());
    // The carrier drops in the middle of a character, so both receivers must be aborted.
    test.play(350, line(frame(0x1234, 0, 9), 53), memory());
    test.play(660, line(frame(0x1234, 0, 7, 200)), memory());
    const writes = test.history.filter((row, at, all) => row.bus_strobe && !all[at - 1].bus_strobe);
    expect(writes.map((row) => [row.bus_address, row.bus_data])).toEqual(
      [0xab, 0xcd, 2, 7, 200].map((byte, at) => [0x80 + at, byte]),
    );
    expect(test.changes('new_frame')).toEqual([0, 1, 0]);
  },

  async 'four-port-switch'(test) {
    const numbers = [0, 1, 2, 3];
    const packets = numbers.map((input) =>
      Array.from({ length: 6 }, (_, serial) => ({
        circuit: test.below(4),
        data: [0x20 + input, 0x30 + serial].concat(Array(test.below(3)).fill(0x40)),
      })),
    );
    test.play(
      700,
      ...packets.map((own, input) =>
        test.send(
          `in_port_${input + 1}`,
          own.flatMap(({ circuit, data }) => [1, circuit, 2, ...data, 0x17]),
          2,
        ),
      ),
      ...numbers.map((output) => test.drain(`out_port_${output + 1}`, 2)),
    );
    // The table sends circuit c of input i to output c as circuit i.
    for (const output of numbers) {
      const arrived = test
        .messages(`out_port_${output + 1}`)
        .join()
        .split(/(?<=,23),/)
        .filter(Boolean);
      const sent = packets.flatMap((own, input) =>
        own.flatMap(({ circuit, data }) =>
          circuit === output ? [1, input, 2, ...data, 0x17].join() : [],
        ),
      );
      expect(arrived.toSorted((first, second) => first[2] - second[2])).toEqual(sent);
    }
  },
};

describe.each(Object.keys(scenarios))('%s', (name) => {
  let played;
  test('does what the thesis says', async () => {
    played = await bench(example(name));
    await scenarios[name](played);
  });

  withTools(test, 'iverilog')('does the same under Icarus, and without a warning', async () => {
    const { log, design } = await played.compile({ simulators: ['icarus'] });
    expect([log, design.verification.simulators]).toEqual(['', ['built-in', 'icarus']]);
  });
});

test.each(['image-combiner', 'ethernet-receiver', 'four-port-switch'])(
  '%s keeps its trace as HardwareC',
  async (name) => {
    const { text, design } = await run(['emit-hardwarec'], example(name));
    const traceOf = async (input) =>
      (await run('simulate', input, { set: { cycles: 300 } })).text('trace.csv');
    expect(await traceOf({ path: 'printed.hc', text: text(`${design.name}.hc`) })).toBe(
      await traceOf(example(name)),
    );
  },
);

test('LinearP is flat, and defines before it uses', async () => {
  const linear = (await run(['emit-linearp'], example('image-combiner'))).text('image_combiner.lp');
  expect(linear.match(/^(store|controller|process|diagram) .*(?= \{)/gm)).toEqual([
    'store color_map',
    'store threshold',
    'controller mode',
    'process 0.3.1 : add_images',
    'process 0.3.2 : apply_threshold',
    'process 0.3.3 : update_threshold',
    'diagram 0.3 : combine_streams',
    'process 0.1 : map_1',
    'process 0.2 : map_2',
    'diagram 0 : image_combiner',
  ]);
  expect(linear).toContain('when !outdated & status\\new_info goto 1;');
  expect(linear).toContain('when finished do status\\updated & !status\\outdated goto 3;');
  expect(linear).not.toMatch(/\b(entity|link|connector|group)\b/);
});

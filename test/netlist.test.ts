/** BLIF and SLIF do what the Verilog does. */
import { join } from 'node:path';
import { writeFileSync } from 'node:fs';
import { emptyDesign, moduleNamed } from '@cosyra/ir';
import { run, withTools } from '@cosyra/testkit';
import { DesignNames, printVerilog } from '@cosyra/verilog';
import { randomHardware } from '../packages/verilog/test/random-hardware';
import { ROOT, scratch, succeed } from './command';

/** SLIF's statements differ from Verilog's only in their spelling. */
function slifToVerilog(slif, ports) {
  const declared = ports.map(
    ({ name, direction, width }) => `${direction} [${width - 1}:0] ${name}`,
  );
  const statements = slif.split('\n').flatMap((line) => {
    const [, target, value] = /^(\S+) = (.*);$/.exec(line) ?? [];
    const escaped = (text) => text.replace(/[A-Za-z_][\w$]*/g, '\\$& ');
    const [, next, clock] = /^@D\((\S+), (\S+)\)$/.exec(value) ?? [];
    if (next) return `reg ${target}; always @(posedge ${clock}) ${target} <= ${next};`;
    if (!target) return [];
    const logic = escaped(value.replace(/(\S+)'/g, '~$1'))
      .replaceAll('*', '&')
      .replaceAll('+', '|');
    return `assign ${escaped(target)} = ${logic};`;
  });
  const wires = [...slif.matchAll(/^(n_+\d+(?:_next)?) = [^@]/gm)].map(
    ([, name]) => `wire ${name};`,
  );
  return `module slif(${declared.join(', ')});\n${[...wires, ...statements].join('\n')}\nendmodule\n`;
}

/** Runs all three side by side on random inputs, and counts the cycles in which they differ and agree. */
async function compare(hardware) {
  const { files, text } = await run(['emit-blif', 'emit-slif'], { ...emptyDesign('a'), hardware });
  const written = (extension) => text([...files.keys()].find((name) => name.endsWith(extension)));
  const top = moduleNamed(hardware, hardware.top);
  const design = new DesignNames(hardware);
  const names = design.within(top);
  const ports = [
    ...[names.clock, names.reset].map((name) => ({ name, direction: 'input', width: 1 })),
    ...top.ports.map((port) => ({ ...port, name: names.of(port.name) })),
  ];
  const modules = [design.of(hardware.top), 'blif', 'slif'];
  const wire = (at, copy) => (ports[at].direction === 'input' ? `p${at}` : `p${at}_${copy}`);
  const outputs = (copy) =>
    `{${ports.flatMap(({ direction }, at) => (direction === 'output' ? wire(at, copy) : [])).join()}}`;
  const bench = `module bench; integer cycle, same = 0;
    ${ports.map(({ direction, width }, at) => `${direction === 'input' ? 'reg' : 'wire'} [${width - 1}:0] ${[...new Set([0, 1, 2].map((copy) => wire(at, copy)))]};`).join('\n')}
    ${modules.map((module, copy) => `${module} u${copy}(${ports.map(({ name }, at) => `.${name}(${wire(at, copy)})`)});`).join('\n')}
    initial begin
      for (cycle = 0; cycle <= 100; cycle = cycle + 1) begin
        p0 = 0; p1 = cycle == 0;
        ${ports.flatMap(({ direction, width }, at) => (at > 1 && direction === 'input' ? `p${at} = {${Array(Math.ceil(width / 32)).fill('$random')}} >> ($random & 1 ? 0 : $random & 31);` : [])).join('\n')}
        #1 if (cycle > 0 && ${outputs(0)} == ${outputs(1)} && ${outputs(0)} == ${outputs(2)}) same = same + 1;
        p0 = 1; #1;
      end
      $display("\\nsame in %0d", same); $finish;
    end endmodule`;
  const folder = scratch({
    'all.v': printVerilog(hardware) + slifToVerilog(written('.slif'), ports) + bench,
    'a.blif': written('.blif').replace(/^\.model .*/, '.model blif'),
  });
  succeed(folder, 'yosys', '-q', '-p', 'read_blif -wideports a.blif; write_verilog -noattr blif.v');
  succeed(folder, 'iverilog', '-o', 'bench', 'all.v', 'blif.v');
  return succeed(folder, 'vvp', '-n', 'bench');
}

withTools(test, 'yosys', 'iverilog').each((process.env.NETLIST_SEEDS ?? '1').split(' '))(
  'random hardware %s',
  async (seed) => {
    expect(await compare(randomHardware(Number(seed)).hardware)).toContain('same in 100');
  },
);

withTools(
  test,
  'yosys',
  'iverilog',
)('a C function with a RAM and a ROM', async () => {
  const text = `const char rom[128] = {3, 1, 4, 1, 5}; char ram[128] = {9, 2, 6};
    int f(unsigned char a, signed char b) { return ram[a & 3] += rom[a & 127] * b < 7 ? b >> (a & 3) : ram[a >> 1]; }`;
  const { design, files, metrics } = await run(
    'c-to-verilog',
    { path: 'f.c', text },
    { set: { top: 'f', emit: ['equations'] } },
  );
  expect([metrics.memories > 0, files.has('f.eqn'), files.has('f.blif')]).toEqual([
    true,
    true,
    false,
  ]);
  expect(await compare(design.hardware)).toContain('same in 100');
});

withTools(test, 'yosys')(
  "Yosys proves the traffic light's BLIF equal to its Verilog for 16 cycles",
  async () => {
    const { text } = await run(
      'hdl-to-verilog',
      join(ROOT, 'examples/picsil/traffic-light.picsil'),
      { set: { emit: ['blif'] } },
    );
    const folder = scratch({ 'a.v': text('traffic_light.v') });
    const prove = (blif) => {
      writeFileSync(join(folder, 'a.blif'), blif);
      const script = `read_verilog a.v; proc; memory; rename traffic_light gold; read_blif -wideports a.blif
      miter -equiv -flatten gold traffic_light miter; sat -seq 16 -set-at 1 in_rst 1 -prove-skip 1 -prove trigger 0 miter`;
      return succeed(folder, 'yosys', '-p', script.replace('\n', ';'));
    };
    expect(prove(text('traffic_light.blif'))).toContain('SUCCESS');
    expect(prove(text('traffic_light.blif').replace(/( side_red\n)1 1/, '$10 1'))).toContain(
      'FAIL',
    );
  },
);

/** What `prepartition` writes is run under GHDL, and read again. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, tryRun, withTools } from '@cosyra/testkit';
import { entity, ghdl, stimuli, underGhdl } from './ghdl';

const ghdlTest = withTools(test, 'ghdl');
const source = (text, path = 'dut.vhd') => ({ path, text });
const prepartition = (inputs, set = {}) =>
  run('prepartition', inputs, { set: { 'stimuli.cycles': 300, 'partition.moves': 200, ...set } });
const plain = (text) =>
  text.replace(/ *-- pragma translate_off[^]*?translate_on\n|, via => \w+/g, '');
const sidesOf = ({ design: { partition } }) =>
  Object.fromEntries(
    partition.nodes.map(({ name }) => [name, name in partition.decision.hardware]),
  );

/** Offers numbers on the entity's first port, and gives those that the second sends. The rest are drained. */
function messagesOf(text, top, [input, ...outputs], values, types = {}) {
  const ports = [input, ...outputs];
  const takers = outputs.map(
    (port, at) => `process begin link_take(link_taken(${port}_link), ${port}_link);
      ${at === 0 ? `write(output, integer'image(${port}) & LF);` : ''} end process;`,
  );
  const bench = `use std.textio.all; use work.${top}_links.all; entity bench is end; architecture run of bench is
    ${ports.map((port) => `signal ${port} : ${types[port] ?? 'integer'};`).join(' ')}
    begin u : entity work.${top} port map (${ports.join(', ')}); ${takers.join('\n')}
    process begin
      ${values.map((value) => `${input} <= ${value}; link_offer(link_sent(${input}_link), ${input}_link);`).join('\n')}
      wait; end process; end;`;
  return ghdl(`${text}\n${bench}`, '93c')
    .filter((line) => /^-?\d+$/.test(line))
    .map(Number);
}

ghdlTest(
  'the example has its loop in hardware, signs under GHDL, and comes back unchanged',
  async () => {
    const first = await prepartition(join(__dirname, '../../../examples/vhdl/signer.vhd'));
    expect(sidesOf(first)).toMatchObject({ sign: false, sign_raise: true });
    const text = first.text('signer.vhd');
    expect(plain(text)).toMatch(
      /send\(s_sign_base_to.*\n *count := .*\n *receive\(s_sign_base_from/,
    );
    const byte = 'natural range 0 to 255';
    const types = { bytes: byte, signatures: 'natural range 0 to 4095', signed: byte };
    const signatures = messagesOf(text, 'signer', Object.keys(types), [34, 0, 1, 2, 0], types);
    // The public exponent gives the digests back.
    expect(signatures.map((each) => Number(BigInt(each) ** 17n % 3233n))).toEqual([
      31 + 34,
      32 * 31 + 2,
    ]);
    const second = await prepartition(source(text));
    expect(second.text('signer.vhd')).toBe(text);
    const edited = text.replace('deliver : label is "software"', 'deliver : label is "hardware"');
    expect(sidesOf(await prepartition(source(edited)))).toEqual({
      ...sidesOf(first),
      deliver: true,
    });
  },
);

ghdlTest("Section 4.1 of the paper comes out with the paper's processes and signals", async () => {
  const text = `entity pair is port (i : in integer; o : out integer); end;
architecture x of pair is
  signal m : integer;
begin
  P1 : process
    variable c, k, x : integer;
  begin
    receive(i); c := i mod 4; k := i mod 8 + 1; x := -1;
    LOOP_1 : while x < k loop
      x := c + k;
    end loop LOOP_1;
    send(m, x);
  end process;
  P2 : process
    variable y, z : integer;
    procedure p(a : in integer; b : out integer) is begin b := a * a; end;
  begin
    receive(m);
    p(m, y);
    p(7, z);
    send(o, z + y);
  end process;
end;`;
  const result = await prepartition(source(text), {
    hardware: ['P1_LOOP_1', 'P2_PROC_p'],
    software: ['P1', 'P2'],
  });
  const written = plain(result.text('pair.vhd'));
  expect(written.match(/\w+(?= : process)/g)).toEqual(['P1', 'P1_LOOP_1', 'P2', 'P2_PROC_p']);
  expect([...new Set(written.match(/\bs_\w+/g))].join(' ')).toBe(
    's_P1_c s_P1_k s_P1_x_to s_P1_x_from s_P2_a s_P2_b',
  );
  expect(written).toMatch(/send\(s_P2_a, 7\);\s+receive\(s_P2_b\);\s+z := s_P2_b;/);
  expect(/P1_LOOP_1 : process[^]*?begin/.exec(written)[0].match(/variable \w+/g)).toEqual([
    'variable x',
  ]);
  expect(messagesOf(result.text('pair.vhd'), 'pair', ['i', 'o'], [5, 18])).toEqual([
    49 + 7 * 7,
    49 + 5 * 5,
  ]);
});

ghdlTest(
  'splits among local types, functions and repeated instances, from files in any order',
  async () => {
    const design = `library tools; use tools.sums.all;
    entity chain is port (i : in integer; o : out integer); end;
    architecture x of chain is
      component twice port (i : in integer; o : out integer); end component;
      signal a, b, c, d : integer;
    begin
      u1 : twice port map (i, a);
      u2 : entity tools.twice port map (a, b);
      process
        constant size : natural := 3;
        type history is array (0 to size - 1) of integer;
        variable past : history := (others => 1);
        variable turns : natural := 0;
      begin
        receive(b);
        past(0) := b mod 100;
        for round in 1 to 2 loop
          shift : for at in size - 1 downto 1 loop
            turns := turns + 1;
            past(at) := past(at - 1) + round + turns + b mod 2;
          end loop;
        end loop;
        send(c, past(2));
        send(d, digits(number => past(1)) + 1);
      end process;
      join : process begin receive(c); receive(d); send(o, 1000 * c + d); end process;
    end;
    entity twice is port (i : in integer; o : out integer); end;
    architecture x of twice is begin p : process begin receive(i); send(o, i mod 64 * 2); end process; end;`;
    const tools = `package sums is function digits(number : natural) return natural; end;
    package body sums is function digits(number : natural) return natural is
      variable rest : natural := number; variable sum : natural := 0;
      begin while rest > 0 loop sum := sum + rest mod 8; rest := rest / 8; end loop; return sum; end; end;`;
    const hardware = ['line9_shift', 'line9_PROC_digits', 'u1_p'];
    const result = await prepartition([source(design), source(tools, 'sums.vhd')], {
      hardware,
      software: ['line9', 'u2_p', 'join'],
    });
    const text = result.text('chain.vhd');
    expect(
      plain(text)
        .match(/\w+(?= : process)/g)
        .sort(),
    ).toEqual(['join', 'line9', 'line9_PROC_digits', 'line9_shift', 'p']);
    // For 5: the history is 20, 23, 3 after one round, and 20, 26, 28 after two; 26 is 32 in octal.
    expect(messagesOf(text, 'chain', ['i', 'o'], [5, 1])).toEqual([28_006, 20_008]);
    const again = await prepartition(source(text));
    expect([sidesOf(again), again.text('chain.vhd')]).toEqual([sidesOf(result), text]);
  },
);

ghdlTest.each(['handshake', 'structure', 'two-clocks'])(
  '%s.vhd is annotated, and behaves under GHDL as before',
  async (name) => {
    const text = readFileSync(join(__dirname, 'designs', `${name}.vhd`), 'utf8').replace(
      '-- entity',
      entity(32),
    );
    const result = await prepartition(source(text), { 'stimuli.cycles': 60 });
    const written = result.text('dut.vhd');
    expect(written).toMatch(/attribute cosyra_side of \w+ : \w+ is ".*(hard|soft)ware/);
    expect(underGhdl(written, 32, stimuli(40))).toEqual(underGhdl(text, 32, stimuli(40)));
  },
);

test('a region of a design that is timed by events stays in place, and keeps its side', async () => {
  const text = `entity bits is port (a : in natural range 0 to 255; y : out natural range 0 to 8); end;
    architecture x of bits is begin process (a) variable rest, count : natural range 0 to 255; begin
    rest := a; count := 0; while rest > 0 loop count := count + rest mod 2; rest := rest / 2; end loop;
    y <= count; end process; end;`;
  const first = await prepartition(source(text), {
    hardware: ['line2_loop3'],
    software: ['line2'],
  });
  expect(first.text('bits.vhd')).toContain('of line2 : label is "software line2_loop3=hardware"');
  expect(sidesOf(await prepartition(source(first.text('bits.vhd'))))).toMatchObject({
    line2: false,
    line2_loop3: true,
  });
});

test.each([
  ['of p : label is "firmware"', /:2:\d+: error: 'firmware' is no side/],
  ['of q : label is "hardware"', /:2:\d+: error: no process here has the label 'q'/],
])('refuses the attribute %s', async (rest, message) => {
  const { log } = await tryRun(
    [],
    source(`entity e is port (a : in bit; y : out bit); end; architecture x of e is
    attribute cosyra_side : string; attribute cosyra_side ${rest}; begin p : y <= a; end;`),
  );
  expect(log).toMatch(message);
});

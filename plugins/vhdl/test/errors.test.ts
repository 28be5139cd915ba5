import { actionsIn } from '@cosyra/ir';
import { run, tryRun } from '@cosyra/testkit';
import { entity, stepper } from './ghdl';

const design = (declarations, body) => ({
  path: 'dut.vhd',
  text: `${entity(8)} architecture x of dut is\n${declarations} begin ${body} end;`,
});

test.each([
  ['', 'y <= a', "expected ';'"],
  ['', 'y <= a and b or a;', 'need parentheses'],
  ['signal total : bit;', 'y <= totl;', "did you mean 'total'"],
  ['', 'y <= a(3 downto 0);', 'expected 8 elements, but found 4'],
  ['', 'y <= a(0 to 7);', 'does not lie in 7 downto 0'],
  ['', 'y(8) <= rst;', 'index 8 is outside'],
  [
    '',
    'process (a) begin for i in 0 to 8 loop y(i) <= a(0); end loop; end process;',
    'index 8 is outside',
  ],
  ['', 'y <= unsigned(a);', 'expected std_logic_vector, but found unsigned'],
  ['', 'y <= a + b;', "no operator '+'"],
  ['', 'a <= b;', 'cannot be assigned'],
  ['', 'process (a) begin y := a; end process;', "assigned with '<='"],
  ['', 'y <= a; y(3) <= rst;', 'two drivers'],
  ['', "y <= a when rst = '1' else (others => 'Z');", "no 'Z'"],
  ['', 'y <= a after 1 ns when rst;', "'after' cannot"],
  ['', "y <= a'delayed(1 ns);", "attribute 'delayed"],
  ['', 'process begin y <= a; end process;', 'never waits'],
  ['', 'process (a) begin wait; end process;', 'cannot wait'],
  ['', 'y <= a(to_integer(unsigned(b)) downto 0);', 'length of a slice'],
  ['signal r : real;', '', 'use fixed point'],
  [
    'type p is access bit;',
    'process variable v : p; begin wait; end process;',
    'access or file type',
  ],
  [
    'shared variable v : bit;',
    "process begin v := '1'; wait; end process; process begin v := '0'; wait; end process;",
    'shared variable of two',
  ],
  ['', 'y <= (7 downto 5 => a(1 downto 0), others => rst);', 'a range of 2 elements'],
  ['type t is (p, q, r); signal s : t;', 'with s select y <= a when p, b when q;', 'lacks a value'],
  [
    'function f(n : natural) return natural is begin if n = 0 then return 0; end if; return f(n - 1); end;',
    'y <= std_logic_vector(to_unsigned(f(to_integer(unsigned(a))), 8));',
    'recurse only',
  ],
  ['', 'u : entity work.absent;', "no entity 'absent'"],
  ['use work.absent.all;', '', "no package 'absent'"],
  ['signal s : bit;', "process begin send(s, '1'); end process;", 'no process receives'],
  [
    '',
    'process begin send(y, a); end process; process begin send(y, b); end process;',
    'two senders',
  ],
  ['', 'process begin send(y, a); wait on b; end process;', 'may wait only'],
])('%s %s is refused', async (declarations, body, message) => {
  const { exitStatus, log } = await tryRun(['read'], design(declarations, body));
  expect(log).toMatch(/^dut.vhd:4:\d+: error: /);
  expect(log).toContain(message);
  expect(exitStatus).toBe(2);
});

test('files may come in any order, and generics from define', async () => {
  const files = [
    'use work.p.all; architecture x of e is begin o <= twice(n); end;',
    'package body p is function twice(v : integer) return integer is begin return 2 * v; end; end;',
    'entity E is generic (N : integer); port (o : out integer); end; package p is function twice(v : integer) return integer; end;',
  ].map((text, at) => ({ path: `${at}.vhdl`, text }));
  const { design } = await run([{ pass: 'read', with: { define: ['n=16#15#'] } }], files);
  expect(stepper(design.processes)({}).o).toBe(42n);
  expect((await tryRun(['read'], files)).log).toContain('define=N=VALUE');
});

test('subprograms and labelled loops stay as tagged compounds, with their places', async () => {
  const { processes } = (
    await run(
      ['read'],
      design(
        'procedure step(n : inout integer) is begin n := n / 2; end;',
        '\nprocess (a) variable n : integer; begin n := to_integer(unsigned(a));\nhot : while n > 9 loop\nstep(n); end loop; y <= std_logic_vector(to_signed(n, 8)); end process;',
      ),
    )
  ).design;
  const tagged = actionsIn(processes.behaviours[0].body).filter(({ tag }) => tag);
  expect(tagged.map(({ tag, location }) => [tag.replace(/_\d+$/, ''), location.line])).toEqual([
    ['hot', 6],
    ['procedure_step', 7],
  ]);
});

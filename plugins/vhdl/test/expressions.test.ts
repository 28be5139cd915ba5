import { run, withTools } from '@cosyra/testkit';
import { asProcesses, entity, stimuli, underGhdl } from './ghdl';

const lines = (text) => text.trim().split(/\s*;\s*/);

const NUMERIC = `
  variable u, v : unsigned(7 downto 0); variable s, t : signed(7 downto 0); variable i, j : integer;
  variable n : natural range 0 to 7; variable up : std_logic_vector(0 to 7); variable p : bit_vector(7 downto 0);
  type colour is (red, green, blue, grey); type grid is array (0 to 2, 3 downto 0) of integer range -20 to 20;
  type pair is record k : integer range -4 to 3; w : unsigned(2 downto 0); c : colour; end record;
  type pairs is array (colour) of pair; variable r : pairs; variable c : colour;
  constant g : grid := ((1, 2, 3, 4), (-5, -6, -7, -8), (3 => 20, others => -20));
  function f(x : integer) return integer is begin return x + 1; end;
  function f(x : unsigned; by : integer := 2) return integer is begin return to_integer(x) * by; end;
  function f(x : integer) return boolean is begin return x > 0; end;
  function "+"(x, z : colour) return colour is begin return colour'val((colour'pos(x) + colour'pos(z)) mod 4); end;
  function parity(x : std_logic_vector) return std_logic is
    alias z : std_logic_vector(x'length - 1 downto 0) is x;
  begin
    if x'length = 1 then return z(0); end if;
    return parity(z(z'high downto z'length / 2)) xor parity(z(z'length / 2 - 1 downto 0));
  end;
  function first(x : std_logic_vector) return integer is begin
    for k in x'range loop if x(k) = '1' then return k; end if; end loop; return -1;
  end;
  begin u := unsigned(a); v := unsigned(b or x"01"); s := signed(a); t := signed(b or x"01"); i := to_integer(s);
  j := to_integer(t); n := to_integer(u(2 downto 0)); up := b; p := to_bitvector(a); c := colour'val(n mod 4);
  r := (others => (k => -4, w => "101", c => blue)); r(c).k := n - 4; r(c + green).w(n mod 3) := b(3);`;

const SYNOPSYS = `variable u : unsigned(7 downto 0); variable s : signed(7 downto 0); begin u := unsigned(a); s := signed(b);`;

const SUITES = [
  {
    name: 'numeric_std and the predefined operators',
    packages: 'use ieee.numeric_std.all; use ieee.math_real.all;',
    prelude: NUMERIC,
    vectors:
      lines(`u + v; u - v(3 downto 0); u * v; s * t; u / v; s / t; s mod t; s rem t; u mod v(3 downto 0); u + 300; 3 - u;
      s - 100; s * (-3); u * 5; u / 4; s / 4; s mod 8; s rem 8; u mod 10; 200 / v; -s; abs s; u + b(0); u + "11"; s + "11";
      ('0' & u) + v; resize(s, 4); resize(s, 12); resize(u, 3); shift_left(s, n); shift_right(s, n); shift_right(u, n);
      rotate_left(u, n); rotate_right(u(4 downto 0), n); s srl n; s sra n; u sll n - 3; u ror n - 3; to_unsigned(n, 2); to_signed(i, 12);
      a nand b; a xnor up; a and b(0); not (a(3 downto 0) & "01"); up(1 to 3); up(n mod 4 to n mod 4 + 2);
      a(2 * (n / 2) + 1 downto 2 * (n / 2)); to_stdlogicvector(p sla n); to_stdlogicvector(p sra 2); r(green).w; r(c).w;
      std_logic_vector'(a(0), b(1), '1'); std_logic_vector'(2 => a(0), 1 => b(0), 0 => '1'); a xor (a'range => b(7));
      a(7) & a(0 downto 1) & 6sx"A"; (or a) & (xor b) & b(1 downto 1); parity(a(6 downto 0)) & up(n) & a(n downto n)`),
    integers:
      lines(`i + j; i * j - 7; i / j; i mod j; i rem j; i / 8; i mod 8; i rem 8; i mod (-3); -i mod 5; abs i; 2 ** n; i ** 2; n / 1;
      n - 7; (n - 4) / (-1); g(n mod 3, n mod 4); g'length(2) + g'right(1); r(red).k; r(c).k; colour'pos(r(c).c + c); f(i); f(u);
      f(by => -3, x => v); first(a); first(up); maximum(i, n); integer(ceil(log2(real(100)))); 1 us / 20 ns; 16#F_F# + 2#101#e2;
      colour'pos(colour'succ(colour'val(n mod 3))); up'left + up'high; integer'high - n; integer'low + n; character'pos('A')`),
    booleans:
      lines(`u < v; s < t; s <= -1; u > 300; u /= 256; s >= t(3 downto 0); a < b; a(3 downto 0) < b; a(3 downto 0) = b; i < n;
      c > green; r(c) = r(red); f(i); std_match(a, "1--0----"); a(0) = 'X'; (a(0) & b(0)) = std_logic_vector'("10"); i > 0 and f(j); i > 0 or f(j)`),
    convert: (integer) => `std_logic_vector(to_signed(${integer}, 32))`,
  },
  {
    name: 'the Synopsys packages',
    packages: 'use ieee.std_logic_arith.all; use ieee.std_logic_unsigned.all;',
    prelude: SYNOPSYS,
    vectors:
      lines(`a + b; a - 1; a + '1'; a * b; unsigned'(u + 3); signed'(u + s); signed'(s * u); signed'(s - 1); sxt(a, 12);
      ext(a, 12); conv_std_logic_vector(s, 4); conv_signed(u, 10); conv_unsigned(s, 10)`),
    integers: lines('conv_integer(a); conv_integer(s); conv_integer(u)'),
    booleans: lines('a < b(3 downto 0); a = 1; u > s; s < 0'),
    convert: (integer) => `conv_std_logic_vector(${integer}, 32)`,
  },
];

withTools(test, 'ghdl').each(SUITES)(
  '$name agree with GHDL',
  async ({ packages, prelude, vectors, integers, booleans, convert }) => {
    const expressions = [
      ...vectors.map((vector) =>
        vector.includes("'(") && vector.startsWith('std') ? vector : `std_logic_vector(${vector})`,
      ),
      ...integers.map(convert),
      ...booleans.map((boolean) => `truth(${boolean})`),
    ].map((expression) => expression.replace(/^std_logic_vector\((.*&.*[^v])\)$/, '$1'));
    const width = 40 * expressions.length;
    const text = `${entity(width, packages)} architecture x of dut is
    function truth(x : boolean) return std_logic_vector is begin if x then return "1"; else return "0"; end if; end;
    function padded(x : std_logic_vector) return std_logic_vector is
      variable z : std_logic_vector(39 downto 0) := (others => '0');
    begin z(x'length downto 0) := '1' & x; return z; end;
    begin process (a, b) ${prelude}
    ${expressions.map((each, at) => `y(${width - 40 * at - 1} downto ${width - 40 * at - 40}) <= padded(${each});`).join('\n')}
    end process; end;`;
    const rows = stimuli(60);
    const { design } = await run(['read'], { path: 'dut.vhd', text });
    const [ours, theirs] = [
      asProcesses(design.processes, width, rows),
      underGhdl(text, width, rows),
    ];
    const differing = expressions.filter((_, at) =>
      ours.some((row, step) => row.substr(40 * at, 40) !== theirs[step].substr(40 * at, 40)),
    );
    expect(differing).toEqual([]);
  },
);

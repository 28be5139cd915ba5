-- entity
architecture x of dut is alias hi : std_logic_vector(3 downto 0) is a(7 downto 4);
  alias slv is std_logic_vector;
  function rev(v : std_logic_vector) return std_logic_vector is alias vv : std_logic_vector(v'reverse_range) is v;
  variable r : std_logic_vector(v'range); begin for i in vv'range loop r(i) := vv(i); end loop; return r; end;
  function sat(v : signed; n : positive) return signed is constant mx : signed(n-1 downto 0) := to_signed(2**(n-1)-1, n);
  begin if v > mx then return mx; elsif v < not mx then return not mx; end if; return resize(v, n); end;
  procedure halfadd(signal p, q : in std_logic; signal s, c : out std_logic) is begin s <= p xor q;
  c <= p and q; end; signal s, c : std_logic; begin halfadd(a(0), b(0), s, c);
  process (all) variable sum : unsigned(8 downto 0); variable cy : std_logic;
  variable lo : unsigned(3 downto 0); begin sum := ('0' & unsigned(a)) + unsigned(b) + b(1);
  (cy, lo) := sum(8 downto 4); y <= (others => '0'); y(3 downto 0) <= rev(hi);
  y(9 downto 4) <= slv(sat(signed(a) + resize(signed(b), 9), 6)); y(10) <= cy;
  y(14 downto 11) <= slv(lo rol 1); if std_match(a, "1--0----") then y(15) <= '1'; end if;
  y(23 downto 16) <= slv(shift_right(signed(a), to_integer(unsigned(b(2 downto 0))))) and c;
  y(25 downto 24) <= s & to_x01(c); y(29 downto 26) <= slv(to_signed(find_leftmost(unsigned(a), '1'), 4));
  y(31 downto 30) <= to_stdlogicvector(to_bitvector(b(1 downto 0)) sll 1); end process; end;

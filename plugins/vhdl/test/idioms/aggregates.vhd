-- entity
architecture x of dut is signal p, q : std_logic_vector(3 downto 0); signal c1, c0 : std_logic;
  constant ONES : std_logic_vector(a'range) := (others => '1');
  type pair is record l, r : natural range 0 to 255; end record;
  function divmod(n, d : natural) return pair is begin return (n / d, n mod d); end; begin (p, q) <= a;
  (c1, c0) <= std_logic_vector'(b(0) & b(7)); process (all) variable s : std_logic_vector(1 downto 0);
  variable d, m : natural range 0 to 255; begin y <= (31 downto 28 => q, 27 downto 24 => p, others => '0');
  s := c1 & c0; case std_logic_vector'(c1 & c0) is when "00" => y(0) <= '1'; when "01" | "10" => y(1) <= '1';
  when others => null; end case; if a = (a'range => '0') or b = ONES then y(2) <= '1'; end if;
  y(3) <= '1' when (a and b) /= x"00" else '0'; y(4) <= xor a; (d, m) := divmod(to_integer(unsigned(a)), 7);
  y(15 downto 8) <= std_logic_vector(to_unsigned(d + m, 8)); y(5) <= unsigned(a) ?> unsigned(b);
  case to_integer(unsigned(a)) is when 0 to 9 | 100 => y(6) <= '1'; when 255 downto 200 => y(7) <= '1';
  when others => end case; end process; end;

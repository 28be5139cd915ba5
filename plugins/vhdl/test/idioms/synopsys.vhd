-- entity use ieee.std_logic_arith.all; use ieee.std_logic_unsigned.all;
architecture behavioral of dut is signal count : std_logic_vector(7 downto 0) := X"00";
  signal bcd : std_logic_vector(11 downto 0); begin
  process (clk) begin if clk = '1' and not clk'stable then if rst = '1' then count <= conv_std_logic_vector(3, 8);
  elsif count >= 200 or a = "11" then count <= (others => '0'); else count <= count + '1' + a(1 downto 0);
  end if; end if; end process; process (count) variable z : std_logic_vector(19 downto 0);
  begin z := ext(count, 20); for i in 0 to 7 loop
  if z(11 downto 8) > 4 then z(11 downto 8) := z(11 downto 8) + 3; end if;
  if z(15 downto 12) > 4 then z(15 downto 12) := z(15 downto 12) + 3; end if; z := shl(z, "1"); end loop;
  bcd <= z(19 downto 8); end process;
  y <= bcd & sxt(a(3 downto 0), 12) & (signed(a) + conv_integer(b(3 downto 0))); end;

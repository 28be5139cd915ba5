-- entity
architecture x of dut is type ram_t is array (15 downto 0) of std_logic_vector(7 downto 0);
  shared variable ram : ram_t := (others => x"00"); begin
  process (clk) begin if rising_edge(clk) then if b(7) = '1' then ram(to_integer(unsigned(b(3 downto 0)))) := a;
  end if; y <= x"000000" & ram(to_integer(unsigned(a(3 downto 0)))); end if; end process; end;

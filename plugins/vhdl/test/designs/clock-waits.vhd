-- timing: cycles
-- entity
architecture x of dut is
  signal tx, busy : std_logic := '0';
  procedure pause(signal clock : std_logic; n : natural) is begin
    for i in 1 to n loop wait until rising_edge(clock); end loop;
  end;
begin
  process
    variable data : std_logic_vector(7 downto 0);
  begin
    tx <= '1';
    busy <= '0';
    wait until rising_edge(clk) and a(0) = '1';
    data := b;
    busy <= '1';
    for i in 0 to 3 loop
      tx <= data(i);
      pause(clk, 2);
      exit when a(7 downto 5) = "111";
    end loop;
    while data(7) = '1' loop
      data := data(6 downto 0) & '0';
      tx <= not tx;
      wait until rising_edge(clk);
    end loop;
  end process;
  process
    variable count : unsigned(29 downto 0) := (others => '0');
  begin
    wait until clk = '1';
    count := count + 1 when tx = '1' else count;
    y(31 downto 2) <= std_logic_vector(count);
  end process;
  y(1 downto 0) <= (tx, busy);
end;

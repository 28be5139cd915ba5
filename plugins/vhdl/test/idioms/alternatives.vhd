-- entity
architecture x of dut is constant MODE : natural := 2; begin
  g : case MODE generate when 0 | 1 => y(7 downto 0) <= a;
  when fast : 2 => signal t : std_logic_vector(7 downto 0); begin t <= not a; y(7 downto 0) <= t; end fast;
  when others => y(7 downto 0) <= b; end generate; h : if small : MODE < 2 generate y(15 downto 8) <= a;
  end small; else big : generate y(15 downto 8) <= b; end; end generate h;
  k : for i in 16 to 31 generate constant j : natural := i mod 8; begin y(i) <= a(j) nand b(7 - j); end;
  end generate; end;

-- entity
architecture x of dut is signal \my sig\ : std_logic; signal n : integer := 0; begin \my sig\ <= a(0);
  p : process (clk) is variable n : integer := 0; begin l1 : if rising_edge(clk) then l2 : p.n := p.n + 1;
  l3 : x.n <= n * 2; l4 : case a(0) is when '1' => report "x" & to_string(a); when others => null; end case l4;
  end if l1; end process p; y <= std_logic_vector(to_signed(n, 31)) & \my sig\; end;

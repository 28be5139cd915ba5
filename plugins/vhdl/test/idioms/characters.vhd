-- entity
architecture x of dut is constant MSG : string := "Hello, World" & CR & LF;
  function upper(c : character) return character is begin case c is when 'a' to 'z' => return character'val(character'pos(c) - 32);
  when others => return c; end case; end; signal i : integer range MSG'range := 1;
  constant T : integer_vector(0 to 2) := (5, 16#1F#, 2#1010_1010#); signal flags : boolean_vector(0 to 1);
  constant PERIOD : time := 20 ns; constant N : natural := 1 us / PERIOD;
  begin process begin wait until rising_edge(clk); i <= i mod MSG'length + 1; flags <= (a < b, is_x(a));
  end process;
  y <= std_logic_vector(to_unsigned(character'pos(upper(MSG(i))), 8) & to_unsigned(N, 8) & to_unsigned(T(i rem 3), 8) & to_unsigned(boolean'pos(flags(0)), 8)) ;
  end;

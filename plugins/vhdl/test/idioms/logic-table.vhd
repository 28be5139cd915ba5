-- entity
architecture x of dut is type tbl is array (std_ulogic) of natural;
  constant T : tbl := ('0' | 'L' => 4, '1' | 'H' => 9, others => 0);
  function to_int(s : std_logic) return natural is begin case s is when '1' | 'H' => return 1;
  when others => return 0; end case; end;
  begin y <= std_logic_vector(to_unsigned(T(a(0)) + to_int(b(1)) + std_logic'pos(b(2)), 32)); end;

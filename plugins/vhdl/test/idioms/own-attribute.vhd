-- entity
architecture x of dut is attribute code : natural; signal c : std_logic; attribute code of c : signal is 5;
  begin y <= std_logic_vector(to_unsigned(c'code + to_integer(unsigned(a)), 32)); end;

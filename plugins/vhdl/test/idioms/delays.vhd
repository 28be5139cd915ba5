-- entity
architecture x of dut is signal t : std_logic_vector(7 downto 0); begin t <= a xor b after 1 ns;
  y <= t & t & a & b after 1 ns; end;

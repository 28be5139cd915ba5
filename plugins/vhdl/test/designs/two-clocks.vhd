-- timing: events
-- entity
architecture x of dut is
  signal half : std_logic := '0';
  signal p, q, r : std_logic_vector(7 downto 0) := x"00";
begin
  half <= not half when rising_edge(clk);
  p <= a when rising_edge(clk);
  q <= p xor b when rising_edge(half);
  r <= q when falling_edge(clk);
  y <= p & q & r & x"00";
end;

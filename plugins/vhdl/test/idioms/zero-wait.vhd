-- entity
architecture x of dut is signal req, ack : bit; signal d : integer := 0; signal res : natural;
  function fib(n : natural) return natural is variable p, q, t : natural := 1;
  begin for i in 2 to n loop t := p + q; p := q; q := t; end loop; return q; end; begin
  p2 : process begin wait until clk = '1'; d <= to_integer(unsigned(a)) mod 20; wait for 0 ns; req <= not req;
  wait on ack; end process; cons : process begin wait on req; res <= fib(d); ack <= req; end process;
  y <= std_logic_vector(to_unsigned(res, 32)); end;

-- entity use ieee.numeric_std_unsigned.all;
architecture x of dut is begin
  y <= (a + b) & (a - 1) & to_slv(to_integer(b) / 3, 8) & resize(a(3 downto 0), 8) when a > b else x"0000" & a * b;
  end;

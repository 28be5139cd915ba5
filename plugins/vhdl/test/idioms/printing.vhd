-- entity use ieee.numeric_std.all; use std.textio.all;
architecture x of dut is constant DEBUG : boolean := false; begin process (clk) variable l : line;
  begin if rising_edge(clk) then y <= a & b & a & b; if DEBUG then write(l, now); writeline(output, l); end if;
  end if; end process; end;

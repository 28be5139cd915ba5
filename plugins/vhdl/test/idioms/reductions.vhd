-- entity use ieee.numeric_std.all; use ieee.std_logic_misc.all; use std.textio.all; use ieee.std_logic_textio.all;
architecture x of dut is begin
  y <= (0 => or_reduce(a), 1 => and_reduce(a), 2 => xor_reduce(b), 3 => nor_reduce(b), 4 => nand_reduce(a), 5 => xnor_reduce(a), others => '0');
  end;

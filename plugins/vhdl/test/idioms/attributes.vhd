-- entity
architecture x of dut is type colour is (red, green, blue); attribute code : natural; signal c : colour;
  attribute code of c : signal is 5; type small is range -4 to 3; signal s : small := 0;
  subtype warm is colour range red to green; type lut is array (std_ulogic range '0' to '1') of natural;
  constant L : lut := (3, 9); type mvl is ('X', '0', '1'); type mvl_table is array (mvl, mvl) of mvl;
  constant AND_T : mvl_table := ("X0X", "000", "X01"); begin process (clk) variable m : mvl;
  begin if falling_edge(clk) then c <= colour'val((colour'pos(c) + 1) mod (colour'pos(colour'high) + 1));
  if s = small'high then s <= small'low; else s <= s + 1; end if; m := AND_T(mvl'val(colour'pos(c)), '1');
  y <= std_logic_vector(to_signed(integer(s), 8) & to_signed(warm'base'pos(c), 8) & to_signed(mvl'pos(m), 8) & to_signed(L(a(0)), 8));
  end if; end process; end;

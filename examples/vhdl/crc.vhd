-- A cyclic redundancy check of a stream of bytes, one in each cycle.
library ieee;
use ieee.std_logic_1164.all;

entity crc is
  generic (
    polynomial : std_logic_vector(15 downto 0) := x"1021";
    seed       : std_logic_vector(15 downto 0) := x"FFFF");
  port (
    clk, clear, valid : in  std_logic;
    data              : in  std_logic_vector(7 downto 0);
    check             : out std_logic_vector(15 downto 0));
end entity;

architecture behaviour of crc is
  function absorb(state, bits : std_logic_vector) return std_logic_vector is
    variable rest  : std_logic_vector(state'range) := state;
    variable carry : std_logic;
  begin
    for i in bits'range loop
      carry := rest(rest'high) xor bits(i);
      rest  := rest(rest'high - 1 downto 0) & '0';
      if carry = '1' then
        rest := rest xor polynomial;
      end if;
    end loop;
    return rest;
  end function;

  signal state : std_logic_vector(check'range) := seed;
begin
  update : process (clk)
  begin
    if rising_edge(clk) then
      if clear = '1' then
        state <= seed;
      elsif valid = '1' then
        state <= absorb(state, data);
      end if;
    end if;
  end process;

  check <= state;
end architecture;

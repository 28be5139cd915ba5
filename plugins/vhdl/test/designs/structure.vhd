-- timing: cycles
LIBRARY IEEE; USE IEEE.STD_LOGIC_1164.ALL;
Package Parts Is
  Constant Depth : Natural;
  Type Words Is Array (Natural Range <>) Of Std_Logic_Vector(7 Downto 0);
  Type Unused Is Access Integer;
  Function Log2(N : Positive) Return Natural;
  Component Stage
    Generic (Width : Positive := 8; First : Std_Logic := '1');
    Port (Clk, Rst : In Std_Logic; D : In Std_Logic_Vector(Width - 1 Downto 0);
          Q : Out Std_Logic_Vector(Width - 1 Downto 0); Odd : Out Std_Logic; Enable : In Std_Logic := '1');
  End Component;
End Package;
package body parts is
  constant depth : natural := 3;
  function log2(n : positive) return natural is
    variable bits : natural := 0;
  begin
    while 2 ** bits < n loop bits := bits + 1; end loop;
    return bits;
  end;
end;

library ieee; use ieee.std_logic_1164.all;
entity stage is
  generic (first : std_logic := '0'; width : positive);
  port (enable, clk, rst : in std_logic; d : in std_logic_vector(1 to width);
        q : out std_logic_vector(1 to width); odd : out std_logic);
end;
architecture held of stage is
  signal chain : std_logic_vector(0 to width);
begin
  process (clk, rst) begin
    if rst = '1' then q <= (others => first);
    elsif clk'event and clk = '1' then
      if enable = '1' then q <= d; end if;
    end if;
  end process;
  chain(0) <= '0';
  links : for i in d'range generate chain(i) <= chain(i - 1) xor d(i); end generate;
  odd <= chain(width);
end;
architecture wrong of stage is begin q <= d; odd <= '0'; end;

-- entity
use work.parts.all;
architecture x of dut is
  for all : stage use entity work.stage(held);
  signal taps : words(0 to depth);
  signal low : unsigned(log2(9) - 1 downto 0);
  signal sum : unsigned(7 downto 0);
begin
  taps(0) <= a;
  line : for i in 1 to depth generate
    ends : if i = depth generate
      u : entity work.stage(held) generic map (width => 8) port map (b(0), clk, rst, taps(i - 1), taps(i), y(31));
    else generate
      u : entity work.stage(held) generic map ('1', 8) port map ('1', clk, rst, taps(i - 1) xor b, taps(i), open);
    end generate;
  end generate;
  small : stage generic map (low'length) port map (clk, rst, enable => '1', d(3 downto 2) => a(1 downto 0), d(1 downto 0) => "10", unsigned(q) => low, odd => y(30));
  sum <= unsigned(taps(depth)) + low when b(1) = '1' else unsigned(taps(to_integer(unsigned(b(3 downto 2)))));
  inner : block begin
    with b(7 downto 6) select y(29 downto 22) <= std_logic_vector(sum) when "00" | "11", taps(1) when "01", not taps(2) when others;
  end block;
  y(21 downto 0) <= (others => '0');
end;

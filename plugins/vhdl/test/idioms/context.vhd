library ieee; context ieee.ieee_std_context;
entity dut is port (clk, rst : in std_logic; a, b : in std_logic_vector(7 downto 0); y : out std_logic_vector(31 downto 0));
  end;
architecture x of dut is begin y <= std_logic_vector(resize(signed(a) * signed(b), 32)); end;

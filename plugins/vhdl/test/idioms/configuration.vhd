library ieee; use ieee.std_logic_1164.all;
entity gate is port (p, q : in std_logic_vector(7 downto 0); r : out std_logic_vector(7 downto 0)); end;
architecture one of gate is begin r <= p and q; end;
architecture two of gate is begin r <= p or q; end;
-- entity
architecture x of dut is
  component gate port (p, q : in std_logic_vector(7 downto 0); r : out std_logic_vector(7 downto 0));
  end component; begin u0 : gate port map (a, b, y(7 downto 0)); u1 : gate port map (a, b, y(15 downto 8));
  y(31 downto 16) <= (others => '0'); end;
configuration top_cfg of dut is for x for u0 : gate use entity work.gate(one); end for;
  for others : gate use entity work.gate(two); end for; end for; end top_cfg;

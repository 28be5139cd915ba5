-- timing: cycles
-- entity
architecture x of dut is
  type phase is (idle, working, over);
  type registers is record
    state : phase;
    count : integer range 0 to 9;
    total : signed(11 downto 0);
  end record;
  constant start : registers := (idle, 0, (others => '0'));
  signal r, coming : registers := start;
  type table is array (0 to 15) of unsigned(7 downto 0);
  signal store : table := (others => x"11");
  procedure swap(p, q : inout unsigned) is
    variable t : unsigned(p'range) := p;
  begin p := q; q := t; end;
  procedure bump(n : inout natural; by : natural) is begin
    if by = 0 then return; end if;
    n := (n + by) mod 16;
  end;
begin
  process (r, a, b)
    variable v : registers;
  begin
    v := r;
    case r.state is
      when idle => if a(0) then v.state := working; v.count := 0; end if;
      when working =>
        v.total := r.total + signed(b);
        case r.count is
          when 0 to 3 | 5 => v.count := r.count + 1;
          when 4 => v.count := 5 when a(1) = '1' else 6;
          when others => v.state := over;
        end case;
      when over => v.state := phase'left;
    end case;
    coming <= v;
  end process;
  r <= start when rst = '1' else coming when rising_edge(clk);
  process (clk)
    variable memory : table := (3 => x"33", others => x"00");
    variable head : natural range 0 to 15;
    variable ones : natural;
  begin
    if rising_edge(clk) then
      memory(head) := unsigned(a);
      swap(memory(head), memory(to_integer(unsigned(b(3 downto 0)))));
      bump(head, to_integer(unsigned(b(5 downto 4))));
      store(head) <= memory(3);
      ones := 0;
      outer : for i in 0 to 7 loop
        for j in i downto 0 loop
          next outer when a(j) = '0';
          exit outer when ones = 12;
          ones := ones + 1;
        end loop;
      end loop;
      y(31 downto 12) <= std_logic_vector(unsigned'(store(head) & memory(head) & to_unsigned(ones, 4)));
    end if;
  end process;
  y(11 downto 0) <= std_logic_vector(r.total);
end;

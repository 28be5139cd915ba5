-- timing: events
-- entity
architecture x of dut is
  signal request, done : boolean;
  signal p, q, result : natural range 0 to 256;
  signal early, late : std_logic := '0';
  function odd(n : natural) return boolean is begin
    if n mod 2 = 1 then return true; end if;
    return false;
  end;
begin
  process begin
    wait on a, b;
    p <= to_integer(unsigned(a)) + 1;
    q <= to_integer(unsigned(b)) + 1;
    request <= true;
    wait until done;
    y(8 downto 0) <= std_logic_vector(to_unsigned(result, 9));
    request <= false;
  end process;
  process
    variable m, n : natural;
  begin
    if not request then wait until request; end if;
    m := p; n := q;
    while m /= n loop
      if m > n then m := m - n; else n := n - m; end if;
    end loop;
    for i in 1 to p mod 4 loop m := m / 2; end loop;
    result <= m;
    done <= true;
    wait until not request;
    done <= false;
  end process;
  -- These count deltas, so they notice if the loops above take any time.
  early <= '1' when request else '0';
  late <= early;
  process (done, late)
    variable seen : unsigned(7 downto 0) := x"00";
  begin
    if done'event and done and late = '0' then seen := seen + 1; end if;
    if late'event then seen := seen + 16; end if;
    y(16 downto 9) <= std_logic_vector(seen);
  end process;
  process
    variable count : unsigned(6 downto 0) := (others => '0');
  begin
    wait until odd(result);
    count := count + 1;
    y(23 downto 17) <= std_logic_vector(count);
  end process;
  y(31 downto 24) <= a when b(0) = '1';
end;

-- One point of the Mandelbrot set in fixed point, behind a four-phase handshake. It keeps to ProcVHDL.
package fixed_point is
  constant one : integer := 256;
  subtype fixed is integer range -2 ** 15 to 2 ** 15 - 1;
  type complex is record
    re, im : fixed;
  end record;
  function "+"(p, q : complex) return complex;
  function square(p : complex) return complex;
  function has_escaped(p : complex) return boolean;
end package;

package body fixed_point is
  function "+"(p, q : complex) return complex is
  begin
    return (p.re + q.re, p.im + q.im);
  end function;

  function square(p : complex) return complex is
  begin
    return (re => (p.re ** 2 - p.im ** 2) / one, im => 2 * p.re * p.im / one);
  end function;

  function has_escaped(p : complex) return boolean is
  begin
    return (p.re ** 2 + p.im ** 2) / one >= 4 * one;
  end function;
end package body;

use work.fixed_point.all;

entity mandelbrot is
  generic (most : positive := 16);
  port (
    re, im               : in  fixed;
    request, acknowledge : in  boolean;
    iterations           : out natural range 0 to most - 1;
    last_re, last_im     : out fixed;
    strobe               : out boolean);
end entity;

architecture behaviour of mandelbrot is
begin
  point : process
    variable z     : complex;
    variable count : natural range 0 to most;
  begin
    if not request then wait until request; end if;
    z     := (0, 0);
    count := 0;
    orbit : while count < most and not has_escaped(z) loop
      z     := square(z) + (re, im);
      count := count + 1;
    end loop;
    iterations <= count - 1;
    last_re    <= z.re;
    last_im    <= z.im;
    wait for 1 ns;  -- The results are out before the strobe rises.
    strobe <= true;
    wait for 1 ns;
    if not acknowledge then wait until acknowledge; end if;
    strobe <= false;
    wait for 1 ns;
  end process;
end architecture;

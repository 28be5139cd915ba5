-- Signs messages with a toy RSA key. The processes meet only in send and receive, and nothing here
-- says which of them is hardware.
entity signer is
  generic (modulus : positive := 3233; exponent : positive := 2753);
  port (
    bytes      : in  natural range 0 to 255;
    signatures : out natural range 0 to 4095;
    signed     : out natural range 0 to 255);
end entity;

architecture behaviour of signer is
  subtype residue is natural range 0 to 4095;
  signal digest, signature : residue;
begin
  -- A zero ends a message, and so does its fourth byte.
  gather : process
    variable sum    : residue;
    variable length : natural range 0 to 4;
  begin
    sum    := 1;
    length := 0;
    loop
      receive(bytes);
      exit when bytes = 0;
      sum    := (sum * 31 + bytes) mod modulus;
      length := length + 1;
      exit when length = 4;
    end loop;
    send(digest, sum);
  end process;

  sign : process
    variable base, power, rest : residue;
    variable count             : natural range 0 to 255 := 0;
  begin
    receive(digest);
    base  := digest;
    power := 1;
    rest  := exponent;
    raise : while rest /= 0 loop
      if rest mod 2 = 1 then
        power := power * base mod modulus;
      end if;
      base := base * base mod modulus;
      rest := rest / 2;
    end loop;
    count := (count + 1) mod 256;
    send(signature, power, signed, count);
  end process;

  -- A signature that repeats the last is left out.
  deliver : process
    variable last : residue := 0;
  begin
    receive(signature);
    if signature /= last then
      send(signatures, signature);
    end if;
    last := signature;
  end process;
end architecture;

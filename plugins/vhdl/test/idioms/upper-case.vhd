-- entity
ARCHITECTURE Rtl OF Dut IS TYPE State_T IS (Idle, Start_Bit, Data_Bits, Stop_Bit);
  ATTRIBUTE enum_encoding : STRING; ATTRIBUTE enum_encoding OF State_T : TYPE IS "00 01 11 10";
  SIGNAL State : State_T := Idle; SIGNAL Cnt : INTEGER RANGE 0 TO 2 := 0; SIGNAL Idx : NATURAL RANGE 0 TO 7;
  SIGNAL Sh : STD_LOGIC_VECTOR(a'RANGE); SIGNAL Tx : STD_ULOGIC; BEGIN Main : PROCESS (Clk, Rst) IS BEGIN
  IF Rst = '1' THEN State <= Idle; Tx <= '1'; Sh <= (OTHERS => '0');
  ELSIF (Clk'EVENT AND Clk = '1' AND Clk'LAST_VALUE = '0') THEN CASE State IS
  WHEN Idle => IF b(0) = '1' THEN Sh <= a; State <= State_T'SUCC(State); END IF; WHEN Start_Bit => Tx <= '0';
  Idx <= 0; State <= Data_Bits; WHEN Data_Bits => Tx <= Sh(Idx); IF Idx = Sh'HIGH THEN State <= Stop_Bit;
  ELSE Idx <= Idx + 1; END IF; WHEN OTHERS => Tx <= '1'; State <= State_T'LEFT;
  ASSERT Cnt = 0 REPORT "bad " & INTEGER'IMAGE(Cnt) & State_T'IMAGE(State) SEVERITY WARNING; END CASE; END IF;
  END PROCESS Main;
  y <= (Tx & "0000000" & Sh & x"000" & "00" & STD_LOGIC_VECTOR(TO_UNSIGNED(State_T'POS(State), 2)));
  END ARCHITECTURE Rtl;

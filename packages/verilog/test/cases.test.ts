import { parseHardware } from '@cosyra/ir';
import { withTools } from '@cosyra/testkit';
import { printTestBench, printVerilog } from '@cosyra/verilog';
import { observe } from './random-hardware';
import { withFiles, yosys } from './tools';

const STATES = [...Array(50).keys()].map((at) => at + 1);

/** Both the controller and the multiplexer are long enough for two levels. */
const LONG = parseHardware(
  `top walk module walk call {
    input start: i1  input arg_x: i8  output done: i1  output result: i8
    register state: i6 = 0  register done: i1 = 0  register result: i8 = 0
    wire step: i8 = choice state {
      [${STATES.filter((state) => state % 4 > 0).map((state) => `${state}:i6`)}] => arg_x, else => 3:i8
    }
    clocked {
      done <= 0:i1
      case state {
        [0:i6] { if start { state <= 1:i6 } }
        ${STATES.map((state) => `[${state}:i6] { result <= xor(add(result, step), ${state}:i8) state <= ${state + 1}:i6 }`).join('\n')}
        else { done <= 1:i1 state <= 0:i6 }
      }
    }
  }`,
  { file: 'test.cir', line: 1 },
);

withTools(test, 'iverilog').each(['SIMULATION', 'SYNTHESIS'])(
  'a long case is right with %s defined',
  (macro) => {
    const bench = printTestBench(LONG, observe(LONG, [{ arg_x: '7' }, { arg_x: '200' }]));
    withFiles({ 'design.v': printVerilog(LONG), 'bench.v': bench }, (run) => {
      expect(run('iverilog', `-D${macro}`, '-o', 'simulation', 'bench.v', 'design.v').stderr).toBe(
        '',
      );
      expect(run('vvp', 'simulation').stderr).toMatch(/^PASS$/m);
    });
  },
);

withTools(test, 'yosys')('Yosys makes a large controller one-hot', () => {
  expect(printVerilog(LONG)).toContain('case (state[5:3])');
  expect(yosys(LONG, 'proc; opt -nodffe -nosdff; fsm').stdout).toMatch(
    /Recoding FSM .*state.* using `one-hot'/,
  );
});

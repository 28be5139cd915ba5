import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run, tryRun, withTools } from '@cosyra/testkit';

const folder = mkdtempSync(join(tmpdir(), 'cosyra-test-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const SOURCE = {
  path: 'f.c',
  text: `long long f(const short in[6], int out[6], long long sums[2], int n, long long gain) {
    for (int i = 0; i < n; i++) sums[i & 1] += out[n - 1 - i] = in[i] * gain;
    return sums[0] - gain;
  }`,
};

/** Every channel hesitates at random, and a write's address and data race each other. */
const bench = (at) => `module bench;
  reg clk = 0, rst = 1, awvalid = 0, wvalid = 0, bready = 0, arvalid = 0, rready = 0, ivalid = 0, oready = 0;
  reg [31:0] awaddr, araddr, wdata, seen; reg [3:0] wstrb; reg [15:0] idata = 1; reg stalled = 0;
  wire awready, wready, bvalid, arready, rvalid, iready, ovalid, olast, interrupt;
  wire [1:0] bresp, rresp; wire [31:0] rdata, odata;
  f_axi unit(.clk(clk), .rst(rst), .interrupt(interrupt),
    ${'awvalid awready awaddr wvalid wready wdata wstrb bvalid bready bresp arvalid arready araddr rvalid rready rdata rresp'.replace(/\w+/g, '.s_axi_$&($&),')}
    .s_axis_in_tvalid(ivalid), .s_axis_in_tready(iready), .s_axis_in_tlast(1'b0), .s_axis_in_tdata(idata),
    .m_axis_out_tvalid(ovalid), .m_axis_out_tready(oready), .m_axis_out_tlast(olast), .m_axis_out_tdata(odata));
  always #5 clk = !clk;
  always @(posedge clk) if (!rst) begin
    if (ivalid && iready) idata <= idata + 1;
    if (!ivalid || iready) ivalid <= ($random & 7) == 0;
    oready <= ($random & 3) == 0;
    if (stalled && (!ovalid || odata !== seen)) $display("unstable");
    stalled <= ovalid && !oready; seen <= odata;
    if (ovalid && oready) $display("out %0d %0d", odata, olast);
  end
  task pause; repeat ($random & 3) @(posedge clk); endtask
  task write(input [31:0] address, data, input [3:0] strobes); begin
    fork
      begin pause; awaddr <= address; awvalid <= 1; @(posedge clk) while (!awready) @(posedge clk); awvalid <= 0; awaddr <= 'bx; end
      begin repeat ($random & 3) @(posedge clk); wdata <= data; wstrb <= strobes; wvalid <= 1; @(posedge clk) while (!wready) @(posedge clk); wvalid <= 0; wdata <= 'bx; end
    join
    repeat ($random & 7) @(posedge clk); bready <= 1; @(posedge clk) while (!bvalid) @(posedge clk); bready <= 0;
    if (bresp) $display("refused %0d", address);
  end endtask
  task read(input [31:0] address); begin
    araddr <= address; arvalid <= 1; @(posedge clk) while (!arready) @(posedge clk); arvalid <= 0;
    repeat ($random & 7) @(posedge clk); rready <= 1; @(posedge clk) while (!rvalid) @(posedge clk); rready <= 0;
    $display("read %0d %0d", rdata, rresp);
  end endtask
  initial begin
    @(posedge clk) rst <= 0;
    write(${at.INTERRUPT_ENABLE}, 1, 15); write(${at.ARG_N}, 4, 15);
    write(${at.ARG_GAIN}, 32'h7777770a, 1); write(${at.ARRAY_SUMS + 4}, 32'h0505, 2); write(${at.ARRAY_SUMS}, 100, 15);
    repeat (2) begin
      write(${at.CONTROL}, 1, 15); write(${at.ARG_N}, 1, 15);
      while (!interrupt) @(posedge clk);
      read(${at.RESULT}); read(${at.RESULT + 4});
    end
    fork read(${at.ARRAY_SUMS + 8}); write(${at.CONTROL}, 2, 15); join
    read(${at.STATUS}); read(12); $finish;
  end
  initial #100000 $finish;
endmodule`;

withTools(test, 'iverilog')('AXI4-Lite and AXI4-Stream work under back-pressure', async () => {
  const set = { top: 'f', control: 'axi-lite', streams: ['in:n', 'out:n'] };
  const { text } = await run('c-to-verilog', SOURCE, { set });
  const defines = [...text('f_axi.h').matchAll(/F_AXI_(\w+) (\w+)/g)];
  const at = Object.fromEntries(defines.map(([, name, value]) => [name, Number(value)]));
  writeFileSync(join(folder, 'all.v'), text('f.v') + bench(at));
  const built = spawnSync('iverilog', ['-s', 'bench', 'all.v'], { cwd: folder, encoding: 'utf8' });
  expect(built.stderr).not.toMatch(/error/);
  const { stdout } = spawnSync('vvp', ['a.out'], { cwd: folder, encoding: 'utf8' });
  const call = (last, result) => [
    `refused ${at.ARG_N}`,
    ...[0, 1, 2, 3].map((step) => `out ${10 * (last - step)} ${+(step === 3)}`),
    `read ${result} 0`,
    'read 1280 0',
  ];
  expect(stdout.match(/^(out|re|un).*/gm)).toEqual([
    ...call(4, 130),
    ...call(8, 250),
    'read 200 0',
    'read 0 0',
    'read 0 2',
  ]);
});

test.each([{ control: 'axi-lite' }, { streams: ['sums', 'out'] }])(
  'the verified calls pass through %j',
  async (set) => {
    const { report } = await run('c-to-verilog', SOURCE, { set: { top: 'f', ...set } });
    expect(JSON.stringify(report.steps.find(({ id }) => id === 'wrap-axi'))).toMatch(
      /"replayed":[1-9]/,
    );
  },
);

test('a stream must be an array parameter', async () => {
  const { exitStatus, log } = await tryRun('c-to-verilog', SOURCE, {
    set: { top: 'f', streams: ['n'] },
  });
  expect([exitStatus, log]).toEqual([
    2,
    expect.stringContaining('f.c:1: error: n is no array parameter'),
  ]);
});

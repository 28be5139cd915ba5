/** An AXI4-Lite slave of 32 bits, which turns transfers into plain reads and writes of whole words. */
import type { Module } from '@cosyra/ir';
import { moduleFromText } from './shell';

/**
 * Beside the `s_axi_` ports, the module has a side for its owner. It shows the number of a word on
 * `word`, with `is_write`. From the next cycle on the owner gives that word on `read_data`, or raises `refuse` for
 * the answer SLVERR. In that cycle `read` is high for a read, or `write` for a write that is not
 * refused; `write_data` then has the old word's bytes where the strobes are low.
 *
 * `addressWidth` counts bytes, and is at least 3. No output depends on an AXI input within a cycle.
 */
export function axiLiteSlave(name: string, addressWidth: number): Module {
  const bits = addressWidth - 2;
  const merged = [3, 2, 1, 0].map(
    (byte) =>
      `select(slice i1 from ${byte}(strobes), slice i8 from ${8 * byte}(data), slice i8 from ${8 * byte}(read_data))`,
  );
  const module = moduleFromText(
    name,
    `input s_axi_awvalid: i1   output s_axi_awready: i1   input s_axi_awaddr: i${addressWidth}
    input s_axi_wvalid: i1    output s_axi_wready: i1    input s_axi_wdata: i32   input s_axi_wstrb: i4
    output s_axi_bvalid: i1   input s_axi_bready: i1     output s_axi_bresp: i2
    input s_axi_arvalid: i1   output s_axi_arready: i1   input s_axi_araddr: i${addressWidth}
    output s_axi_rvalid: i1   input s_axi_rready: i1     output s_axi_rdata: i32  output s_axi_rresp: i2
    output word: i${bits}   output is_write: i1   output read: i1   output write: i1   output write_data: i32
    input read_data: i32   input refuse: i1

    constant IDLE: i2 = 0   constant FETCH: i2 = 1   constant ANSWER: i2 = 2
    register phase: i2 = 0   register is_write: i1 = 0
    register s_axi_awready: i1 = 1   register write_word: i${bits} = 0
    register s_axi_wready: i1 = 1    register data: i32 = 0   register strobes: i4 = 0
    register s_axi_arready: i1 = 1   register read_word: i${bits} = 0
    register s_axi_bvalid: i1 = 0    register s_axi_bresp: i2 = 0
    register s_axi_rvalid: i1 = 0    register s_axi_rresp: i2 = 0   register s_axi_rdata: i32 = 0

    wire word: i${bits} = select(is_write, write_word, read_word)
    wire read: i1 = and(eq(phase, #ANSWER), not(or(is_write, refuse)))
    wire write: i1 = and(eq(phase, #ANSWER), and(is_write, not(refuse)))
    wire write_data: i32 = concat(${merged.join(', ')})
    wire can_write: i1 = not(or(or(s_axi_awready, s_axi_wready), s_axi_bvalid))
    wire can_read: i1 = not(or(s_axi_arready, s_axi_rvalid))
    clocked {
      if and(s_axi_awvalid, s_axi_awready) { s_axi_awready <= 0:i1  write_word <= slice i${bits} from 2(s_axi_awaddr) }
      if and(s_axi_arvalid, s_axi_arready) { s_axi_arready <= 0:i1  read_word <= slice i${bits} from 2(s_axi_araddr) }
      if and(s_axi_wvalid, s_axi_wready) { s_axi_wready <= 0:i1  data <= s_axi_wdata  strobes <= s_axi_wstrb }
      if s_axi_bready { s_axi_bvalid <= 0:i1 }
      if s_axi_rready { s_axi_rvalid <= 0:i1 }
      case phase {
        [#IDLE] { if or(can_write, can_read) { is_write <= can_write  phase <= #FETCH } }
        [#FETCH] { phase <= #ANSWER }
        else {
          phase <= #IDLE
          if is_write {
            s_axi_awready <= 1:i1  s_axi_wready <= 1:i1  s_axi_bvalid <= 1:i1  s_axi_bresp <= concat(refuse, 0:i1)
          } else {
            s_axi_arready <= 1:i1  s_axi_rvalid <= 1:i1  s_axi_rresp <= concat(refuse, 0:i1)
            s_axi_rdata <= select(refuse, 0:i32, read_data)
          }
        }
      }
    }`,
  );
  return { ...module, comment: 'an AXI4-Lite slave' };
}

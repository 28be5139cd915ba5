/**
 * Small circuits, in the `hardware` view's text form, each with one kind of path. They pass through
 * Cosyra's own Verilog, so that what is timed is what the compiler emits.
 */

const range = (count) => [...Array(count).keys()];
const inputs = (width, ...names) => names.map((name) => `input ${name}: i${width}`).join('\n');
const moduleOf = (width, body) =>
  `top probe\nmodule probe {\noutput kept: i${width}\nregister kept: i${width} = 0\n${body}\n}\n`;

/** Ends a path in one full look-up table, into which nothing before it can merge. */
function closed(width, value, declarations) {
  const part = (low) => `slice i${width} from ${low}(filler)`;
  return moduleOf(
    width,
    `${inputs(width + 2, 'filler')}
    ${declarations}
    clocked { kept <= xor(and(${value}, ${part(0)}), or(${part(1)}, ${part(2)})) }`,
  );
}

/** From a register through that table to a register. */
export const bare = (width) => closed(width, 'a', inputs(width, 'a'));

/** This many more tables in a row. Each reads four bits of the row before, so none can merge. */
export function tables(count) {
  const turned = (at, by) =>
    `concat(slice i${by} from 0(row${at}), slice i${32 - by} from ${by}(row${at}))`;
  const rows = range(count).map(
    (at) =>
      `wire row${at + 1}: i32 = xor(and(row${at}, ${turned(at, 1)}), or(${turned(at, 5)}, ${turned(at, 11)}))`,
  );
  return closed(32, `row${count}`, `${inputs(32, 'row0')}\n${rows.join('\n')}`);
}

export function operator(name, width) {
  const isTest = /^(eq|[su]l[te])$/.test(name);
  return closed(isTest ? 1 : width, `${name}(a, b)`, inputs(width, 'a', 'b'));
}

/** The condition is the slow way in, since it reaches every bit. */
export const select = (width) =>
  closed(width, 'select(c, a, b)', `${inputs(width, 'a', 'b')}\n${inputs(1, 'c')}`);

export const shift = (width) =>
  closed(
    width,
    `ashr(a, zext i${width}(b))`,
    `${inputs(width, 'a')}\n${inputs(Math.log2(width), 'b')}`,
  );

export const product = (width) =>
  closed(2 * width, `mul(sext i${2 * width}(a), sext i${2 * width}(b))`, inputs(width, 'a', 'b'));

/** The probes below start with a sum of this width, so that the path under test is the critical one. */
export const LEAD_BITS = 16;

const lead = (name) =>
  `${inputs(LEAD_BITS, `${name}_a`, `${name}_b`)}\nwire ${name}: i${LEAD_BITS} = add(${name}_a, ${name}_b)`;
const topBits = (name, width) => `slice i${width} from ${LEAD_BITS - width}(${name})`;

/** A register that a controller loads from another source in each state. */
export function multiplexer(count) {
  const bits = Math.ceil(Math.log2(count + 1));
  const arm = (at) =>
    `[${at + 1}:i${bits}] { kept <= sum${at} state <= ${(at + 2) % (count + 1)}:i${bits} }`;
  return moduleOf(
    LEAD_BITS,
    `${inputs(1, 'go')}
    register state: i${bits} = 0
    ${range(count)
      .map((at) => lead(`sum${at}`))
      .join('\n')}
    clocked { case state { ${range(count).map(arm).join('\n')} else { if go { state <= 1:i${bits} } } } }`,
  );
}

/** A loop's test, on which the next state and this many bits of registers depend. */
export function decision(width) {
  return moduleOf(
    width,
    `${inputs(width, 'first', 'next')}
    register state: i2 = 0
    ${lead('sum')}
    clocked { case state {
      [0:i2] { kept <= first state <= 1:i2 }
      [1:i2] { if ${topBits('sum', 1)} { kept <= next } else { state <= 2:i2 } }
      else { state <= 0:i2 }
    } }`,
  );
}

/** A RAM whose `late` input, if any, comes from a sum: `address`, `data` or `enable`. */
export function ram(addressBits, width, late) {
  const source = (name, bits) => (name === late ? topBits('sum', bits) : name);
  const data = late === 'data' ? `sext i${width}(sum)` : 'data';
  const declarations = `${inputs(addressBits, 'address', 'target')}
    ${inputs(width, 'data')}
    ${inputs(1, 'enable')}
    ${lead('sum')}
    memory words: i${width}[${2 ** addressBits}] {
      port target write ${data} if ${source('enable', 1)}
      port ${source('address', addressBits)} read word
    }`;
  return late
    ? moduleOf(width, `${declarations}\nclocked { kept <= word }`)
    : closed(width, 'word', declarations);
}

/** A table that is small enough to be built from logic. */
export function rom() {
  const words = range(32).map((at) => Math.imul(at + 1, 0x9e3779b1) >>> 0);
  return moduleOf(
    32,
    `${lead('sum')}
    memory words: i32[32] = [${words.join(', ')}] { port ${topBits('sum', 5)} read word }
    clocked { kept <= word }`,
  );
}

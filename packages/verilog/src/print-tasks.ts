/**
 * C's `printf` as Verilog tasks. `$write` has other flags than C, and simulators differ on them, so
 * these tasks convert everything themselves and write single bytes. Each name that starts with
 * `print_` is made unique within the module.
 */
import { indexWidth } from '@cosyra/ir';

/** The first value and the multiplier of the 32-bit FNV-1a checksum. */
export const OUTPUT_CHECKSUM = { start: 0x811c9dc5, factor: 16777619 };

export interface TaskSizes {
  /** The bits of the longest text. */
  text: number;
  /** The bits of the longest conversion, such as `%08x`. */
  conversion: number;
  /** The bits of the widest operand, and at least 64. */
  integer: number;
  /** The most texts and values that one clock edge prints. */
  pieces: number;
}

/**
 * Verilator copies a task into each of its calls, which takes it half a second for a conversion.
 * Print statements therefore only fill a queue, and each conversion is called from one place.
 * `converters` gives the task for each style that is in use.
 */
export function queueTasks(sizes: TaskSizes, converters: Map<string, string[]>): string {
  const { integer } = sizes;
  // With a power of two, Verilator needs no bounds check at each use.
  const pieces = 2 ** indexWidth(sizes.pieces);
  const top = Math.max(sizes.text, sizes.conversion) - 1;
  const arms = [...converters].map(([task, styles]) => {
    const labels = styles.map((style) => `"${style}"`).join(', ');
    return `\n          ${labels}: ${task}(text, print_values[piece]);`;
  });
  return `
// What this clock edge prints: texts, and conversions with their values.
reg [${top}:0] print_texts [0:${pieces - 1}];
reg [${integer - 1}:0] print_values [0:${pieces - 1}];
reg print_converts [0:${pieces - 1}];
integer print_queued = 0;

task print_text(input [${top}:0] text);
  begin
    print_texts[print_queued] = text;
    print_converts[print_queued] = 0;
    print_queued = print_queued + 1;
  end
endtask

task print_value(input [${top}:0] conversion, input [${integer - 1}:0] value);
  begin
    print_texts[print_queued] = conversion;
    print_values[print_queued] = value;
    print_converts[print_queued] = 1;
    print_queued = print_queued + 1;
  end
endtask

task print_flush;
  integer piece;
  reg [${top}:0] text;
  begin
    for (piece = 0; piece < print_queued; piece = piece + 1) begin
      text = print_texts[piece];
      if (print_converts[piece])
        case (text[7:0])${arms.join('')}
          default: ;
        endcase
      else
        while (text != 0) begin
          if (text[${top}-:8] != 0) print_byte(text[${top}-:8]);
          text = text << 8;
        end
    end
    print_queued = 0;
  end
endtask`;
}

export const byteTask = (): string => `
// The test bench compares this checksum of all that was printed.
reg [31:0] print_checksum = 32'h${OUTPUT_CHECKSUM.start.toString(16)};

task print_byte(input [7:0] character);
  begin
    print_checksum = (print_checksum ^ character) * 32'd${OUTPUT_CHECKSUM.factor};
\`ifdef VERILATOR
    if (character == 0) $c("std::putchar(0);"); else
\`endif
    $write("%c", character);
  end
endtask`;

export const fieldTasks = ({ conversion }: TaskSizes): string => `
// The conversion at hand. A precision that is not given is -1.
reg print_left, print_plus, print_blank, print_alternate, print_zeros;
reg [7:0] print_style;
integer print_width, print_precision, print_padding;

task print_parse(input [${conversion - 1}:0] conversion);
  reg [7:0] character;
  begin
    {print_left, print_plus, print_blank, print_alternate, print_zeros} = 0;
    print_style = conversion[7:0];
    print_width = 0;
    print_precision = -1;
    while (conversion != 0) begin
      character = conversion[${conversion - 1}-:8];
      conversion = conversion << 8;
      if (character == "-") print_left = 1;
      if (character == "+") print_plus = 1;
      if (character == " ") print_blank = 1;
      if (character == "#") print_alternate = 1;
      if (character == ".") print_precision = 0;
      if (character >= "0" && character <= "9") begin
        if (print_precision >= 0) print_precision = print_precision * 10 + character[3:0];
        else if (print_width == 0 && character == "0") print_zeros = 1;
        else print_width = print_width * 10 + character[3:0];
      end
    end
  end
endtask

function [7:0] print_sign(input negative);
  print_sign = negative ? "-" : print_plus ? "+" : print_blank ? " " : 8'd0;
endfunction

task print_pad(input [7:0] filler);
  while (print_padding > 0) begin
    print_byte(filler);
    print_padding = print_padding - 1;
  end
endtask

// Starts a field whose body has this length. What padding is left belongs after the body.
task print_open(input [15:0] prefix, input integer length);
  begin
    print_padding = print_width - length - (prefix > 255 ? 2 : prefix > 0 ? 1 : 0);
    if (!print_left && !print_zeros) print_pad(" ");
    if (prefix > 255) print_byte(prefix[15:8]);
    if (prefix > 0) print_byte(prefix[7:0]);
    if (!print_left) print_pad("0");
  end
endtask`;

export const characterTask = ({ conversion }: TaskSizes): string => `
task print_character(input [${conversion - 1}:0] conversion, input [7:0] character);
  begin
    print_parse(conversion);
    print_zeros = 0;
    print_open(0, 1);
    print_byte(character);
    print_pad(" ");
  end
endtask`;

export const integerTask = ({ conversion, integer }: TaskSizes): string => `
task print_integer(input [${conversion - 1}:0] conversion, input [${integer - 1}:0] value);
  reg [3:0] digits [0:${Math.ceil(integer / 3)}];
  reg [4:0] radix;
  reg [7:0] digit;
  reg [15:0] prefix;
  integer count, length;
  begin
    print_parse(conversion);
    radix = print_style == "o" ? 8 : print_style == "x" || print_style == "X" ? 16 : 10;
    prefix = print_alternate && radix == 16 && value != 0 ? {"0", print_style} : 0;
    if (print_style == "d") begin
      prefix = print_sign(value[${integer - 1}]);
      if (value[${integer - 1}]) value = -value;
    end
    for (count = 0; value != 0; count = count + 1) begin
      digits[count] = value % radix;
      value = value / radix;
    end
    if (print_precision >= 0) print_zeros = 0;
    length = print_precision < 0 ? 1 : print_precision;
    if (length <= count) length = print_alternate && radix == 8 ? count + 1 : count;
    print_open(prefix, length);
    while (length > 0) begin
      length = length - 1;
      digit = length < count ? digits[length] : 0;
      print_byte(digit < 10 ? "0" + digit : (print_style == "X" ? "A" : "a") + digit - 10);
    end
    print_pad(" ");
  end
endtask`;

export const doubleTasks = ({ conversion }: TaskSizes): string => `
// A double's exact decimal digits, lowest first, of which print_point follow the point.
reg [3:0] print_digits [0:799];
integer print_count, print_point;

function [3:0] print_digit(input integer index);
  print_digit = index >= 0 && index < print_count ? print_digits[index] : 4'd0;
endfunction

// Multiplies the digits from this one upwards by a factor, and adds to them.
task print_scale(input integer first, input [63:0] factor, input [63:0] carry);
  integer index;
  begin
    for (index = first; index < print_count || carry != 0; index = index + 1) begin
      carry = carry + print_digit(index) * factor;
      print_digits[index] = carry % 10;
      carry = carry / 10;
    end
    if (index > first) print_count = index;
  end
endtask

// To halve a number is to multiply it by 5 and move the point.
task print_expand(input [63:0] bits);
  integer power;
  reg [63:0] factor;
  begin
    power = bits[62:0] == 0 ? 0 : (bits[62:52] == 0 ? 1 : bits[62:52]) - 1075;
    print_count = 0;
    print_point = power < 0 ? -power : 0;
    print_scale(0, 1, {bits[62:52] != 0, bits[51:0]});
    while (power != 0) begin
      for (factor = 1; power != 0 && factor < 64'd1 << 56; power = power + (power < 0 ? 1 : -1))
        factor = factor * (power < 0 ? 5 : 2);
      print_scale(0, factor, 0);
    end
  end
endtask

// Rounds to the digits from this one upwards, with ties to even.
task print_round(input integer kept);
  integer index;
  reg breaks_tie;
  begin
    breaks_tie = print_digit(kept) % 2 == 1;
    for (index = 0; index < kept - 1; index = index + 1)
      if (print_digit(index) != 0) breaks_tie = 1;
    if (print_digit(kept - 1) + breaks_tie > 5) print_scale(kept, 1, 1);
  end
endtask

task print_finite(input [63:0] bits);
  integer decimals, exponent, units, index;
  reg scientific, has_point;
  begin
    print_expand(bits);
    decimals = print_precision < 0 ? 6 : print_precision;
    if (print_style == "g" && decimals > 0) decimals = decimals - 1;
    print_round((print_style == "f" ? print_point : print_count - 1) - decimals);
    exponent = print_count == 0 ? 0 : print_count - 1 - print_point;
    scientific = print_style == "g" ? exponent < -4 || exponent > decimals : print_style == "e";
    units = scientific ? print_point + exponent : print_point;
    if (print_style == "g") begin
      if (!scientific) decimals = decimals - exponent;
      while (!print_alternate && decimals > 0 && print_digit(units - decimals) == 0)
        decimals = decimals - 1;
    end
    has_point = decimals > 0 || print_alternate;
    index = print_count > units ? print_count - 1 : units;
    if (exponent < 0) exponent = -exponent;
    print_open(print_sign(bits[63]),
        index - units + 1 + has_point + decimals + (!scientific ? 0 : exponent > 99 ? 5 : 4));
    while (index >= units - decimals) begin
      print_byte("0" + print_digit(index));
      if (index == units && has_point) print_byte(".");
      index = index - 1;
    end
    if (scientific) begin
      print_byte("e");
      print_byte(units < print_point ? "-" : "+");
      for (index = exponent > 99 ? 100 : 10; index > 0; index = index / 10)
        print_byte("0" + exponent / index % 10);
    end
  end
endtask

task print_double(input [${conversion - 1}:0] conversion, input [63:0] bits);
  reg [23:0] word;
  begin
    print_parse(conversion);
    if (&bits[62:52]) begin
      print_zeros = 0;
      print_open(print_sign(bits[63]), 3);
      for (word = bits[51:0] == 0 ? "inf" : "nan"; word != 0; word = word << 8)
        print_byte(word[23:16]);
    end else print_finite(bits);
    print_pad(" ");
  end
endtask`;

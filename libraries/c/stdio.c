/* sprintf and snprintf, for integers, characters and strings. Unlike printf, they become hardware. */

#include <stdarg.h>

typedef __SIZE_TYPE__ size_t;

typedef struct {
  int is_left, is_padded_with_zeros, is_alternate, width, precision, bits;
  char sign;
} Conversion;

static char *output;
static size_t written, room;

static void put(char character) {
  if (++written < room) *output++ = character;
}

static void repeat(char character, int count) {
  while (count-- > 0) put(character);
}

static int read_size(const char **format, va_list *arguments) {
  if (**format == '*') return ++*format, va_arg(*arguments, int);
  int size = 0;
  while (**format >= '0' && **format <= '9') size = 10 * size + *(*format)++ - '0';
  return size;
}

static Conversion read_conversion(const char **format, va_list *arguments) {
  Conversion conversion = {.precision = -1, .bits = 32};
  for (;; ++*format) {
    char flag = **format;
    if (flag == '-') conversion.is_left = 1;
    else if (flag == '0') conversion.is_padded_with_zeros = 1;
    else if (flag == '#') conversion.is_alternate = 1;
    else if (flag == '+' || flag == ' ') conversion.sign = conversion.sign == '+' ? '+' : flag;
    else break;
  }
  conversion.width = read_size(format, arguments);
  if (conversion.width < 0) conversion.is_left = 1, conversion.width *= -1;
  if (**format == '.') ++*format, conversion.precision = read_size(format, arguments);
  for (char last = 0;; last = *(*format)++) {
    char length = **format;
    if (length == 'h') conversion.bits /= 2;
    else if (length == 'j' || length == 'L' || (length == 'l' && last == 'l')) conversion.bits = 64;
    else if (length != 'l' && length != 'z' && length != 't') return conversion;
  }
}

static void put_field(const Conversion *conversion, char prefix[2], int zeros, const char *text, int length) {
  int padding = conversion->width - !!prefix[0] - !!prefix[1] - zeros - length;
  if (!conversion->is_left) repeat(' ', padding);
  for (int at = 0; at < 2; at++) {
    if (prefix[at]) put(prefix[at]);
  }
  repeat('0', zeros);
  for (int at = 0; at < length; at++) put(text[at]);
  if (conversion->is_left) repeat(' ', padding);
}

static void put_integer(const Conversion *conversion, char style, unsigned long long value) {
  char digits[22], prefix[2] = {0, 0};
  int spare = 64 - conversion->bits, length = 0;
  if (style == 'd' || style == 'i') {
    long long number = (long long)(value << spare) >> spare;
    prefix[0] = number < 0 ? '-' : conversion->sign;
    value = number < 0 ? -number : number;
  } else {
    value = value << spare >> spare;
  }
  unsigned base = style == 'o' ? 8 : (style | 32) == 'x' ? 16 : 10;
  if (conversion->is_alternate && base == 16 && value) prefix[0] = '0', prefix[1] = style;
  for (; value; value /= base) {
    unsigned digit = value % base;
    digits[sizeof digits - ++length] = digit < 10 ? '0' + digit : style - 'x' + 'a' + digit - 10;
  }
  int least = conversion->precision < 0 ? 1 : conversion->precision;
  int filled = conversion->width - !!prefix[0] - !!prefix[1];
  int fills = conversion->is_padded_with_zeros && !conversion->is_left && conversion->precision < 0;
  if (fills && filled > least) least = filled;
  if (conversion->is_alternate && base == 8 && least <= length) least = length + 1;
  put_field(conversion, prefix, least > length ? least - length : 0, digits + sizeof digits - length, length);
}

static int format_into(char *to, size_t size, const char *format, va_list *arguments) {
  output = to, room = size, written = 0;
  while (*format) {
    if (*format != '%' || *++format == '%') {
      put(*format++);
      continue;
    }
    Conversion conversion = read_conversion(&format, arguments);
    char style = *format++, none[2] = {0, 0};
    if (style == 'c') {
      char character = va_arg(*arguments, int);
      put_field(&conversion, none, 0, &character, 1);
    } else if (style == 's') {
      const char *text = va_arg(*arguments, const char *);
      unsigned length = 0;
      while (length < (unsigned)conversion.precision && text[length]) length++;
      put_field(&conversion, none, 0, text, length);
    } else {
      int is_long = conversion.bits == 64;
      put_integer(&conversion, style, is_long ? va_arg(*arguments, long long) : va_arg(*arguments, int));
    }
  }
  if (size > 0) *output = 0;
  return written;
}

int snprintf(char *to, size_t size, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  return format_into(to, size, format, &arguments);
}

int sprintf(char *to, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  return format_into(to, (size_t)-1, format, &arguments);
}

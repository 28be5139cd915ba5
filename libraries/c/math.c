/* The functions of math.h whose results are exact, and so the same as any other library's. */

typedef unsigned long long Bits;
typedef union { double number; Bits bits; } Double;

enum { FRACTION = 52, BIAS = 1023 };

static const Bits SIGN = 1ull << 63, HIDDEN = 1ull << FRACTION;

static Bits bits_of(double number) { return (Double){number}.bits; }
static double from_bits(Bits bits) { return (Double){.bits = bits}.number; }
static int exponent_of(double number) { return bits_of(number) >> FRACTION & 2047; }

/* For a pointer to them; a call is an operator. */
double sqrt(double number) { return __builtin_sqrt(number); }
float sqrtf(float number) { return __builtin_sqrtf(number); }
double fabs(double number) { return __builtin_fabs(number); }
float fabsf(float number) { return __builtin_fabsf(number); }

enum Direction { INWARDS, OUTWARDS, NEAREST, NEAREST_EVEN };

/* Adds to the magnitude what makes cutting off the fraction round in the given direction. */
static __attribute__((always_inline)) double whole(double number, enum Direction direction) {
  Bits bits = bits_of(number), magnitude = bits & ~SIGN, half = bits_of(0.5);
  int exponent = exponent_of(number) - BIAS;
  if (exponent >= FRACTION) return number != number ? from_bits(bits | HIDDEN / 2) : number;
  if (exponent < 0) {
    int is_one = direction == OUTWARDS ? magnitude > 0
               : direction == NEAREST ? magnitude >= half
               : direction == NEAREST_EVEN && magnitude > half;
    return from_bits((bits & SIGN) | (is_one ? bits_of(1) : 0));
  }
  Bits unit = HIDDEN >> exponent;
  if (direction == OUTWARDS) bits += unit - 1;
  if (direction == NEAREST) bits += unit / 2;
  if (direction == NEAREST_EVEN) bits += unit / 2 - !(bits & unit);
  return from_bits(bits & -unit);
}

double trunc(double number) { return whole(number, INWARDS); }
double floor(double number) { return whole(number, bits_of(number) & SIGN ? OUTWARDS : INWARDS); }
double ceil(double number) { return whole(number, bits_of(number) & SIGN ? INWARDS : OUTWARDS); }
double round(double number) { return whole(number, NEAREST); }
double rint(double number) { return whole(number, NEAREST_EVEN); }
double nearbyint(double number) { return rint(number); }
float truncf(float number) { return trunc(number); }
float floorf(float number) { return floor(number); }
float ceilf(float number) { return ceil(number); }
float roundf(float number) { return round(number); }
float rintf(float number) { return rint(number); }
float nearbyintf(float number) { return rint(number); }

double fmin(double left, double right) { return left < right || right != right ? left : right; }
double fmax(double left, double right) { return left > right || right != right ? left : right; }
float fminf(float left, float right) { return left < right || right != right ? left : right; }
float fmaxf(float left, float right) { return left > right || right != right ? left : right; }

/* The significand of a finite number that is not zero, shifted up to the hidden bit. */
static Bits normalized(double number, int *exponent) {
  *exponent = exponent_of(number);
  Bits significand = bits_of(number) & (HIDDEN - 1);
  if (*exponent) return significand | HIDDEN;
  int shift = __builtin_clzll(significand) - (63 - FRACTION);
  *exponent = 1 - shift;
  return significand << shift;
}

double frexp(double number, int *exponent) {
  *exponent = 0;
  if (number == 0 || !__builtin_isfinite(number)) return number;
  Bits significand = normalized(number, exponent);
  *exponent -= BIAS - 1;
  return from_bits((bits_of(number) & SIGN) | bits_of(0.5) | (significand - HIDDEN));
}

double ldexp(double number, int power) {
  int exponent;
  if (number == 0 || !__builtin_isfinite(number)) return number;
  Bits sign = bits_of(number) & SIGN, fraction = normalized(number, &exponent) - HIDDEN;
  exponent += power < -5000 ? -5000 : power > 5000 ? 5000 : power;
  if (exponent > 2 * BIAS) return from_bits(sign | bits_of(__builtin_inf()));
  if (exponent < -FRACTION) return from_bits(sign);
  if (exponent > 0) return from_bits(sign | (Bits)exponent << FRACTION | fraction);
  /* One product rounds a subnormal result. */
  return from_bits(sign | (Bits)(exponent + 64) << FRACTION | fraction) * 0x1p-64;
}

double fmod(double left, double right) {
  if (!__builtin_isfinite(left) || right == 0 || right != right) return (left * right) / (left * right);
  if (fabs(left) < fabs(right)) return left;
  int exponent, least;
  Bits rest = normalized(left, &exponent), divisor = normalized(right, &least);
  for (;; rest <<= 1, exponent--) {
    if (rest >= divisor) rest -= divisor;
    if (exponent == least) break;
  }
  return __builtin_copysign(ldexp(rest, least - BIAS - FRACTION), left);
}

double scalbn(double number, int power) { return ldexp(number, power); }
float ldexpf(float number, int power) { return ldexp(number, power); }
float frexpf(float number, int *exponent) { return frexp(number, exponent); }
float fmodf(float left, float right) { return fmod(left, right); }

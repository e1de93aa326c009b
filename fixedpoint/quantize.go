package fixedpoint

import (
	"math"

	"github.com/x448/float16"
)

// Quantize returns the value of the word that Encode gives, without forming the
// word.
func (f Format) Quantize(x float64, m Mode, random uint32) (y float64, clipped bool) {
	if f.IsFloat() {
		return f.Kind.quantize(x, m.Rounding, random)
	}
	y = f.steps(x, m.Rounding, random) * pow2(-f.Frac)
	if y >= f.Min() && y < pow2(f.Int) {
		return y, false
	}
	bits, _ := f.Encode(x, m, random)
	return f.Decode(bits), true
}

// Encode rounds x to the format and returns the word in the low Width bits.
// Only Stochastic rounding reads random. clipped reports that the rounded
// number lay outside the range. Infinities saturate in either mode, and NaN
// becomes zero; both count as clipped.
func (f Format) Encode(x float64, m Mode, random uint32) (bits uint64, clipped bool) {
	if f.IsFloat() {
		y, clipped := f.Kind.quantize(x, m.Rounding, random)
		return f.Kind.floatBits(y), clipped
	}
	if math.IsNaN(x) {
		return 0, true
	}
	if math.IsInf(x, 0) {
		m.Overflow = Saturate
	}
	// From 2^120 steps on, a float64 is out of range and its low 64 bits are zero.
	limit := pow2(120 - f.Frac)
	steps := f.steps(min(max(x, -limit), limit), m.Rounding, random)
	fraction, exp := math.Frexp(steps)
	raw, clipped := f.confine(WideOf(int64(fraction*(1<<53))).Shift(exp-53).n, m.Overflow)
	return uint64(raw) & (math.MaxUint64 >> (64 - f.Width())), clipped
}

// Decode returns the value of the word in the low Width bits, or for a Fixed
// format of more than 53 digits the float64 nearest to it.
func (f Format) Decode(bits uint64) float64 {
	switch f.Kind {
	case Float16:
		return float64(float16.Frombits(uint16(bits)).Float32())
	case BFloat16:
		return float64(math.Float32frombits(uint32(bits) << 16))
	case Float32:
		return float64(math.Float32frombits(uint32(bits)))
	case Float64:
		return math.Float64frombits(bits)
	}
	raw := f.extend(bits)
	if f.Signed {
		return float64(raw) * pow2(-f.Frac)
	}
	return float64(uint64(raw)) * pow2(-f.Frac)
}

// steps returns x as a whole number of the steps of a Fixed format.
func (f Format) steps(x float64, r Rounding, random uint32) float64 {
	y := float64(x * pow2(f.Frac))
	if y == 0 {
		y = x // if the product underflowed, only the sign matters
	}
	return round(y, r, random) + 0 // the sum turns -0 into 0
}

// round rounds y to an integer, exactly and without branching on y.
func round(y float64, r Rounding, random uint32) float64 {
	if r == Even {
		return math.RoundToEven(y)
	}
	whole := math.Trunc(y)
	if r == Zero {
		return whole
	}
	fraction := int64(math.Floor((y - whole) * (1 << 32)))
	return whole + float64((fraction+int64(r.addend(random)))>>32)
}

// quantize rounds x to the floating-point kind k.
func (k Kind) quantize(x float64, r Rounding, random uint32) (y float64, clipped bool) {
	layout := &floats[k]
	y = x
	if k != Float64 {
		exp := max(int(math.Float64bits(x)>>52&0x7ff)-1023, layout.minExp) - layout.mantissa
		y = math.Copysign(round(float64(x*pow2(-exp)), r, random)*pow2(exp), x)
	}
	switch {
	case math.Abs(y) <= layout.largest:
		return y, false
	case math.IsNaN(x):
		return 0, true
	}
	return math.Copysign(layout.largest, x), true
}

// floatBits returns the word for y, which the floating-point kind k holds exactly.
func (k Kind) floatBits(y float64) uint64 {
	switch k {
	case Float16:
		return uint64(float16.Fromfloat32(float32(y)).Bits())
	case BFloat16:
		return uint64(math.Float32bits(float32(y)) >> 16)
	case Float32:
		return uint64(math.Float32bits(float32(y)))
	}
	return math.Float64bits(y)
}

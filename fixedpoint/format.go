// Package fixedpoint does a chip's arithmetic bit for bit: fixed-point formats
// of up to 64 bits and the short floating-point formats, with five ways to
// round and two to overflow.
//
// [Format.Quantize] and [Format.Encode] bring a float64 into a format.
// [Format.Narrow] does the same for the [Wide] result of an integer datapath.
// All three round once, and report every overflow.
package fixedpoint

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
)

// A Kind is a family of number formats.
type Kind uint8

// The kinds of format.
const (
	Fixed    Kind = iota // binary fixed point, in two's complement if signed
	Float16              // IEEE 754 binary16
	BFloat16             // the top 16 bits of a binary32
	Float32              // IEEE 754 binary32
	Float64              // IEEE 754 binary64
)

var kindNames = []string{"fixed", "float16", "bfloat16", "float32", "float64"}

// floats holds the layout of each floating-point kind.
var floats = [...]struct {
	width, mantissa, minExp int // minExp is the exponent of the least normal number
	largest                 float64
}{
	Float16:  {16, 10, -14, 65504},
	BFloat16: {16, 7, -126, 0x1.fep127},
	Float32:  {32, 23, -126, math.MaxFloat32},
	Float64:  {64, 52, -1022, math.MaxFloat64},
}

// maxPoint bounds the magnitude of Frac, so that scaling by it is exact.
const maxPoint = 256

// A Format says how bits stand for a number. Signed, Int and Frac describe a
// Fixed format, and are zero for the floating-point kinds.
//
// A Fixed format has a sign bit if Signed, then Int integer bits and Frac
// fraction bits, 1 to 64 in all. Either count may be negative, which puts the
// binary point outside the word: u-2.10 has 8 bits and holds [0, 1/4).
type Format struct {
	Kind      Kind
	Signed    bool
	Int, Frac int
}

var fixedSyntax = regexp.MustCompile(`^([su])(-?\d{1,4})\.(-?\d{1,4})$`)

// Parse reads a format such as "s16.15", "u0.32" or "float16".
func Parse(s string) (Format, error) {
	if i := slices.Index(kindNames, s); i > int(Fixed) {
		return Format{Kind: Kind(i)}, nil
	}
	m := fixedSyntax.FindStringSubmatch(s)
	if m == nil {
		return Format{}, fmt.Errorf("%q is not a number format; write s16.15 (sign, integer and fraction bits), u0.32, float16, bfloat16, float32 or float64", s)
	}
	f := Format{Signed: m[1] == "s"}
	f.Int, _ = strconv.Atoi(m[2]) // the pattern admits only small integers
	f.Frac, _ = strconv.Atoi(m[3])
	if w := f.Width(); w < 1 || w > 64 {
		return Format{}, fmt.Errorf("format %s is %d bits wide; use 1 to 64 bits, the sign included", s, w)
	}
	if f.Frac < -maxPoint || f.Frac > maxPoint {
		return Format{}, fmt.Errorf("format %s has %d fraction bits; use %d to %d", s, f.Frac, -maxPoint, maxPoint)
	}
	return f, nil
}

// Fit returns the Fixed format of the given width with the most fraction bits
// whose Max is at least |largest|. If largest is zero, or the word is a sign bit
// alone, the format has no integer bits.
func Fit(width int, signed bool, largest float64) Format {
	digits := width
	if signed {
		digits--
	}
	withFrac := func(frac int) Format {
		frac = min(max(frac, -maxPoint), maxPoint)
		return Format{Signed: signed, Int: digits - frac, Frac: frac}
	}
	if digits == 0 || largest == 0 {
		return withFrac(digits)
	}
	_, exp := math.Frexp(largest) // |largest| < 2^exp
	if f := withFrac(digits - exp); f.Max() >= math.Abs(largest) {
		return f
	}
	return withFrac(digits - exp - 1)
}

// String returns the form that Parse reads.
func (f Format) String() string {
	switch {
	case f.IsFloat():
		return kindNames[f.Kind]
	case f.Signed:
		return fmt.Sprintf("s%d.%d", f.Int, f.Frac)
	}
	return fmt.Sprintf("u%d.%d", f.Int, f.Frac)
}

// MarshalText implements [encoding.TextMarshaler].
func (f Format) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (f *Format) UnmarshalText(text []byte) error {
	parsed, err := Parse(string(text))
	if err == nil {
		*f = parsed
	}
	return err
}

// IsFloat reports whether f is a floating-point format.
func (f Format) IsFloat() bool { return f.Kind != Fixed }

// Width returns the number of bits in a word.
func (f Format) Width() int {
	switch {
	case f.IsFloat():
		return floats[f.Kind].width
	case f.Signed:
		return 1 + f.Int + f.Frac
	}
	return f.Int + f.Frac
}

// Min returns the least finite value.
func (f Format) Min() float64 {
	switch {
	case f.IsFloat():
		return -floats[f.Kind].largest
	case f.Signed:
		return -pow2(f.Int)
	}
	return 0
}

// Max returns the greatest finite value, or for a Fixed format of more than 53
// digits the float64 nearest to it.
func (f Format) Max() float64 {
	if f.IsFloat() {
		return floats[f.Kind].largest
	}
	return pow2(f.Int) - pow2(-f.Frac)
}

// Step returns the least positive value. In a Fixed format it is the distance
// between any two neighbours.
func (f Format) Step() float64 {
	if f.IsFloat() {
		return math.Ldexp(1, floats[f.Kind].minExp-floats[f.Kind].mantissa)
	}
	return pow2(-f.Frac)
}

// pow2 returns 2^n for n from -1022 to 1023.
func pow2(n int) float64 { return math.Float64frombits(uint64(n+1023) << 52) }

// Package number turns the number formats of a chip file into full formats.
package number

import (
	"math"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/spec"
)

// IsFloat reports whether n is a float format.
func IsFloat(n spec.Number) bool { return n.Bare == 0 && n.Format.IsFloat() }

// Place returns the format, with a bare width's binary point as far left as
// largest allows.
func Place(n spec.Number, signed bool, largest float64) fixedpoint.Format {
	if n.Bare > 0 {
		return fixedpoint.Fit(n.Bare, signed, largest)
	}
	return n.Format
}

// At returns the format, with a bare width made unsigned and given frac
// fraction bits.
func At(n spec.Number, frac int) fixedpoint.Format {
	if n.Bare > 0 {
		return Unsigned(n.Bare, frac)
	}
	return n.Format
}

// Unsigned returns the unsigned format of a width with frac fraction bits.
func Unsigned(width, frac int) fixedpoint.Format {
	return fixedpoint.Format{Kind: fixedpoint.Fixed, Int: width - frac, Frac: frac}
}

// Widened returns the narrowest format with f's step that holds value.
func Widened(f fixedpoint.Format, value float64) fixedpoint.Format {
	if f.IsFloat() {
		return fixedpoint.Format{Kind: fixedpoint.Float64}
	}
	_, f.Int = math.Frexp(math.Abs(value) + f.Step()/2)
	return f
}

// Nearest is how the host rounds what it stores.
var Nearest = fixedpoint.Mode{Rounding: fixedpoint.Nearest}

// Holding returns the narrowest signed format that holds largest with frac
// fraction bits, or with as many as 64 bits leave.
func Holding(largest float64, frac int) fixedpoint.Format {
	f := fixedpoint.Format{Kind: fixedpoint.Fixed, Signed: true, Int: 1 - frac, Frac: frac}
	if largest > 0 {
		f.Int = max(f.Int, Widened(f, largest).Int)
		f.Frac = min(frac, 63-f.Int)
	}
	return f
}

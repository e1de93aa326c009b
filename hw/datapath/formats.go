package datapath

import (
	"math"
	"math/bits"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/internal/sim/program"
)

// Arithmetic holds what a chip says of the numbers in a neuron.
type Arithmetic struct {
	Voltage, Current    fixedpoint.Format
	CoefficientBits     int
	Mode                fixedpoint.Mode
	ExtraInt, ExtraFrac int // bits that are added to a model's own formats
	RingBits            int // 0 if the slots are float64
}

var float64Format = fixedpoint.Format{Kind: fixedpoint.Float64}

// IsFloat reports whether a step is computed in float64, and only its results are rounded.
func (a Arithmetic) IsFloat() bool { return a.hasFloatState() || a.RingBits == 0 }

func (a Arithmetic) hasFloatState() bool { return a.Voltage.IsFloat() || a.Current.IsFloat() }

// RoundsNothing reports whether every variable is a float64, whatever a model says of it.
func (a Arithmetic) RoundsNothing() bool {
	return a.Voltage == float64Format && a.Current == float64Format
}

// FormatOf returns the format of a state variable or a temporary, other than the
// refractory counter.
func (a Arithmetic) FormatOf(d *program.Declaration) fixedpoint.Format {
	switch {
	case a.RoundsNothing():
		return float64Format
	case d.Like == program.LikeVoltage:
		return a.Voltage
	case d.Like == program.LikeCurrent:
		f := a.Current
		f.Signed = f.Signed || d.Signed && !f.IsFloat()
		return f
	case d.Like == program.LikeFactor:
		f := fixedpoint.Format{Signed: d.Signed, Int: max(1, ints.BitsFor(int(math.Ceil(d.Range))-1)), Frac: a.CoefficientBits}
		if d.Bits > 0 {
			f.Int = d.Bits - f.Frac - ints.OneIf(d.Signed)
		}
		return f
	}
	f, _ := fixedpoint.Parse(d.Format) // the model's reader has checked it
	const most = 63
	f.Int += min(a.ExtraInt, most-f.Int-f.Frac)
	f.Frac += min(a.ExtraFrac, most-f.Int-f.Frac)
	return f
}

// ModeOf returns how a variable rounds and overflows.
func (a Arithmetic) ModeOf(d *program.Declaration) fixedpoint.Mode {
	mode := a.Mode
	if d.Rounding != "" {
		_ = mode.Rounding.UnmarshalText([]byte(d.Rounding)) // as with a format
	}
	if d.Overflow != "" {
		_ = mode.Overflow.UnmarshalText([]byte(d.Overflow))
	}
	return mode
}

// ConstantFormats returns the format of each of a program's constants, given their
// values for some groups of neurons.
func (a Arithmetic) ConstantFormats(p *program.Program, groups ...*program.Values) []fixedpoint.Format {
	formats := make([]fixedpoint.Format, len(p.Constants))
	for k, c := range p.Constants {
		var seen extent
		for other, d := range p.Constants {
			for i := 0; i < len(groups) && (other == k || c.Group != 0 && c.Group == d.Group); i++ {
				seen.add(groups[i].Constants[other]...)
			}
		}
		formats[k] = a.constantFormat(c, seen)
	}
	return formats
}

func (a Arithmetic) constantFormat(c program.Constant, seen extent) fixedpoint.Format {
	switch {
	case c.Name == program.Refractory:
		return number.Unsigned(max(1, ints.BitsFor(int(seen.largest))), 0)
	case c.Switch:
		return number.Unsigned(1, 0)
	case c.Like == program.LikeVoltage:
		return a.Voltage
	case a.Voltage == float64Format || a.Current == float64Format:
		return float64Format
	case a.hasFloatState():
		return fixedpoint.Format{Kind: fixedpoint.Float32}
	case c.Like == program.LikeBias:
		return number.Holding(seen.largest, a.Voltage.Frac+a.CoefficientBits)
	case c.Like == program.LikeGain:
		return seen.fitted(a.CoefficientBits)
	case c.Like == "" && c.Format == "":
		seen.frac = max(seen.frac, 0) // a whole number stays one in its word
		return seen.natural(a.CoefficientBits)
	}
	return a.FormatOf(c.Declaration)
}

// IsFitted reports whether the format of a constant follows from its values.
func IsFitted(c program.Constant) bool {
	return c.Like == program.LikeGain || c.Like == program.LikeBias || c.Like == "" && c.Format == "" && !c.Switch
}

// An extent describes the finite ones of some values.
type extent struct {
	largest  float64 // magnitude
	negative bool
	frac     int // the fraction bits that hold them all exactly, if largest is not 0
}

func (e *extent) add(values ...float64) {
	for _, x := range values {
		if e.negative = e.negative || x < 0; x == 0 || math.IsInf(x, 0) {
			continue
		}
		fraction, exponent := math.Frexp(math.Abs(x))
		if frac := 53 - exponent - bits.TrailingZeros64(uint64(fraction*(1<<53))); e.largest == 0 || frac > e.frac {
			e.frac = frac
		}
		e.largest = max(e.largest, math.Abs(x))
	}
}

// fitted returns the format of so many bits beside the sign that holds the values best.
func (e extent) fitted(digits int) fixedpoint.Format {
	return fixedpoint.Fit(digits+ints.OneIf(e.negative), e.negative, e.largest)
}

// natural returns the narrowest format that holds the values exactly, if that is
// short, and else the fitted one.
func (e extent) natural(digits int) fixedpoint.Format {
	const short = 32
	if _, exponent := math.Frexp(e.largest); exponent+e.frac <= short {
		digits = max(exponent+e.frac, 1)
	}
	return e.fitted(digits)
}

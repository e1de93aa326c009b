package hw

import (
	"fmt"
	"math/bits"
	"strconv"

	"github.com/spikefit/spikefit/fixedpoint"
)

// A Number is a number format as a chip file gives it: in full, or as a bare
// width whose binary point [Compile] places.
type Number struct {
	Bare   int               // a bare width, or 0
	Format fixedpoint.Format // when Bare is 0
}

// UnmarshalText reads a width such as "18" or a format such as "s16.15".
func (n *Number) UnmarshalText(text []byte) error {
	if width, err := strconv.Atoi(string(text)); err == nil {
		if width < 1 || width > 64 {
			return fmt.Errorf("a width of %d bits is out of range; use 1 to 64", width)
		}
		*n = Number{Bare: width}
		return nil
	}
	format, err := fixedpoint.Parse(string(text))
	if err != nil {
		return err
	}
	*n = Number{Format: format}
	return nil
}

// MarshalText is the inverse of UnmarshalText.
func (n Number) MarshalText() ([]byte, error) { return []byte(n.String()), nil }

func (n Number) String() string {
	if n.Bare > 0 {
		return strconv.Itoa(n.Bare)
	}
	return n.Format.String()
}

func (n Number) isFloat() bool { return n.Bare == 0 && n.Format.IsFloat() }

// place returns the format, with a bare width's binary point as far left as
// largest allows.
func (n Number) place(signed bool, largest float64) fixedpoint.Format {
	if n.Bare > 0 {
		return fixedpoint.Fit(n.Bare, signed, largest)
	}
	return n.Format
}

// at returns the format, with a bare width made unsigned and given frac
// fraction bits.
func (n Number) at(frac int) fixedpoint.Format {
	if n.Bare > 0 {
		return unsigned(n.Bare, frac)
	}
	return n.Format
}

func unsigned(width, frac int) fixedpoint.Format {
	return fixedpoint.Format{Kind: fixedpoint.Fixed, Int: width - frac, Frac: frac}
}

// bitsFor returns the width of a field that holds 0 to largest.
func bitsFor(largest int) int { return bits.Len(uint(max(largest, 0))) }

func ceilDiv(a, b int) int { return (a + b - 1) / b }

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

package spec

import (
	"fmt"
	"strconv"

	"github.com/spikefit/spikefit/fixedpoint"
)

// A Number is a number format as a chip file gives it: in full, or as a bare
// width whose binary point hw.Compile places.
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

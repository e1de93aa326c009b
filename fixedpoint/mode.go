package fixedpoint

import "github.com/spikefit/spikefit/internal/enum"

// A Mode says what happens to a number that a format cannot hold.
type Mode struct {
	Rounding Rounding
	Overflow Overflow
}

// A Rounding picks one of the two neighbours of a number.
type Rounding uint8

// The roundings. Their numbers are fixed, because hardware uses them.
const (
	Floor      Rounding = iota // toward -Inf: drop the low bits
	Zero                       // toward zero
	Nearest                    // ties toward +Inf: add half a step, then floor
	Even                       // nearest, with ties to the even neighbour
	Stochastic                 // add random/2^32 of a step, then floor
)

var roundingNames = []string{"floor", "zero", "nearest", "even", "stochastic"}

func (r Rounding) String() string { return enum.Name(r, roundingNames) }

// MarshalText implements [encoding.TextMarshaler].
func (r Rounding) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (r *Rounding) UnmarshalText(text []byte) error {
	return enum.Parse(r, "rounding", roundingNames, text)
}

// addend returns what r adds before flooring, in units of 2^-32 steps. Zero and
// Even cannot be put this way.
func (r Rounding) addend(random uint32) uint32 {
	switch r {
	case Nearest:
		return 1 << 31
	case Stochastic:
		return random
	}
	return 0
}

// An Overflow says what becomes of a rounded number beyond the range of a Fixed
// format. Floating-point formats always saturate.
type Overflow uint8

// The ways to overflow.
const (
	Saturate Overflow = iota // clamp to the nearer end of the range
	Wrap                     // keep the low bits
)

var overflowNames = []string{"saturate", "wrap"}

func (o Overflow) String() string { return enum.Name(o, overflowNames) }

// MarshalText implements [encoding.TextMarshaler].
func (o Overflow) MarshalText() ([]byte, error) { return []byte(o.String()), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (o *Overflow) UnmarshalText(text []byte) error {
	return enum.Parse(o, "overflow", overflowNames, text)
}

package lines

import (
	"fmt"
	"strings"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/unit"
)

// A dimension is a unit, as powers of ms, mV and pA. The zero dimension is not
// known, and goes with any: that of a plain number, which may stand for anything.
type dimension struct {
	known  bool
	powers [3]int
}

var (
	pure         = dimension{known: true}
	milliseconds = dimension{true, [3]int{1, 0, 0}}
)

// units lists those in which lines compute. They fit together without factors.
var units = []struct {
	name   string
	powers [3]int
}{
	{"ms", [3]int{1, 0, 0}}, {"mV", [3]int{0, 1, 0}}, {"pA", [3]int{0, 0, 1}},
	{"pF", [3]int{1, -1, 1}}, {"nS", [3]int{0, -1, 1}}, {"kHz", [3]int{-1, 0, 0}}, {"1", [3]int{}},
}

// dimensionAt reads the unit of a declaration, such as "mV/ms" or "nS*mV".
func dimensionAt(at *config.Node, text string) (d dimension, err error) {
	if text == "" {
		return d, nil
	}
	d = pure
	for _, product := range strings.Split(text, "*") {
		for i, name := range strings.Split(product, "/") {
			factor, err := unitNamed(strings.TrimSpace(name))
			if err != nil {
				return d, errorAt(at.Get("unit"), 0, "%w", err)
			}
			d = d.times(factor, 1-2*min(i, 1))
		}
	}
	return d, nil
}

func unitNamed(name string) (dimension, error) {
	for _, u := range units {
		if u.name == name {
			return dimension{true, u.powers}, nil
		}
	}
	for _, u := range units {
		if _, err := unit.Between(name, u.name); err == nil {
			return pure, fmt.Errorf("lines compute in %s, not in %s; write %[1]s here (a network file may still give %[2]s)", u.name, name)
		}
	}
	return pure, fmt.Errorf("unknown unit %.20q; use ms, mV, pA, pF, nS or kHz, joined by * and /, or leave the unit out", name)
}

// times returns d times a power of e.
func (d dimension) times(e dimension, power int) dimension {
	if !d.known || !e.known {
		return dimension{}
	}
	for i := range d.powers {
		d.powers[i] += power * e.powers[i]
	}
	return d
}

// beside returns the dimension of a sum, and whether its terms go together.
func (d dimension) beside(e dimension) (sum dimension, ok bool) {
	if !d.known {
		return e, true
	}
	return d, !e.known || d == e
}

func (d dimension) String() string {
	if d == pure {
		return "a plain number"
	}
	for _, u := range units {
		if u.powers == d.powers {
			return "in " + u.name
		}
	}
	var above, below []string
	for i, power := range d.powers {
		name := units[i].name
		if power > 1 || power < -1 {
			name = fmt.Sprintf("%s^%d", name, max(power, -power))
		}
		if power > 0 {
			above = append(above, name)
		} else if power < 0 {
			below = append(below, name)
		}
	}
	if above == nil {
		above = []string{"1"}
	}
	return "in " + strings.Join(append([]string{strings.Join(above, "*")}, below...), "/")
}

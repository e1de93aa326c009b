// Package unit reads physical quantities such as "0.25 nF".
package unit

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// A measure is one unit: factor * 10^power base units of its kind.
type measure struct {
	name, kind string
	power      int
	factor     float64
}

// measures lists the known units. Where two of a kind differ only in letter
// case, a sloppy spelling means the first.
var measures = func() []measure {
	powers := map[rune]int{'f': -15, 'p': -12, 'n': -9, 'u': -6, 'm': -3, 'k': 3, 'M': 6, 'G': 9}
	var all []measure
	for _, b := range [][3]string{
		{"s", "time", "munp"}, {"V", "voltage", "mu"}, {"A", "current", "munpf"},
		{"F", "capacitance", "munpf"}, {"Hz", "frequency", "kMG"}, {"S", "conductance", "munp"},
		{"J", "energy", "munpf"}, {"W", "power", "mun"}, {"bit", "size", "kMG"},
	} {
		all = append(all, measure{b[0], b[1], 0, 1})
		for _, p := range b[2] {
			all = append(all, measure{string(p) + b[0], b[1], powers[p], 1})
		}
	}
	return append(all, []measure{
		{"sec", "time", 0, 1}, {"seconds", "time", 0, 1}, {"msec", "time", -3, 1},
		{"milliseconds", "time", -3, 1}, {"microseconds", "time", -6, 1},
		{"min", "time", 0, 60}, {"h", "time", 0, 3600},
		{"1/s", "frequency", 0, 1}, {"/s", "frequency", 0, 1}, {"spikes/s", "frequency", 0, 1},
		{"bits", "size", 0, 1}, {"Kibit", "size", 0, 1 << 10}, {"Mibit", "size", 0, 1 << 20},
		{"B", "size", 0, 8}, {"bytes", "size", 0, 8}, {"kB", "size", 3, 8}, {"MB", "size", 6, 8}, {"GB", "size", 9, 8},
		{"KiB", "size", 0, 8 << 10}, {"MiB", "size", 0, 8 << 20}, {"GiB", "size", 0, 8 << 30},
	}...)
}()

var (
	plainMicro = strings.NewReplacer("µ", "u", "μ", "u", "Μ", "u")
	plainMinus = strings.NewReplacer("−", "-", "–", "-")
)

// find looks a unit up, in any letter case among those of the given kind.
func find(name, kind string) (measure, bool) {
	name = plainMicro.Replace(name)
	for _, match := range []func(measure) bool{
		func(m measure) bool { return m.kind == kind && strings.EqualFold(m.name, name) },
		func(m measure) bool { return m.name == name },
		func(m measure) bool { return strings.EqualFold(m.name, name) },
	} {
		for _, m := range measures {
			if match(m) {
				return m, true
			}
		}
	}
	return measure{}, false
}

// Known reports whether name is a unit of any kind.
func Known(name string) bool {
	_, ok := find(name, "")
	return ok
}

// Kin returns the units of the same kind as name, itself included.
func Kin(name string) []string {
	want, ok := find(name, "")
	if !ok {
		return []string{name}
	}
	var names []string
	for _, m := range measures {
		if m.kind == want.kind {
			names = append(names, m.name)
		}
	}
	return names
}

// A Scale converts numbers from one unit to another. The zero Scale changes nothing.
type Scale struct {
	power  int
	factor float64 // 0 means 1
}

// Between returns the Scale from one unit to another of the same kind. A target
// that is no physical unit, such as "cycles", accepts only itself.
func Between(from, to string) (Scale, error) {
	if from == to {
		return Scale{}, nil
	}
	want, ok := find(to, "")
	if !ok {
		return Scale{}, fmt.Errorf("%q is not the unit here; give a number of %s", from, to)
	}
	got, ok := find(from, want.kind)
	switch {
	case !ok:
		return Scale{}, fmt.Errorf("unknown unit %q; give a %s, for example in %s", from, want.kind, to)
	case got.kind == "size" && strings.HasSuffix(from, "b"):
		return Scale{}, fmt.Errorf("%q may mean bits or bytes; write bit or B", from)
	case got.kind != want.kind:
		return Scale{}, fmt.Errorf("%s is a unit of %s; give a %s, for example in %s", from, got.kind, want.kind, to)
	}
	s := Scale{power: got.power - want.power}
	if got.factor != want.factor {
		s.factor = got.factor / want.factor
	}
	return s, nil
}

// Of returns the Scale from a unit, or from a multiple of one such as "12.5 ns",
// to another of the same kind.
func Of(quantity, to string) (Scale, error) {
	number, name := Split(quantity)
	if number == "" || name == "" || quantity == to {
		return Between(quantity, to)
	}
	x, err := Parse(quantity, to)
	if err == nil && x <= 0 {
		err = fmt.Errorf("%.40q is not above zero", quantity)
	}
	return Times(x), err
}

// Times returns the Scale that multiplies by x, which is not zero.
func Times(x float64) Scale {
	if x == 1 {
		return Scale{}
	}
	return Scale{factor: x}
}

// Base returns the unit without a prefix that is of the same kind as name.
func Base(name string) string { return Kin(name)[0] }

// Apply converts x.
func (s Scale) Apply(x float64) float64 {
	if s.factor != 0 {
		x *= s.factor
	}
	if s.power < 0 {
		return x / math.Pow10(-s.power)
	}
	return x * math.Pow10(s.power)
}

// ErrNumber reports text that is not a finite decimal number.
var ErrNumber = errors.New("not a finite number")

// Parse converts a decimal number. It moves the decimal point before it rounds
// to float64, so 0.00015 s gives the very bits of 0.15 ms.
func (s Scale) Parse(number string) (float64, error) {
	if s.power != 0 {
		power := s.power
		if i := strings.IndexAny(number, "eE"); i >= 0 {
			e, err := strconv.ParseInt(number[i+1:], 10, 16)
			if err != nil {
				return 0, ErrNumber
			}
			number, power = number[:i], power+int(e)
		}
		number += "e" + strconv.Itoa(power)
	}
	x, err := strconv.ParseFloat(number, 64)
	if s.factor != 0 {
		x *= s.factor
	}
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, ErrNumber
	}
	return x, nil
}

// Short is [Scale.Parse] for the usual number, and several times as fast: a minus
// sign, a point and up to 19 digits. It reports false for any other.
func (s Scale) Short(number []byte) (x float64, ok bool) {
	negative := len(number) > 0 && number[0] == '-'
	if negative {
		number = number[1:]
	}
	var whole uint64
	digits, power := len(number), s.power
	for i, c := range number {
		if c-'0' <= 9 {
			whole = 10*whole + uint64(c-'0')
		} else if c != '.' || digits < len(number) {
			return 0, false
		} else {
			digits, power = digits-1, power-(len(number)-1-i)
		}
	}
	switch {
	case digits == 0 || digits > 19:
		return 0, false
	case whole < 1<<53 && power >= -22 && power <= 22:
		// Both operands are exact, so that the result is rounded once (Clinger 1990).
		x = Scale{power: power}.Apply(float64(int64(whole)))
	case power >= -19 && power <= 0:
		x = quotient(whole, uint64(math.Pow10(-power)))
	default:
		return 0, false
	}
	if negative {
		x = -x
	}
	if s.factor != 0 {
		x *= s.factor
	}
	return x, !math.IsInf(x, 0)
}

// quotient returns the float64 that is nearest to a/b. Neither is zero.
func quotient(a, b uint64) float64 {
	upA, upB := bits.LeadingZeros64(a), bits.LeadingZeros64(b)
	q, rest := bits.Div64(a<<upA>>1, a<<upA<<63, b<<upB)
	// q has at least 63 bits, so its last one can stand for the rest when it is rounded.
	return math.Ldexp(float64(q|min(rest, 1)), upB-upA-63)
}

// Split divides a quantity into its number and its unit, either of which may be
// empty. Full-width digits, typographic minus signs and odd spaces become plain.
func Split(quantity string) (number, name string) {
	s := strings.TrimSpace(plainMinus.Replace(norm.NFKC.String(quantity)))
	if rest, ok := strings.CutSuffix(s, " 1/s"); ok {
		return strings.TrimSpace(rest), "1/s"
	}
	end := strings.IndexFunc(s, func(r rune) bool { return !strings.ContainsRune("0123456789+-.,_'eE ", r) })
	if end < 0 {
		return s, ""
	}
	return strings.TrimSpace(s[:end]), s[end:]
}

// Parse reads a number with an optional unit and returns it in the unit want,
// which a bare number is taken to have. An empty want allows no unit.
func Parse(quantity, want string) (float64, error) {
	number, name := Split(quantity)
	number = strings.ReplaceAll(number, "_", "")
	if strings.Contains(number, ",") {
		return 0, fmt.Errorf("%.40q has a comma; write a decimal point and no thousands separator", quantity)
	}
	var scale Scale
	x, err := scale.Parse(number)
	if err == nil && name != "" {
		if want == "" {
			return 0, fmt.Errorf("%.40q is not a plain number", quantity)
		}
		if scale, err = Between(name, want); err != nil {
			return 0, err
		}
		x, err = scale.Parse(number)
	}
	if err != nil {
		return 0, fmt.Errorf("%.40q is %w", quantity, err)
	}
	return x, nil
}

// larger lists the units in which Format may write a quantity, largest first.
var larger = map[string][]string{"Hz": {"GHz", "MHz"}, "B": {"GiB", "MiB", "KiB"}}

// Format writes x, which is in the named unit, so that Parse returns it exactly.
func Format(x float64, name string) string {
	for _, large := range larger[name] {
		scale, _ := Between(large, name)
		if n := x / scale.Apply(1); n >= 1 && n < 1e6 && n == math.Trunc(n) && scale.Apply(n) == x {
			return fmt.Sprintf("%.0f %s", n, large)
		} else if back, _ := Parse(fmt.Sprintf("%.4g %s", n, large), name); name == "Hz" && n >= 1 && n < 1e3 && back == x {
			return fmt.Sprintf("%.4g %s", n, large)
		}
	}
	if x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return strings.TrimSpace(fmt.Sprintf("%.0f %s", x, name))
	}
	return strings.TrimSpace(fmt.Sprintf("%g %s", x, name))
}

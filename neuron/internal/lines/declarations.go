package lines

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/sim/program"
)

// declared is a name under state or formats.
type declared struct {
	*Declaration
	stored  *program.Declaration
	dim     dimension
	isState bool
}

var kinds = []string{program.LikeVoltage, program.LikeCurrent, program.LikeFactor, program.LikeGain, program.LikeBias}

func (c *compiler) declarations() error {
	for i, d := range slices.Concat(c.file.State, c.file.Formats) {
		isState := i < len(c.file.State)
		stored, err := c.storage(&d, isState)
		if err != nil {
			return err
		}
		dim, err := dimensionAt(d.At, d.Unit)
		if err != nil {
			return err
		}
		names, at := strings.Fields(d.Name), d.At.Get("name")
		if len(names) > 1 {
			stored.Group = i + 1
		} else {
			names = []string{d.Name}
		}
		for _, name := range names {
			own := stored
			own.Name = name
			if isState {
				err = c.addState(&own, at, strings.Index(d.Name, name))
			} else if c.declared[name] != nil {
				err = errorAt(at, strings.Index(d.Name, name), "%q has a format already; keep one", name)
			}
			if err != nil {
				return err
			}
			c.declared[name] = &declared{&d, &own, dim, isState}
		}
	}
	return nil
}

func (c *compiler) addState(d *program.Declaration, at *config.Node, offset int) error {
	if len(c.p.State) == maxState {
		return errorAt(at, offset, "more state variables than the limit of %d; use fewer", maxState)
	}
	c.p.State = append(c.p.State, program.Variable{Declaration: d})
	c.elsewhere[d.Name] = "is a state variable, and this is worked out before the run; move it to step"
	return c.introduce(d.Name, at, offset)
}

var fixedSyntax = regexp.MustCompile(`^[su](-?\d{1,3})\.(-?\d{1,3})$`)

// storage returns how a declaration's values are stored.
func (c *compiler) storage(d *Declaration, isState bool) (program.Declaration, error) {
	s := program.Declaration{Like: d.Like, Format: d.Format, Bits: d.Bits, Range: d.Range}
	fail := func(key, format string, args ...any) (program.Declaration, error) {
		return s, errorAt(d.At.Get(key), 0, format, args...)
	}
	if other := c.declared[d.Like]; other != nil && other.isState && !slices.Contains(kinds, d.Like) {
		s = *other.stored
	} else if d.Like != "" && !slices.Contains(kinds, d.Like) {
		return fail("like", "%.50q is neither a kind of value nor an earlier state variable; %s", d.Like, config.Hint(d.Like, kinds))
	}
	s.Unit, s.Group, s.Signed = d.Unit, 0, s.Signed || d.Signed
	s.Rounding, s.Overflow = cmp.Or(d.Rounding, s.Rounding), cmp.Or(d.Overflow, s.Overflow)
	if isState && s.Like == "" && s.Format == "" {
		s.Like = program.LikeVoltage
	}
	switch {
	case d.Like != "" && d.Format != "":
		return fail("format", "it has both like and format; keep one")
	case d.Format != "" && !validFormat(d.Format):
		return fail("format", "%.20q is no fixed-point format of 1 to 63 bits beside the sign; write one such as s11.4 or u0.16", d.Format)
	case d.Format != "" && d.Signed:
		return fail("signed", "the format's first letter gives the sign; remove this")
	case d.Bits != 0 && (d.Like != program.LikeFactor || d.Bits < 2 || d.Bits > 63):
		return fail("bits", "this needs like: factor, and 2 to 63 bits; or give a format")
	case d.Range != 0 && (d.Like != program.LikeFactor || d.Bits != 0 || !(d.Range >= 1 && d.Range <= 1<<32)):
		return fail("range", "this needs like: factor without bits, and a range from 1 to 2^32; or give a format")
	case !isState && d.Initial != nil:
		return fail("initial", "only a state variable has an initial value; remove this")
	}
	return s, nil
}

func validFormat(format string) bool {
	m := fixedSyntax.FindStringSubmatch(format)
	if m == nil {
		return false
	}
	integer, _ := strconv.Atoi(m[1])
	fraction, _ := strconv.Atoi(m[2])
	return integer+fraction >= 1 && integer+fraction <= 63 && max(fraction, -fraction) <= 128
}

// declaration returns how a constant is stored.
func (c *compiler) declaration(name string) *program.Declaration {
	if d := c.declared[name]; d != nil {
		return d.stored
	}
	d := &program.Declaration{Name: name}
	if i := slices.IndexFunc(c.file.Parameters, func(p Parameter) bool { return p.Name == name }); i >= 0 {
		d.Unit = c.file.Parameters[i].Unit
	}
	return d
}

// checkFormats holds each declaration against what its name has turned out to be.
func (c *compiler) checkFormats() error {
	for _, name := range slices.Sorted(maps.Keys(c.declared)) {
		d := c.declared[name]
		_, isConstant := c.names[name]
		switch like := d.stored.Like; {
		case !c.introduced[name] || c.functions[name] != nil || c.isInput(name):
			return errorAt(d.At.Get("name"), strings.Index(d.Name, name), "no parameter, constant or temporary is called %.50q; %s",
				name, config.Hint(name, slices.Sorted(maps.Keys(c.introduced))))
		case !isConstant && (like == program.LikeGain || like == program.LikeBias):
			return errorAt(d.At.Get("like"), 0, "%s changes during the run, so no binary point can be fitted to it; use voltage, current, factor or a format", name)
		case d.Rounding+d.Overflow != "" && isConstant:
			return errorAt(d.At, 0, "%s is a constant, which is rounded to the nearest before the run; remove rounding and overflow, or use round_down", name)
		case d.Rounding+d.Overflow != "" && like+d.stored.Format == "":
			return errorAt(d.At, 0, "%s has no format, so nothing rounds it; give it like or a format", name)
		case !isConstant && d.RoundDown != nil:
			return errorAt(d.RoundDown.At, 0, "%s is no constant; use rounding: floor", name)
		}
		down, _, err := c.evaluateCondition(d.RoundDown, c.names)
		if err != nil {
			return err
		}
		roundDown, ok := c.known(down)
		if !ok {
			return errorAt(d.RoundDown.At, 0, "this depends on a parameter; give true, or a condition on the chip such as core_constants")
		}
		if i, ok := c.stored[name]; ok {
			c.p.Constants[i].RoundDown = roundDown != 0
		}
	}
	return nil
}

func (c *compiler) isInput(name string) bool {
	return slices.ContainsFunc(c.file.Inputs, func(in Input) bool { return in.Name == name })
}

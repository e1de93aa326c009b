package lines

import (
	"cmp"
	"fmt"
	"go/ast"
	"maps"
	"math"
	"reflect"
	"slices"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/sim/program"
)

var updateKeys = config.Fields(reflect.TypeFor[Update]())

// A compiler turns one file into a program.
type compiler struct {
	file        *File
	setting     program.Setting
	p           *program.Program
	setup, step program.Builder

	names      scope                  // the parameters and constants
	functions  map[string]*assignment // the file's own
	declared   map[string]*declared
	introduced map[string]bool        // every name that the file has given a meaning
	elsewhere  map[string]string      // why a name cannot be used in the line at hand
	stored     map[string]int         // the index of each constant, by name
	unnamed    map[program.Ref]string // the names given to constants that the file leaves without

	read map[string]bool // the names that some line has used

	outermost   scope                // of the line at hand
	target      *program.Declaration // of the line at hand, if it has a format
	depth, work int                  // of the expression at hand; of all so far
}

// Compile returns the program of a model.
func Compile(f *File, setting program.Setting) (*program.Program, error) {
	c := &compiler{
		file: f, setting: setting, p: &program.Program{Name: f.Name, WeightUnit: f.WeightUnit()},
		functions: map[string]*assignment{}, declared: map[string]*declared{}, introduced: map[string]bool{},
		elsewhere: map[string]string{}, stored: map[string]int{}, unnamed: map[program.Ref]string{}, read: map[string]bool{},
	}
	for _, key := range []struct {
		name    string
		missing bool
	}{{"state", len(f.State) == 0}, {"inputs", len(f.Inputs) == 0}, {"step", len(f.Step) == 0}} {
		if key.missing {
			return nil, f.At.Errorf("the key %q is missing or empty; \"spikefit show iaf_psc_delta\" prints a model to start from", key.name)
		}
	}
	for _, stage := range []func() error{c.parameters, c.declarations, c.addFunctions, c.conditions, c.constants, c.start, c.update, c.checkFormats} {
		if err := stage(); err != nil {
			return nil, err
		}
	}
	c.p.Setup, c.p.Step = c.setup.List, c.step.List
	return c.p.Specialize(nil), nil
}

// introduce claims a name, which is at an offset in a node.
func (c *compiler) introduce(name string, at *config.Node, offset int) error {
	if err := checkName(name); err != nil {
		return errorAt(at, offset, "%w", err)
	}
	if c.introduced[name] {
		return errorAt(at, offset, "%q is declared twice; choose another name", name)
	}
	c.introduced[name] = true
	return nil
}

// float64Bits are a coefficient's bits in the golden model.
const float64Bits = 52

// dt returns the time step, or a usual one if the file is only being checked.
func (c *compiler) dt() float64 { return cmp.Or(c.setting.Step, 0.1) }

func (c *compiler) parameters() error {
	c.names = scope{
		"true": c.truth(true), "false": c.truth(false), "core_constants": c.truth(c.setting.CoreConstants),
		"dt":               {ref: c.setup.Number(c.dt()), dim: milliseconds},
		"coefficient_bits": {ref: c.setup.Number(float64(cmp.Or(c.setting.CoefficientBits, float64Bits))), dim: pure},
		"current_unit":     {ref: c.setup.Number(cmp.Or(c.setting.CurrentUnit, 1)), dim: pure},
	}
	for i, p := range c.file.Parameters {
		if err := c.introduce(p.Name, p.At.Get("name"), 0); err != nil {
			return err
		}
		dim, _ := dimensionAt(p.At, p.Unit) // Parse has checked it
		_, flag, _ := p.Value()
		c.p.Parameters = append(c.p.Parameters, program.Declaration{Name: p.Name, Unit: p.Unit})
		c.names[p.Name] = value{ref: c.setup.Add(program.Op{Kind: program.Parameter, N: i}), name: p.Name, dim: dim, truth: flag}
	}
	return nil
}

func (c *compiler) addFunctions() error {
	for _, line := range c.file.Functions {
		f, err := parseAssignment(line, true)
		if err == nil {
			err = c.introduce(f.name, line.At, 0)
		}
		if err != nil {
			return err
		}
		c.functions[f.name] = f
	}
	return nil
}

// evaluateLine returns the value of a line that is an expression, or a number if
// the line is absent.
func (c *compiler) evaluateLine(line *Line, absent float64, names scope) (value, error) {
	if line == nil {
		return c.number(absent), nil
	}
	e, err := parseExpression(*line, 0)
	if err != nil {
		return value{}, err
	}
	return c.evaluate(e, e.root, names)
}

// evaluateLike is evaluateLine for a value in the unit of a state variable, which is 0 if absent.
func (c *compiler) evaluateLike(variable string, line *Line, names scope) (value, error) {
	v, err := c.evaluateLine(line, 0, names)
	if _, ok := v.dim.beside(c.declared[variable].dim); !ok && err == nil {
		return v, errorAt(line.At, 0, "this is %v, and %s is %v; correct the line, or the unit of a name in it", v.dim, variable, c.declared[variable].dim)
	}
	return v, err
}

// evaluateCondition is evaluateLine for a condition, which is false if absent.
func (c *compiler) evaluateCondition(line *Line, names scope) (value, *expression, error) {
	if line == nil {
		return c.truth(false), nil, nil
	}
	e, err := parseExpression(*line, 0)
	if err != nil {
		return value{}, nil, err
	}
	v, err := c.evaluate(e, e.root, names)
	if err == nil {
		err = e.needTruth(e.root, v)
	}
	return v, e, err
}

// conditions compiles what depends on the parameters alone: their checks, and v0.
func (c *compiler) conditions() error {
	for _, line := range c.file.Require {
		holds, e, err := c.evaluateCondition(&line, c.names)
		if err != nil {
			return err
		}
		check := program.Check{Holds: holds.ref, Text: line.Text}
		for node := range ast.Preorder(e.root) {
			name, _ := node.(*ast.Ident)
			i := slices.IndexFunc(c.file.Parameters, func(p Parameter) bool { return name != nil && p.Name == name.Name })
			if i >= 0 && !slices.Contains(check.Parameters, i) {
				check.Parameters = append(check.Parameters, i)
			}
		}
		c.p.Checks = append(c.p.Checks, check)
	}
	v0, err := c.evaluateLike(c.p.State[0].Name, c.file.V0, c.names)
	c.p.V0 = v0.ref
	return err
}

func (c *compiler) constants() error {
	delete(c.read, "dt")
	substeps, err := c.evaluateLine(c.file.Substeps, 1, c.names)
	if err != nil {
		return err
	}
	switch n, ok := c.known(substeps); {
	case !ok:
		return errorAt(c.file.Substeps.At, 0, "this depends on a parameter; give a number, or an expression of dt alone")
	case c.setting.Step == 0 && c.read["dt"]:
		substeps = c.number(1)
	case !(n >= 1 && n <= maxSubsteps) || n != math.Floor(n):
		return errorAt(c.file.Substeps.At, 0, "%g substeps for a dt of %g ms; the limit is a whole number from 1 to %d", n, c.dt(), maxSubsteps)
	}
	substeps.dim = pure
	c.names["substeps"] = substeps
	for _, line := range c.file.Constants {
		a, err := parseAssignment(line, false)
		if err == nil {
			err = c.introduce(a.name, line.At, 0)
		}
		if err != nil {
			return err
		}
		v, err := c.assigned(a, c.names)
		if err != nil {
			return err
		}
		v.name = a.name
		c.names[a.name] = v
		c.inStep(v) // the constants are stored in the order of their lines
	}
	return nil
}

// assigned returns the right side of an assignment, in the unit declared for its left.
func (c *compiler) assigned(a *assignment, names scope) (value, error) {
	v, err := c.evaluate(a.expression, a.root, names)
	if err == nil && a.operator != "" {
		old, ok := names[a.name]
		if !ok {
			return v, errorAt(a.at, 0, "%q has no value yet; set it with =", a.name)
		}
		v, err = c.arithmetic(a.expression, 0, a.operator, old, v)
	}
	if d := c.declared[a.name]; err == nil && d != nil && d.dim.known {
		if _, ok := d.dim.beside(v.dim); !ok {
			return v, errorAt(a.at, 0, "%s is %v, and the right side %v; correct the line, or the unit of a name in it", a.name, d.dim, v.dim)
		}
		v.dim = d.dim
	}
	return v, err
}

// start compiles the origin and the initial state.
func (c *compiler) start() error {
	origin, err := c.evaluateLike(c.p.State[0].Name, c.file.Origin, c.names)
	if err != nil {
		return err
	}
	c.p.Origin = origin.ref
	names := maps.Clone(c.names)
	names["v0"] = value{ref: c.setup.Add(program.Op{Kind: program.Parameter, N: len(c.file.Parameters)})}
	for i := range c.p.State {
		line := c.declared[c.p.State[i].Name].Initial
		initial, err := c.evaluateLike(c.p.State[i].Name, line, names)
		switch {
		case err != nil:
			return err
		case i == 0 && line == nil:
			initial = c.op(program.Sub, names["v0"], origin)
		case i == 0 && !c.read["v0"]:
			return errorAt(line.At, 0, "this would override the v0 that a network gives; move it to the key v0, or work it out from v0")
		}
		c.p.State[i].Initial = initial.ref
	}
	return nil
}

// inStep returns a value as the step sees it. One that depends on a parameter or
// has a name becomes a constant, which a chip stores.
func (c *compiler) inStep(v value) program.Ref {
	if v.moves {
		return v.ref
	}
	if x, ok := c.known(v); ok && v.name == "" {
		return c.step.Number(x)
	}
	name := cmp.Or(v.name, c.unnamed[v.ref], fmt.Sprint("const", len(c.unnamed)+1))
	if v.name == "" {
		c.unnamed[v.ref] = name
	}
	if _, ok := c.stored[name]; !ok {
		c.stored[name] = len(c.p.Constants)
		c.p.Constants = append(c.p.Constants, program.Constant{Declaration: c.declaration(name), Value: v.ref, Switch: v.truth})
	}
	return c.step.Add(program.Op{Kind: program.Stored, N: c.stored[name]})
}

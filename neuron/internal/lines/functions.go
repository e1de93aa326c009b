package lines

import (
	"go/ast"
	"maps"
	"math"
	"slices"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/sim/program"
)

// A builtin is a function that every file can call.
type builtin struct {
	least, most int          // arguments
	kind        program.Kind // of its operation, if it is just one
	setupOnly   bool
}

const many = 16

var builtins = map[string]builtin{
	"when": {least: 3, most: 3}, "abs": {least: 1, most: 1}, "rounded": {least: 1, most: 1},
	"min": {2, many, program.Min, false}, "max": {2, many, program.Max, false},
	"floor": {least: 1, most: 2}, "ceil": {least: 1, most: 2}, "round": {least: 1, most: 2}, "trunc": {least: 1, most: 2},
	"exp": {1, 1, program.Exp, false}, "expm1": {1, 1, program.Expm1, true}, "exp2": {1, 1, program.Exp2, true},
	"log": {1, 1, program.Log, true}, "sqrt": {1, 1, program.Sqrt, true},
}

func (c *compiler) call(e *expression, n *ast.CallExpr, names scope) (value, error) {
	name := e.source(n.Fun)
	f, isBuiltin := builtins[name]
	own := c.functions[name]
	if own != nil {
		f.least, f.most = len(own.arguments), len(own.arguments)
	} else if !isBuiltin || n.Ellipsis.IsValid() {
		known := slices.AppendSeq(slices.Collect(maps.Keys(builtins)), maps.Keys(c.functions))
		slices.Sort(known)
		return value{}, e.errorf(n.Pos(), "unknown function %.50q; %s", name, config.Hint(name, known))
	}
	if len(n.Args) < f.least || len(n.Args) > f.most {
		return value{}, e.errorf(n.Pos(), "%s is given %d arguments; give it %d", name, len(n.Args), min(max(len(n.Args), f.least), f.most))
	}
	args, err := c.evaluateAll(e, names, n.Args...)
	switch c.place(e, n.Pos()); {
	case err != nil:
		return value{}, err
	case own != nil:
		return c.expand(own, args)
	case f.setupOnly && args[0].moves:
		return value{}, e.errorf(n.Pos(), "a chip cannot take %s of what changes during the run; use it on parameters and constants only", name)
	}
	return c.apply(e, n, name, args)
}

// expand returns the value of one of the file's own functions. That sees the names
// of the line and its own arguments, but not those of a function that calls it.
func (c *compiler) expand(f *assignment, args []value) (value, error) {
	inner := maps.Clone(c.outermost)
	c.work += len(inner) / 16
	for i, name := range f.arguments {
		inner[name] = args[i]
	}
	return c.evaluate(f.expression, f.root, inner)
}

func (c *compiler) apply(e *expression, n *ast.CallExpr, name string, args []value) (v value, err error) {
	x, kind := args[0], builtins[name].kind
	switch name {
	case "when":
		if err = e.needTruth(n.Args[0], x); err == nil {
			_, err = e.together(n.Args[2].Pos(), args[1], args[2])
		}
		return c.choose(x, args[1], args[2]), err
	case "min", "max":
		for i := 1; i < len(args) && err == nil; i++ {
			v = c.op(kind, x, args[i])
			v.dim, err = e.together(n.Args[i].Pos(), x, args[i])
			x = v
		}
		return v, err
	case "abs":
		v = c.op(program.Max, x, c.negate(x))
	case "rounded":
		if c.target == nil {
			return v, e.errorf(n.Pos(), "rounded takes its step from what the line sets, which has no format; declare that under state or formats")
		}
		v = value{ref: c.step.Add(program.Op{Kind: program.Rounded, Args: []program.Ref{c.inStep(x)}, Into: c.target}), moves: true}
	case "floor", "ceil", "round", "trunc":
		if v, err = c.roundTo(e, n, name, args); err != nil {
			return v, err
		}
	case "sqrt", "log": // whose results have no unit that could be named
		return c.op(kind, x), nil
	default:
		if _, ok := x.dim.beside(pure); !ok {
			return v, e.errorf(n.Args[0].Pos(), "%s needs a plain number, and this is %v; correct the line, or the unit of a name in it", name, x.dim)
		}
		v = c.op(kind, x)
	}
	v.dim = x.dim
	return v, nil
}

// roundTo rounds to a whole number, or to so many fraction bits.
func (c *compiler) roundTo(e *expression, n *ast.CallExpr, how string, args []value) (value, error) {
	if len(args) == 1 {
		return c.round(how, args[0]), nil
	}
	bits, ok := c.known(args[1])
	if !ok || bits != float64(int8(bits)) {
		return value{}, e.errorf(n.Args[1].Pos(), "these are the fraction bits to keep; give a whole number from -128 to 127")
	}
	scaled := c.adjust(args[0], program.Mul, math.Ldexp(1, int(bits)))
	return c.op(program.Mul, c.round(how, scaled), c.op(program.Exp2, c.number(-bits))), nil
}

func (c *compiler) round(how string, x value) value {
	switch how {
	case "ceil":
		return c.op(program.Sub, c.number(0), c.round("floor", c.adjust(x, program.Mul, -1)))
	case "round":
		return c.round("floor", c.adjust(x, program.Add, 0.5))
	case "trunc":
		return c.choose(c.op(program.Less, x, c.number(0)), c.round("ceil", x), c.round("floor", x))
	}
	return c.op(program.Floor, x)
}

// adjust adds a number to x, or multiplies x by it. A quotient stays one, since a
// chip can round that down exactly.
func (c *compiler) adjust(x value, kind program.Kind, number float64) value {
	if !x.moves || c.step.List[x.ref].Kind != program.Div {
		return c.op(kind, x, c.number(number))
	}
	args := c.step.List[x.ref].Args
	dividend, divisor, by := value{ref: args[0], moves: true}, value{ref: args[1], moves: true}, c.number(number)
	if kind == program.Add {
		by = c.op(program.Mul, divisor, by)
	}
	return c.op(program.Div, c.op(kind, dividend, by), divisor)
}

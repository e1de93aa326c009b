package lines

import (
	"go/ast"
	"go/token"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/sim/program"
)

// A value is the result of an expression.
type value struct {
	ref   program.Ref
	moves bool   // it depends on the state or the input, so ref is in the step and not in the setup
	name  string // of the constant or parameter that it is
	dim   dimension
	truth bool
}

// A scope gives names their values.
type scope map[string]value

// evaluate returns the value of a part of e.
func (c *compiler) evaluate(e *expression, node ast.Expr, names scope) (value, error) {
	if c.depth == 0 {
		c.outermost = names
	}
	if c.depth++; c.depth > maxNesting {
		return value{}, e.errorf(node.Pos(), tooDeep, maxNesting)
	}
	defer func() { c.depth-- }()
	if c.work++; max(len(c.step.List), len(c.setup.List)) > maxOps || c.work > 10*maxOps {
		return value{}, e.errorf(node.Pos(), "with its functions and substeps written out, the model exceeds the limit of %d operations; shorten it", maxOps)
	}
	switch n := node.(type) {
	case *ast.ParenExpr:
		return c.evaluate(e, n.X, names)
	case *ast.BasicLit:
		return c.literal(e, n)
	case *ast.Ident:
		return c.lookUp(e, n, names)
	case *ast.UnaryExpr:
		return c.unary(e, n, names)
	case *ast.BinaryExpr:
		return c.binary(e, n, names)
	case *ast.CallExpr:
		return c.call(e, n, names)
	}
	return value{}, e.errorf(node.Pos(), "%.40q is not arithmetic; use numbers, names, operators and functions", e.source(node))
}

func (c *compiler) evaluateAll(e *expression, names scope, nodes ...ast.Expr) (values []value, err error) {
	values = make([]value, len(nodes))
	for i, node := range nodes {
		if values[i], err = c.evaluate(e, node, names); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func (c *compiler) literal(e *expression, n *ast.BasicLit) (value, error) {
	text := strings.ReplaceAll(n.Value, "_", "")
	if whole, err := strconv.ParseInt(text, 0, 53); err == nil && strings.ContainsAny(text, "xXbB") {
		return c.number(float64(whole)), nil
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return value{}, e.errorf(n.Pos(), "%.40q is not a finite number; write one such as 0.04", n.Value)
	}
	return c.number(x), nil
}

func (c *compiler) lookUp(e *expression, n *ast.Ident, names scope) (value, error) {
	if v, ok := names[n.Name]; ok {
		c.read[n.Name] = true
		c.p.ChipUnit = c.p.ChipUnit || n.Name == "current_unit"
		return v, nil
	}
	if why, ok := c.elsewhere[n.Name]; ok {
		return value{}, e.errorf(n.Pos(), "%q %s", n.Name, why)
	}
	return value{}, e.errorf(n.Pos(), "unknown name %.50q; declare it, or set it in an earlier line; %s",
		n.Name, config.Hint(n.Name, slices.Sorted(maps.Keys(names))))
}

func (c *compiler) unary(e *expression, n *ast.UnaryExpr, names scope) (value, error) {
	x, err := c.evaluate(e, n.X, names)
	switch c.place(e, n.OpPos); {
	case err != nil || n.Op == token.ADD:
		return x, err
	case n.Op == token.SUB:
		return c.negate(x), nil
	case n.Op == token.NOT:
		return c.not(x), e.needTruth(n.X, x)
	}
	return x, e.errorf(n.OpPos, "%q is no operator before a value; use - or !", n.Op.String())
}

func (e *expression) needTruth(node ast.Expr, v value) error {
	if v.truth {
		return nil
	}
	return e.errorf(node.Pos(), "%.40q is a number, where a condition is needed; compare it, as in \"v >= threshold\"", e.source(node))
}

// comparisons gives the operation of each, and whether its operands change places.
var comparisons = map[token.Token]struct {
	kind program.Kind
	swap bool
}{
	token.LSS: {program.Less, false}, token.GTR: {program.Less, true},
	token.LEQ: {program.AtMost, false}, token.GEQ: {program.AtMost, true},
	token.EQL: {program.Equal, false}, token.NEQ: {program.Equal, false},
}

func (c *compiler) binary(e *expression, n *ast.BinaryExpr, names scope) (value, error) {
	operands, err := c.evaluateAll(e, names, n.X, n.Y)
	if err != nil {
		return value{}, err
	}
	x, y := operands[0], operands[1]
	c.place(e, n.OpPos)
	if n.Op == token.LAND || n.Op == token.LOR {
		if err := e.needTruth(n.X, x); err != nil {
			return x, err
		}
		if n.Op == token.LAND {
			return c.condition(program.Min, x, y), e.needTruth(n.Y, y)
		}
		return c.condition(program.Max, x, y), e.needTruth(n.Y, y)
	}
	comparison, compares := comparisons[n.Op]
	if !compares {
		return c.arithmetic(e, n.OpPos, n.Op.String(), x, y)
	}
	if left, ok := n.X.(*ast.BinaryExpr); ok && left.Op.Precedence() == n.Op.Precedence() {
		return x, e.errorf(n.OpPos, "comparisons do not chain; write a < b && b < c")
	}
	if _, err := e.together(n.OpPos, x, y); err != nil {
		return x, err
	}
	if comparison.swap {
		x, y = y, x
	}
	if x = c.condition(comparison.kind, x, y); n.Op == token.NEQ {
		x = c.not(x)
	}
	return x, nil
}

func (c *compiler) arithmetic(e *expression, pos token.Pos, operator string, x, y value) (v value, err error) {
	switch operator {
	case "+":
		v = c.op(program.Add, x, y)
		v.dim, err = e.together(pos, x, y)
	case "-":
		v = c.op(program.Sub, x, y)
		v.dim, err = e.together(pos, x, y)
	case "*":
		v = c.op(program.Mul, x, y)
		v.dim = x.dim.times(y.dim, 1)
	case "/":
		if divisor, ok := c.known(y); y.moves {
			return v, e.errorf(pos, "a chip cannot divide by what changes during the run; divide only by parameters and constants")
		} else if ok && divisor == 0 && x.moves {
			return v, e.errorf(pos, "this divides by zero; correct the divisor")
		}
		v = c.divide(x, y)
		v.dim = x.dim.times(y.dim, -1)
	default:
		err = e.errorf(pos, "%q is no operator here; use + - * /, comparisons, && and ||", operator)
	}
	return v, err
}

// divide returns x / y, where y does not move.
func (c *compiler) divide(x, y value) value {
	divisor, isNumber := c.known(y)
	isNumber = isNumber && y.name == ""
	if fraction, _ := math.Frexp(divisor); x.moves && (isNumber && math.Abs(fraction) == 0.5 || !isNumber && c.setting.FixedPoint) {
		return c.op(program.Mul, x, c.op(program.Div, c.number(1), y))
	}
	return c.op(program.Div, x, y)
}

// together returns the dimension of values that are added or compared.
func (e *expression) together(pos token.Pos, x, y value) (dimension, error) {
	dim, ok := x.dim.beside(y.dim)
	if !ok {
		return dim, e.errorf(pos, "one side is %v and the other %v; correct the line or a name's unit, or if this is meant, multiply one side by 1", x.dim, y.dim)
	}
	return dim, nil
}

// place says where the operations to come are written.
func (c *compiler) place(e *expression, pos token.Pos) { c.step.At = placeOf(e.at, e.place(pos)) }

func (c *compiler) number(x float64) value { return value{ref: c.setup.Number(x)} }

func (c *compiler) truth(holds bool) value {
	if holds {
		return value{ref: c.setup.Number(1), truth: true}
	}
	return value{ref: c.setup.Number(0), truth: true}
}

// known returns the number that v is, unless it depends on a parameter.
func (c *compiler) known(v value) (float64, bool) {
	if v.moves {
		return 0, false
	}
	op := c.setup.List[v.ref]
	return op.Value, op.Kind == program.Number
}

// op returns an operation: in the setup if no operand moves, and else in the step.
func (c *compiler) op(kind program.Kind, operands ...value) value {
	moves := slices.ContainsFunc(operands, func(v value) bool { return v.moves })
	args := make([]program.Ref, len(operands))
	for i, v := range operands {
		if args[i] = v.ref; moves {
			args[i] = c.inStep(v)
		}
	}
	if moves {
		return value{ref: c.step.Op(kind, args...), moves: true}
	}
	return value{ref: c.setup.Op(kind, args...)}
}

func (c *compiler) condition(kind program.Kind, x, y value) value {
	v := c.op(kind, x, y)
	v.truth = true
	return v
}

func (c *compiler) not(x value) value { return c.condition(program.Sub, c.number(1), x) }

func (c *compiler) negate(x value) value {
	v := c.op(program.Mul, x, c.number(-1))
	v.dim = x.dim
	return v
}

func (c *compiler) choose(condition, yes, no value) value {
	v := c.op(program.Select, condition, yes, no)
	v.dim, _ = yes.dim.beside(no.dim)
	v.truth = yes.truth && no.truth
	return v
}

// Package program holds a neuron model as lists of operations on real numbers,
// and interprets them in float64. Package neuron makes programs from files, the
// golden model runs them as they are, and a chip turns them into circuits.
package program

import "github.com/spikefit/spikefit/internal/config"

// Refractory names the counter that is the last state variable of a neuron with
// a refractory time, and the constant from which it is loaded.
const Refractory = "refractory"

// A Setting is what a model's lines are told beside their parameters.
type Setting struct {
	Step float64 // in ms; 0 to check a file whatever the step will be

	// Of a chip; for the golden model they are zero.
	CurrentUnit     float64 // in pA
	CoefficientBits int
	CoreConstants   bool
	FixedPoint      bool // lines multiply by the reciprocal of a constant, rather than divide by it
	InputGains      bool // two more parameters, after the initial potential, multiply the input of each sign
}

// A Program is a model, for one Setting.
type Program struct {
	Name       string // of the model
	Kernel     Kernel
	WeightUnit string
	ChipUnit   bool // currents and weights count in the chip's unit of current

	// Setup works from a neuron's parameters, with its initial potential as the last.
	Setup      List
	Parameters []Declaration // their names and units
	Constants  []Constant
	Origin     Ref // the potential that 0 in the first state variable stands for
	V0         Ref // the initial potential of a neuron that is given none
	Checks     []Check

	// Step works from the constants, the state and the input. Substeps, the reset
	// and the refractory time are spelled out in it.
	Step  List
	State []Variable
	Fires Ref
}

// A Declaration names a value that a chip stores, and says how. docs/neurons.md
// explains the fields, which are those of a model file.
type Declaration struct {
	Name, Unit         string
	Like, Format       string
	Signed             bool
	Bits               int
	Range              float64
	Rounding, Overflow string
	Group              int // if not 0, constants of the same group share a binary point
}

// The kinds of value that a [Declaration] can be like.
const (
	LikeVoltage = "voltage"
	LikeCurrent = "current"
	LikeFactor  = "factor"
	LikeGain    = "gain"
	LikeBias    = "bias"
)

// A Variable is part of a neuron's state.
type Variable struct {
	*Declaration
	Initial Ref // in Setup
	Next    Ref // in Step
}

// A Constant is worked out before the run.
type Constant struct {
	*Declaration
	Value     Ref
	RoundDown bool // it is stored rounded down, rather than to the nearest
	Switch    bool // it is a truth value
}

// IsFactor reports whether a constant is declared a factor, or is a plain number.
func (c Constant) IsFactor() bool { return c.Like == LikeFactor || c.Like == "" && c.Unit == "" }

// A Check is a condition on the parameters.
type Check struct {
	Holds      Ref
	Text       string
	Parameters []int // that it names
}

// A Ref is the index of an operation in its list, and stands for its value.
type Ref int32

// A Kind is what an operation does with its operands a, b and c.
type Kind uint8

// The kinds of operation. A truth value is 1 or 0.
const (
	Number    Kind = iota // Value
	Parameter             // parameter N; only in Setup
	Stored                // constant N; only in Step, like the next two
	State                 // state variable N, before the step
	Input                 // the sum of the weights that are due, without a sign: excitatory if N is 0

	Add    // a + b
	Sub    // a - b
	Mul    // a * b
	Min    // the lesser of a and b
	Max    // the greater of a and b
	Less   // a < b
	AtMost // a <= b
	Equal  // a == b
	Select // b if a is not 0, and else c
	Floor  // a, rounded down
	Exp    // e^a
	Div    // a / b; in the Step of a chip in fixed point, b is a Number

	Expm1 // e^a - 1; only in Setup, like the next three
	Exp2  // 2^a
	Log   // the natural logarithm of a
	Sqrt  // the root of a

	// The rest are a itself in float64. On a chip they round.
	Rounded // a, to the step of Into's format
	Store   // a, to Into's format; a clip counts if b is not 0
)

// An Op is one operation.
type Op struct {
	Kind  Kind
	Args  []Ref
	N     int
	Value float64
	Into  *Declaration
	Final bool         // a Store of a state variable that its list of lines does not store again
	At    config.Error // where it is written, without the Err
}

// Inputs returns the state variable to which each sign of input is only added, as
// the last thing in a step. Weights can then be added straight to that variable.
func (p *Program) Inputs() (variable [2]int, ok bool) {
	uses := make([]int, len(p.Step))
	for _, op := range p.Step {
		for _, arg := range op.Args {
			uses[arg]++
		}
	}
	for _, v := range p.State {
		uses[v.Next]++
	}
	found := 0
	for i, v := range p.State {
		store := p.Step[v.Next]
		if store.Kind != Store || uses[v.Next] > 1 || p.Step[store.Args[0]].Kind != Add || uses[store.Args[0]] > 1 {
			continue
		}
		if last := p.Step[store.Args[0]].Args[1]; p.Step[last].Kind == Input && uses[last] == 1 {
			variable[p.Step[last].N] = i
			found++
		}
	}
	return variable, found == len(variable)
}

// Current returns a neuron's synaptic current, given the values of its state
// variables: current_ex less current_in, each being 0 if the model lacks it.
func (p *Program) Current(state []float64) float64 {
	var ex, in float64
	for i, v := range p.State {
		switch v.Name {
		case "current_ex":
			ex = state[i]
		case "current_in":
			in = state[i]
		}
	}
	return ex - in
}

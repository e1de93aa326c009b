package program

import (
	"math"

	"github.com/spikefit/spikefit/internal/exact"
	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/sim/tape"
)

// A Loop does an operation on a block of values, as a [tape.Instruction] does.
type Loop = func(dst, a, b, c []float64)

var loops = [...]Loop{
	Add: kernel.FloatAdd.Apply, Sub: kernel.FloatSub.Apply, Mul: kernel.FloatMul.Apply,
	Min: kernel.FloatMin.Apply, Max: kernel.FloatMax.Apply,
	Less: kernel.FloatLess.Apply, AtMost: kernel.FloatAtMost.Apply, Equal: kernel.FloatEqual.Apply,
	Select: kernel.FloatSelect.Apply, Floor: kernel.FloatFloor.Apply, Exp: kernel.FloatExp.Apply,
	Div: divide, Expm1: each(exact.Expm1), Exp2: each(exp2), Log: each(exact.Log), Sqrt: each(math.Sqrt),
}

func divide(dst, a, b, _ []float64) {
	for j := range dst {
		dst[j] = tape.At(a, j) / tape.At(b, j)
	}
}

func each(f func(float64) float64) Loop {
	return tape.Each(func(a, _, _ float64) float64 { return f(a) })
}

// exp2 is exact for whole numbers.
func exp2(x float64) float64 {
	if x == math.Floor(x) && math.Abs(x) < 2000 {
		return math.Ldexp(1, int(x))
	}
	return exact.Exp(x * math.Ln2)
}

// A source is an instruction of a tape that stands for an operation without operands.
type source struct {
	instruction int
	kind        Kind
	n           int
}

// record returns a tape that computes results, with its sources other than numbers.
func (l List) record(results []Ref, store func(op *Op) Loop) (*tape.Tape[float64], []source) {
	var instructions []tape.Instruction[float64]
	var sources []source
	numbers, at := map[int]float64{}, make([]int, len(l))
	for i, needed := range l.Needs(results...) {
		op, in := &l[i], tape.Instruction[float64]{}
		switch at[i] = len(instructions); {
		case !needed:
			continue
		case op.Kind == Number:
			numbers[at[i]] = op.Value
		case len(op.Args) == 0:
			sources = append(sources, source{at[i], op.Kind, op.N})
		case op.Into == nil:
			in.Do = loops[op.Kind]
		default:
			if op.Kind == Store && store != nil {
				in.Do = store(op)
			}
			if in.Do == nil {
				at[i] = at[op.Args[0]]
				continue
			}
		}
		for _, arg := range op.Args {
			in.Args = append(in.Args, at[arg])
		}
		instructions = append(instructions, in)
	}
	wanted := make([]int, len(results))
	for i, ref := range results {
		wanted[i] = at[ref]
	}
	t := tape.New(instructions, wanted)
	for i, x := range numbers {
		t.Set(i, []float64{x})
	}
	return t, sources
}

// Lanes are up to [tape.Block] neurons. A column has a value for each of them;
// one of Constants or Input may have one value for all.
type Lanes struct {
	State     [][]float64 // Step updates them
	Constants [][]float64
	Input     [2][]float64
}

// A Machine interprets a program's step. It is not safe for concurrent use.
type Machine struct {
	tape    *tape.Tape[float64]
	sources []source
}

// NewMachine returns a machine for p. store, unless it is nil, is asked in order
// for the loop of each [Store]; a nil loop leaves the value as it is.
func NewMachine(p *Program, store func(op *Op) Loop) *Machine {
	var results []Ref
	for _, v := range p.State {
		results = append(results, v.Next)
	}
	m := new(Machine)
	m.tape, m.sources = p.Step.record(append(results, p.Fires), store)
	return m
}

// Step takes the lanes through a step. The result says for each whether it
// fires, and is valid until the next call.
func (m *Machine) Step(l *Lanes) (fires []float64) {
	for _, s := range m.sources {
		switch s.kind {
		case State:
			m.tape.Set(s.instruction, l.State[s.n])
		case Stored:
			m.tape.Set(s.instruction, l.Constants[s.n])
		default:
			m.tape.Set(s.instruction, l.Input[s.n])
		}
	}
	m.tape.Run(len(l.State[0]))
	for i, column := range l.State {
		copy(column, m.tape.Result(i))
	}
	return m.tape.Result(len(l.State))
}

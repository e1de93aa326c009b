package program

import (
	"fmt"
	"strings"
)

// A Kernel is a hand-tuned loop that gives the same bits as a program's step.
type Kernel uint8

// The kernels.
const (
	NoKernel Kernel = iota
	Exact           // kernel.Leak and kernel.Fixed: iaf_psc_exp's own lines
	Held            // kernel.Held
)

// The state variables of a program with either kernel, in their order.
const (
	Voltage = iota
	CurrentEx
	CurrentIn
	Counter
)

// The first constants of a program with either kernel, in their order.
const (
	DecayV = iota
	DecayEx
	DecayIn
	GainEx
	GainIn
	ownConstants
)

// The other constants of a program with the kernel [Exact].
const (
	ExactBias = ownConstants + iota
	ExactThreshold
	ExactReset
	ExactRefractory
)

// The other constants of a program with the kernel [Held].
const (
	HeldResistance = ownConstants + iota
	HeldOffset
	HeldRest
	HeldThreshold
	HeldReset
	HeldRefractory
)

var interpretAll bool

// UseKernels reports whether a program that has a kernel should run on it.
func UseKernels() bool { return !interpretAll }

// InterpretAll makes the simulators that are built until restore is called
// interpret every program. It is for tests.
func InterpretAll() (restore func()) {
	interpretAll = true
	return func() { interpretAll = false }
}

// Shape returns a text that is equal for programs whose steps do the same with
// their constants and state, in the same formats, whatever those are called.
func (p *Program) Shape() string {
	var b strings.Builder
	format := func(d *Declaration) {
		if d != nil {
			fmt.Fprint(&b, d.Like, ",", d.Format, ",", d.Signed, d.Bits, d.Range, d.Rounding, ",", d.Overflow, d.Group > 0, ";")
		}
	}
	for _, op := range p.Step {
		fmt.Fprintln(&b, op.Kind, op.Args, op.N, op.Value, op.Final)
		format(op.Into)
	}
	for _, c := range p.Constants {
		format(c.Declaration)
	}
	for _, v := range p.State {
		fmt.Fprintln(&b, v.Next)
		format(v.Declaration)
	}
	return fmt.Sprint(b.String(), p.Fires)
}

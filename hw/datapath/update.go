// Package datapath gives a neuron's lines the number formats of a chip, and
// turns them into a circuit of integer operations. The emulator interprets that
// circuit and rtlgen writes it as Verilog. docs/neurons.md defines the arithmetic.
//
// The package serves this module's back ends, and may change in any release.
package datapath

import (
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/internal/sim/circuit"
	"github.com/spikefit/spikefit/internal/sim/program"
)

// An Update is how one core takes its neurons through a step.
type Update struct {
	Arithmetic
	Program *program.Program

	// Circuit is the program in integers, or nil if the core computes in floating
	// point. Cores that compute alike share one.
	Circuit *circuit.Circuit

	// State has a field for each of the program's state variables, and Params
	// one for each of its constants, in their order. Params has a word for each
	// neuron or one for all, and includes the chip's mismatch.
	State, Params *memory.Memory
	Table         *memory.Memory // that the circuit looks exp up in, or nil

	// These have a value for each of the core's neurons, or one for all.
	Origin []float64 // the potential in mV that a stored voltage of 0 stands for
	Noise  []float64 // the deviation in mV of what is added to it before each step; may be nil

	Picoamperes float64 // in the unit in which currents are stored
}

// Package lines reads model and scheme files, and turns their lines into programs.
package lines

import "github.com/spikefit/spikefit/internal/config"

// The limits on a file, which docs/neurons.md states.
const (
	MaxBytes    = 32 << 10
	maxName     = 40
	maxNesting  = 100
	maxSubsteps = 128
	maxState    = 32
	maxOps      = 20_000 // with functions and substeps written out
)

// The types in this file are the grammar of a model or scheme file. Their comments
// are the descriptions in docs/schemas/neuron.schema.json.

// A File describes a neuron model, or a chip's scheme for one.
type File struct {
	At          *config.Node
	Version     int         `key:"version"`     // Version of the file format: 1.
	Name        string      `key:"name"`        // Name in reports; by default the file's.
	Description string      `key:"description"` // One line about it.
	For         string      `key:"for"`         // In a scheme, the name of the model that it stands for; by default any.
	Parameters  []Parameter `key:"parameters"`  // What a network file may give.
	Require     []Line      `key:"require"`     // Conditions that the parameters must meet.
	V0          *Line       `key:"v0"`          // Initial potential of a neuron that is given none; by default 0.
	Inputs      []Input     `key:"inputs"`      // Names for the sums of the weights that are due in a step.
	Update
}

// An Update is the part of a file that a scheme replaces.
type Update struct {
	Functions  []Line        `key:"functions"`  // Lines such as "f(a, b) = a*b + 1", for other lines to call.
	Substeps   *Line         `key:"substeps"`   // How often step, spike and reset run in a time step; may depend on dt.
	Constants  []Line        `key:"constants"`  // Lines that are worked out once, in float64, from the parameters and dt.
	Origin     *Line         `key:"origin"`     // Potential that 0 in the first state variable stands for; by default 0.
	State      []Declaration `key:"state"`      // Variables that last from step to step. The first is the voltage.
	Formats    []Declaration `key:"formats"`    // How a chip stores constants, parameters and temporaries.
	Step       []Line        `key:"step"`       // Lines that update the state, in order.
	Spike      *Line         `key:"spike"`      // Condition on which the neuron fires; without it, it never does.
	Reset      []Line        `key:"reset"`      // Lines that run when it has fired.
	Refractory *Refractory   `key:"refractory"` // A time after a spike in which it cannot fire.
	After      []Line        `key:"after"`      // Lines that run once, after the last substep.
}

// A Line is an expression, or an assignment.
type Line struct {
	At   *config.Node
	Text string `key:"line"` // The line.
}

// ShorthandKey implements [config.Shorthand].
func (Line) ShorthandKey() string { return "line" }

// A Parameter is a value that a network gives.
type Parameter struct {
	At       *config.Node
	Name     string `key:"name" need:"true"`                                                                                          // Its key in a network file.
	Unit     string `key:"unit"`                                                                                                      // Made of ms, mV, pA, pF, nS and kHz, such as mV/ms; none for a plain number.
	Default  string `key:"default"`                                                                                                   // A number, inf, -inf, true or false. Without it a network must give a value.
	Mismatch string `key:"mismatch" enum:"tau_m,1/tau_m,tau_syn_ex,1/tau_syn_ex,tau_syn_in,1/tau_syn_in,t_ref,e_l,v_th,v_reset,none"` // The key under a chip's mismatch that it follows, or 1/KEY; by default that of its name.
}

// ShorthandKey implements [config.Shorthand].
func (Parameter) ShorthandKey() string { return "name" }

// An Input names what arrives through synapses.
type Input struct {
	At   *config.Node
	Name string `key:"name" need:"true"`                       // Its name in lines.
	Sign string `key:"sign" enum:"both,excitatory,inhibitory"` // One sign's sum, which is never negative, or by default their difference.
	Unit string `key:"unit"`                                   // Unit of weights; none for plain numbers.
}

// ShorthandKey implements [config.Shorthand].
func (Input) ShorthandKey() string { return "name" }

// A Declaration says how a chip stores one or more values.
type Declaration struct {
	At        *config.Node
	Name      string  `key:"name" need:"true"`                                   // One name, or several between spaces.
	Unit      string  `key:"unit"`                                               // Unit, which the lines are checked against.
	Like      string  `key:"like"`                                               // voltage, current, factor, gain, bias or a state variable.
	Format    string  `key:"format"`                                             // A fixed-point format, such as s11.0.
	Signed    bool    `key:"signed"`                                             // With like: current or factor, it can be negative.
	Bits      int     `key:"bits"`                                               // With like: factor, its width.
	Range     float64 `key:"range"`                                              // With like: factor, it stays below this; by default 2.
	Rounding  string  `key:"rounding" enum:"floor,zero,nearest,even,stochastic"` // In place of the chip's state.rounding.
	Overflow  string  `key:"overflow" enum:"saturate,wrap"`                      // In place of the chip's state.overflow.
	Initial   *Line   `key:"initial"`                                            // Of a state variable: its first value.
	RoundDown *Line   `key:"round_down"`                                         // Of a constant: a condition on which it is stored rounded down.
}

// ShorthandKey implements [config.Shorthand].
func (Declaration) ShorthandKey() string { return "name" }

// Refractory describes the refractory time.
type Refractory struct {
	At   *config.Node
	Time Line     `key:"time" need:"true"` // Its length in ms, which is rounded up to whole steps.
	Hold []string `key:"hold"`             // State variables that stay as they are meanwhile; by default the first.
}

// ShorthandKey implements [config.Shorthand].
func (Refractory) ShorthandKey() string { return "time" }

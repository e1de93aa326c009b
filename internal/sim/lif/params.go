// Package lif integrates leaky integrate-and-fire neurons with exponentially
// decaying currents, exactly and in float64, with the conventions of NEST's
// iaf_psc_exp. Voltages count from the resting potential.
package lif

import (
	"github.com/spikefit/spikefit/internal/exact"
	"github.com/spikefit/spikefit/network"
)

// Params describe one step of a neuron:
//
//	v  = v*Keep + ex*GainEx + in*GainIn + Drive, unless refractory
//	ex = ex*DecayEx, in = in*DecayIn, and then the step's input is added
//	if v >= Threshold: spike, and hold v at Reset for the next Refractory steps
type Params struct {
	Keep, Drive      float64
	GainEx, GainIn   float64
	DecayEx, DecayIn float64
	Threshold, Reset float64
	Refractory       int64
}

// Propagate returns the exact propagators of a cell for the time step of n.
func Propagate(n *network.Network, c network.Cell) Params {
	h := n.Step
	return Params{
		Keep:       exact.Exp(-h / c.TauM),
		Drive:      float64(c.Ie * (c.TauM / c.Cm * -exact.Expm1(-h/c.TauM))),
		GainEx:     gain(h, c.TauSynEx, c.TauM, c.Cm),
		GainIn:     gain(h, c.TauSynIn, c.TauM, c.Cm),
		DecayEx:    exact.Exp(-h / c.TauSynEx),
		DecayIn:    exact.Exp(-h / c.TauSynIn),
		Threshold:  c.VTh - c.EL,
		Reset:      c.VReset - c.EL,
		Refractory: n.RefractorySteps(c.TRef),
	}
}

// gain returns the voltage that a unit of current builds up within a step. The
// formula is symmetric in the time constants; starting from the slower one keeps
// it from overflowing.
func gain(h, tauSyn, tauM, cm float64) float64 {
	slow, fast := max(tauSyn, tauM), min(tauSyn, tauM)
	if slow == fast {
		return h / cm * exact.Exp(-h/slow)
	}
	b := fast * slow / (slow - fast)
	return b / cm * exact.Exp(-h/slow) * -exact.Expm1(-h/b)
}

// merged reports whether the two currents behave alike, so that one can hold their sum.
func (p *Params) merged() bool { return p.GainEx == p.GainIn && p.DecayEx == p.DecayIn }

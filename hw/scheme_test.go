package hw_test

import (
	"math"
	"testing"

	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
)

// No two of the neuron's parameters are equal, so none can stand in for another.
func TestHeldConstantsFollowTheirOwnParameters(t *testing.T) {
	const dt, tauM, tauEx, tauIn = 0.1, 12, 0.5, 3
	net := simtest.Probe(1, 1, []network.Connection{{Weight: 1, Delay: 1}})
	net.Step, net.Populations[0].Ie = dt, 120
	net.Populations[0].Neuron = network.Neuron{Cm: 200, TauM: tauM, TauSynEx: tauEx, TauSynIn: tauIn, EL: -63, VTh: -51, VReset: -70, TRef: 2}

	for _, c := range []struct {
		chip, set       string
		unit, tolerance float64 // pA in the unit of current; relative
	}{
		{"ideal", "state.scheme=held", 1, 1e-12},
		{"ideal", "state.scheme=held,state.current_unit=nA", 1000, 1e-12},
		{"spinnaker1", "state.constants=host", 1000, 1e-4},
		{"spinnaker1", "state.constants=core", 1000, 1e-3},
	} {
		m := compiled(t, net, c.chip, c.set).Cores[0].Memory("params")
		for name, want := range map[string]float64{
			"decay_v":    math.Exp(-dt / tauM),
			"decay_ex":   math.Exp(-dt / tauEx),
			"decay_in":   math.Exp(-dt / tauIn),
			"gain_ex":    tauEx / dt * (1 - math.Exp(-dt/tauEx)),
			"gain_in":    tauIn / dt * (1 - math.Exp(-dt/tauIn)),
			"resistance": tauM / 200.0 * c.unit,
			"offset":     120 / c.unit,
			"rest":       -63,
			"threshold":  -51,
			"reset":      -70,
			"refractory": 20,
		} {
			if got := m.Value(0, m.Field(name)); math.Abs(got/want-1) > c.tolerance {
				t.Errorf("%s with %s: %s is %v, want %v", c.chip, c.set, name, got, want)
			}
		}
	}
}

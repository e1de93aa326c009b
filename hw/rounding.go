package hw

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/network"
)

// slowestDecays returns the least shares that a voltage and a current lose in a
// step, or NaN if no model has such a time constant.
func slowestDecays(net *network.Network) (voltage, current float64) {
	for _, p := range net.Populations {
		if p.Source {
			continue
		}
		largest, columns := map[string]float64{}, p.Parameters()
		for k, parameter := range p.NeuronModel().Parameters() {
			largest[parameter.Name] = slices.Max(columns[k])
		}
		if largest["g_l"] > 0 {
			largest["tau_m"] = largest["c_m"] / largest["g_l"]
		}
		voltage, current = max(voltage, largest["tau_m"]), max(current, largest["tau_syn_ex"], largest["tau_syn_in"])
	}
	share := func(tau float64) float64 { return -math.Expm1(-net.Step / cmp.Or(tau, math.NaN())) }
	return share(voltage), share(current)
}

// rounding says what the chip's rounding does to a variable that loses a share of
// itself in each step. One unit of its format is so many of the named unit.
func (c *Chip) rounding(variable, unit string, f fixedpoint.Format, size, decay float64) string {
	if f.IsFloat() {
		return fmt.Sprintf("%v keeps too few digits for the change of the %s in one time step.", f, variable)
	}
	step := f.Step() * size
	text := fmt.Sprintf("The %s moves in steps of %.3g %s (%v). ", variable, step, unit, f)
	if math.IsNaN(decay) {
		return text + "What changes it by less in one time step is rounded away."
	}
	switch c.State.Rounding {
	case fixedpoint.Nearest, fixedpoint.Even:
		return text + fmt.Sprintf("Below %.3g %s its decay in one time step rounds to nothing, so it stops decaying there.", step/2/decay, unit)
	case fixedpoint.Stochastic: // each rounding has the variance step²/6, and fades as the variable does
		return text + fmt.Sprintf("Rounding at random adds a noise of about %.3g %s to it.", step/math.Sqrt(12*decay), unit)
	}
	return text + fmt.Sprintf("Each update cuts off half a step on average, which adds up to a bias of about %.3g %s.", step/2/decay, unit)
}

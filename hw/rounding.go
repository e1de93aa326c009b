package hw

import (
	"fmt"
	"math"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/network"
)

// slowestDecays returns the least shares that a voltage and a current lose in a step.
func slowestDecays(net *network.Network) (voltage, current float64) {
	for _, p := range net.Populations {
		if p.Source {
			continue
		}
		for _, cell := range describedCells(p) {
			voltage, current = max(voltage, cell.TauM), max(current, cell.TauSynEx, cell.TauSynIn)
		}
	}
	return -math.Expm1(-net.Step / voltage), -math.Expm1(-net.Step / current)
}

// rounding says what the chip's rounding does to a variable that loses a share of
// itself in each step. One unit of its format is so many of the named unit.
func (c *Chip) rounding(variable, unit string, f fixedpoint.Format, size, decay float64) string {
	if f.IsFloat() {
		return fmt.Sprintf("%v keeps too few digits for the change of the %s in one time step.", f, variable)
	}
	step := f.Step() * size
	text := fmt.Sprintf("The %s moves in steps of %.3g %s (%v). ", variable, step, unit, f)
	switch c.State.Rounding {
	case fixedpoint.Nearest, fixedpoint.Even:
		return text + fmt.Sprintf("Below %.3g %s its decay in one time step rounds to nothing, so it stops decaying there.", step/2/decay, unit)
	case fixedpoint.Stochastic: // each rounding has the variance step²/6, and fades as the variable does
		return text + fmt.Sprintf("Rounding at random adds a noise of about %.3g %s to it.", step/math.Sqrt(12*decay), unit)
	}
	return text + fmt.Sprintf("Each update cuts off half a step on average, which adds up to a bias of about %.3g %s.", step/2/decay, unit)
}

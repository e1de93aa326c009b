package hw

import (
	"fmt"
	"math"
	"strings"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/internal/neurons"
)

// rounding says what the chip's rounding to a format does to a variable.
func (c *Chip) rounding(d neurons.Decay, f fixedpoint.Format) string {
	if f.IsFloat() {
		return fmt.Sprintf("%v keeps too few digits for the change of %s in one time step.", f, d.Name)
	}
	amount := func(steps float64) string {
		return strings.TrimSpace(fmt.Sprintf("%.3g %s", steps*f.Step()*d.Size, d.Unit))
	}
	text := fmt.Sprintf("The variable %s moves in steps of %s (%v). ", d.Name, amount(1), f)
	switch mode := c.State.Rounding; {
	case d.Share == 0:
		return text + "What changes it by less in one time step is rounded away."
	case mode == fixedpoint.Nearest, mode == fixedpoint.Even:
		return text + fmt.Sprintf("Within %s of rest, its decay in one time step rounds to nothing, so it stops decaying there.", amount(0.5/d.Share))
	case mode == fixedpoint.Stochastic: // each rounding has the variance step²/6, and fades as the variable does
		return text + fmt.Sprintf("Rounding at random adds a noise of about %s to it.", amount(1/math.Sqrt(12*d.Share)))
	}
	return text + fmt.Sprintf("Each update cuts off half a step on average, which adds up to a bias of about %s.", amount(0.5/d.Share))
}

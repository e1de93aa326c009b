package hw

import (
	"github.com/spikefit/spikefit/fixedpoint"
)

// weightFraction returns the fraction bits of the weights onto a population,
// given the largest magnitude in the network.
func (c *compiler) weightFraction(pop int, largest float64) (fraction [2]int) {
	ring, bits := c.Chip.Ring, c.Img.Datapath.Entry.Bare
	if bits == 0 {
		const headroom = 8 // of a ring slot over one weight, where entries do not say
		bits = max(ring.Format.Bare-headroom, ring.Format.Bare/2)
	}
	switch {
	case bits == 0 || c.Net.Populations[pop].Source:
		return fraction
	case ring.Scale == WeightScale:
		f := fixedpoint.Fit(bits, false, largest/c.Chip.State.Picoamperes())
		return [2]int{f.Frac, f.Frac}
	}
	if ring.Format.Bare > 0 {
		bits = ring.Format.Bare
	}
	for sign, flows := range inflows(c.Net, pop) {
		if ring.Shift >= 0 {
			fraction[sign] = bits - 1 - ring.Shift
			continue
		}
		fraction[sign] = bits - 1 - loadShift(c.Net, c.Chip, pop, flows)
		if entry := c.Img.Datapath.Entry.Bare; entry > 0 { // which may be narrower than a slot
			fraction[sign] = min(fraction[sign], entry-1-weightShift(c.Chip, flows))
		}
	}
	return fraction
}

package hw

import (
	"cmp"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/internal/inflow"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/network"
)

// ringHeadroom is the bits of a ring slot above one weight, where entries do not say.
const ringHeadroom = 8

// weightBits returns the width that the largest weight fills in fixed point, or 0
// if it stays a float throughout.
func (c *Chip) weightBits() int {
	return cmp.Or(weights.Datapath(c.Weights).Entry.Bare, max(c.Ring.Format.Bare-ringHeadroom, c.Ring.Format.Bare/2))
}

// weightFraction returns the fraction bits of the weights onto a population,
// given the largest magnitude of their kind in the network, and the size of the
// unit in which they are stored.
func (c *Chip) weightFraction(net *network.Network, pop int, largest, unit float64) (fraction [2]int) {
	ring, bits := c.Ring, c.weightBits()
	switch {
	case bits == 0 || net.Populations[pop].Source:
		return fraction
	case ring.Scale == WeightScale:
		f := fixedpoint.Fit(bits, false, largest/unit)
		return [2]int{f.Frac, f.Frac}
	}
	if ring.Format.Bare > 0 {
		bits = ring.Format.Bare
	}
	for sign := range fraction {
		if ring.Shift >= 0 {
			fraction[sign] = bits - 1 - ring.Shift
			continue
		}
		fraction[sign] = bits - 1 - inflow.LoadShift(net, ring, pop, sign, unit)
		if entry := weights.Datapath(c.Weights).Entry.Bare; entry > 0 { // which may be narrower than a slot
			fraction[sign] = min(fraction[sign], entry-1-inflow.WeightShift(net, pop, sign, unit))
		}
	}
	return fraction
}

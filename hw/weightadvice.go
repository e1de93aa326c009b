package hw

import (
	"fmt"
	"math"
	"strings"

	"github.com/spikefit/spikefit/fixedpoint/lut"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/internal/prose"
)

// warnOfWeights names each class of synapses whose weights were zeroed, or whose
// mean weight is far from the network's, with the settings that mend it.
func (c *compiler) warnOfWeights() {
	for i, class := range c.Weights.Classes {
		r, name := class.Record, weights.ProjectionName(c.Net, i/2)
		if r.Zeroed == 0 && !c.Weights.Strays(i) {
			continue
		}
		// No weight is off by more than a step, nor zeroed if it is a step or more.
		mean := r.Wanted / float64(r.Count)
		step := weights.Tolerance * mean
		if r.Zeroed > 0 {
			step = min(step, r.LeastZeroed)
		}
		remedy := c.weightRemedy(c.Net.Projections[i/2].To, i%2, step, c.Weights.Sharing(i))
		if r.Zeroed > 0 {
			c.Warn("%s: %d of %d weights round to zero; %s", name, r.Zeroed, class.Count, remedy)
		}
		unit := c.Net.Populations[c.Net.Projections[i/2].To].NeuronModel().WeightUnit()
		if sign := float64(1 - i%2*2); c.Weights.Strays(i) {
			c.Warn("%s: the mean weight is %s, and is stored as %s (%+.0f%%); %s",
				name, prose.Amount(sign*mean, unit), prose.Amount(sign*r.Stored/float64(r.Count), unit), 100*(r.Stored/r.Wanted-1), remedy)
		}
	}
}

// weightRemedy says what gives the weights of one sign onto a population a step of
// at most the given one, if they share their scale with one as large as largest.
func (c *compiler) weightRemedy(pop, sign int, step, largest float64) string {
	chip := (*Chip)(c.Chip)
	own := *chip
	if own.Weights.Table.Tabled() && own.Weights.Scope == CoreScope { // others' weights shape that table
		own.Weights.Scope = ProjectionScope
	}
	d := &own
	if _, floats := weights.FloatFormat(own.Weights); !floats || own.Ring.Format.Bare > 0 {
		d = c.withFinerStep(d, pop, sign, step)
	}
	if d != nil && weights.Datapath(d.Weights).Coding == Scaled {
		// The scale is rounded up to the entries' step, so each may take half.
		if d = c.withFinerStep(d, pop, sign, step/2); d != nil {
			d = withLinearBits(d, bitsToReach(2*largest/step+1))
		}
	}
	if d != nil && *d == *chip {
		d = withBetterTable(chip)
	}
	if d == nil || *d == *chip {
		return "only floats are fine enough: set weights.table=float32,ring.format=float64"
	}
	return "set " + strings.Join(d.Differences(chip), ",")
}

// driveRemedy is weightRemedy for a Poisson weight, which is stored as an entry.
func (c *compiler) driveRemedy(pop, sign int, step float64) string {
	chip := (*Chip)(c.Chip)
	if d := c.withFinerStep(chip, pop, sign, step); d != nil && *d != *chip {
		return "set " + strings.Join(d.Differences(chip), ",")
	}
	return "only floats are fine enough: set weights.entry=float32,ring.format=float64"
}

func bitsToReach(ratio float64) int { return int(math.Ceil(math.Log2(ratio))) }

// withFinerStep widens the ring, the entries or both until their step is small
// enough. It returns nil if no chip has so many bits.
func (c *compiler) withFinerStep(chip *Chip, pop, sign int, step float64) *Chip {
	stepOf := func(d *Chip) float64 {
		if d.weightBits() == 0 {
			return 0
		}
		unit := c.Img.WeightUnit(pop).Size
		return math.Ldexp(unit, -d.weightFraction(c.Net, pop, c.Weights.Largest(pop), unit)[sign])
	}
	if stepOf(chip) <= step {
		return chip
	}
	more, ring, entry := bitsToReach(stepOf(chip)/step), chip.Ring.Format.Bare, weights.Datapath(chip.Weights).Entry.Bare
	options := [][]string{chip.widenRing(ring + more), chip.widenRing(ring + 2*more)} // a short ring gives its weights half
	for extra := 1; entry > 0 && extra <= more; extra++ {
		wider := set("weights.entry", entry+extra)
		options = append(options, append(chip.widenRing(ring+more), wider...))
		if extra == more && chip.Ring.Scale == WeightScale && ring >= entry+extra+ringHeadroom {
			options = [][]string{wider}
		}
	}
	for _, settings := range options {
		if d, err := chip.With(settings...); err == nil && stepOf(d) <= step {
			return d
		}
	}
	return nil
}

// withLinearBits returns a chip whose linear weights have so many bits at least, or nil.
func withLinearBits(chip *Chip, bits int) *Chip {
	if bits <= weights.FieldBits(chip.Weights) {
		return chip
	}
	d, _ := chip.With(append(set("weights.bits", bits), chip.widenRing(bits)...)...) // nil on an error
	return d
}

// withBetterTable returns a chip whose tables follow each projection more closely, or nil.
func withBetterTable(chip *Chip) *Chip {
	w := chip.Weights
	if !w.Table.Tabled() {
		return nil
	}
	bits := weights.FieldBits(w)
	if w.Table == lut.Moment || bits == 0 {
		bits += 3
	}
	d, _ := chip.With("weights.table=moment", fmt.Sprint("weights.bits=", bits)) // nil on an error
	return d
}

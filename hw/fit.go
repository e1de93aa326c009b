package hw

import (
	"fmt"
	"slices"
)

// A FitError says that a network needs more of a resource than the chip has.
type FitError struct {
	Resource string `json:"resource"` // what ran out, with its unit
	Need     int64  `json:"need"`
	Have     int64  `json:"have"`
	Remedy   string `json:"remedy"` // names the key to change
}

func (e *FitError) Error() string {
	return fmt.Sprintf("the network does not fit: it needs %d %s, and the chip allows %d; %s", e.Need, e.Resource, e.Have, e.Remedy)
}

func (c *compiler) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(c.img.Warnings, warning) {
		c.img.Warnings = append(c.img.Warnings, warning)
	}
}

// misfit records that a value was clipped to its field. Of those with one
// resource, the largest is kept.
func (c *compiler) misfit(e FitError) {
	i := slices.IndexFunc(c.img.Misfits, func(old FitError) bool { return old.Resource == e.Resource })
	switch {
	case i < 0:
		c.img.Misfits = append(c.img.Misfits, e)
	case e.Need > c.img.Misfits[i].Need:
		c.img.Misfits[i] = e
	}
}

func (c *compiler) projectionName(projection int) string {
	p := &c.net.Projections[projection]
	return c.net.Populations[p.From].Name + " -> " + c.net.Populations[p.To].Name
}

// reportLosses lists the projections that suffered, and warns of each.
func (c *compiler) reportLosses() {
	for i, loss := range c.losses {
		loss.Projection = c.projectionName(i)
		loss.Synapses = c.classes[2*i].count + c.classes[2*i+1].count
		c.img.Synapses += loss.Synapses - loss.LostSynapses
		suffered := false
		for _, kind := range []struct {
			count int64
			what  string
		}{
			{loss.LostSynapses, "synapses find no place on the chip"},
			{loss.ZeroedWeights, "weights round to zero; raise weights.bits or weights.entry"},
			{loss.ClippedWeights, "weights are clipped to the largest that can be stored"},
			{loss.ClippedDelays, "delays are clipped to what the chip can do"},
		} {
			if kind.count > 0 {
				c.warn("%s: %d of %d %s", loss.Projection, kind.count, loss.Synapses, kind.what)
				suffered = true
			}
		}
		if loss.ClippedWeights > 0 {
			c.misfit(c.weightMisfit(i))
		}
		if suffered {
			c.img.Losses = append(c.img.Losses, loss)
		}
	}
}

// addLosses adds what one worker counted.
func (c *compiler) addLosses(losses []Loss) {
	for i, loss := range losses {
		sum := &c.losses[i]
		sum.LostSynapses += loss.LostSynapses
		sum.ZeroedWeights += loss.ZeroedWeights
		sum.ClippedWeights += loss.ClippedWeights
		sum.ClippedDelays += loss.ClippedDelays
	}
}

package hw

import (
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/fixedpoint/lut"
	"github.com/spikefit/spikefit/hw/internal/neurons"
	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/network"
)

// A Relief eases one part of a [Departure].
type Relief struct {
	Departure string // its name
	Part      string // as "the step of state.current"
	Mechanism string // how that part changes the dynamics, in a sentence
	// Steps ease it more and more; the last takes it out of play. Each returns
	// settings for a chip, which may have had other reliefs already.
	Steps []func(*Chip) []string
	// Instead marks a relief that is no part of its own, but may do in place of
	// the departure's other reliefs.
	Instead bool
}

// Reliefs returns the ways to ease the chip's departures, apart from its timing,
// whose needs only a run can tell. They compose in this order.
func (c *Chip) Reliefs(net *network.Network) []Relief {
	departures := c.Departures(net)
	all := slices.Concat(c.weightReliefs(), c.precisionReliefs(net), c.rangeReliefs(net), c.otherReliefs())
	return slices.DeleteFunc(all, func(r Relief) bool {
		return len(r.Steps) == 0 || !slices.ContainsFunc(departures, func(d Departure) bool { return d.Name == r.Departure })
	})
}

// ladder returns a step for each amount.
func ladder[T any](settings func(d *Chip, amount T) []string, amounts ...T) (steps []func(*Chip) []string) {
	for _, amount := range amounts {
		steps = append(steps, func(d *Chip) []string { return settings(d, amount) })
	}
	return steps
}

// once returns a single step.
func once(settings ...string) []func(*Chip) []string {
	return []func(*Chip) []string{func(*Chip) []string { return settings }}
}

func set(key string, value any) []string { return []string{fmt.Sprint(key, "=", value)} }

// widenRing returns the setting that gives a ring slot so many bits at least.
func (c *Chip) widenRing(bits int) []string {
	if c.Ring.Format.Bare == 0 {
		return nil
	}
	return set("ring.format", min(max(bits, c.Ring.Format.Bare), 48))
}

func (c *Chip) weightReliefs() []Relief {
	values := Relief{Departure: weightTable, Part: "the few values of a weight"}
	switch w := c.Weights; {
	case w.Table.Tabled():
		values.Mechanism = fmt.Sprintf("A %v table of %d for each %s changes the mean or the spread of the weights, and so of each neuron's input.", w.Table, weights.Entries(w), w.Scope)
		values.Steps = append(ladder(func(_ *Chip, more int) []string {
			return append(set("weights.table", lut.Moment), set("weights.bits", weights.FieldBits(w)+more)...)
		}, 0, 1, 2, 4), once("weights.table=linear", "weights.bits=12")...)
	case w.Table == lut.Linear:
		values.Mechanism = fmt.Sprintf("Weights of %d bits are multiples of one step, which the largest sets, so the small ones are far off.", weights.FieldBits(w))
		values.Steps = ladder(func(d *Chip, more int) []string {
			bits := min(weights.FieldBits(w)+more, 32)
			return append(set("weights.bits", bits), d.widenRing(bits)...)
		}, 1, 2, 4, 8, moreBits)
	case w.Bits < 32:
		values.Mechanism, values.Steps = fmt.Sprintf("%v keeps too few digits of a weight.", w.Table), once("weights.table=float32")
	}
	step := Relief{
		Departure: weightTable, Part: "the step of stored weights",
		Mechanism: "Table entries and ring buffers count in one step, to which every weight is rounded, that of the Poisson input too.",
	}
	if c.ringRounds() {
		step.Departure = ringPrecision
	}
	if c.weightBits() > 0 {
		step.Steps = ladder(func(d *Chip, more int) []string {
			settings := d.widenRing(d.Ring.Format.Bare + more)
			if entry := d.Weights.Entry.Bare; entry > 0 {
				settings = append(settings, set("weights.entry", min(entry+more, 32))...)
			}
			return settings
		}, 2, 4, 8, 12, 16, 24)
	}
	return []Relief{step, values} // a linear table has no entries, so it eases their step too
}

func (c *Chip) precisionReliefs(net *network.Network) []Relief {
	voltage, current := placeState(net, c.State)
	finer := func(key string, n Number) []func(*Chip) []string {
		if number.IsFloat(n) && n.Format.Width() >= 32 {
			return nil
		}
		if number.IsFloat(n) {
			return once(key + "=float32")
		}
		return ladder(func(_ *Chip, more int) []string { return set(key, extended(n, 0, more)) }, 1, 2, 3, 4, 6, 8, moreBits)
	}
	plan, err := neurons.NewPlan(net, c.State)
	if err != nil {
		return nil // compiling the chip says why
	}
	var reliefs []Relief
	for i, like := range []string{program.LikeVoltage, program.LikeCurrent} {
		if d := plan.SlowestDecay(like); d.Name != "" {
			placed, given := [2]Number{voltage, current}[i], [2]Number{c.State.Voltage, c.State.Current}[i]
			reliefs = append(reliefs, Relief{statePrecision, "the step of state." + like, c.rounding(d, placed.Format), finer("state."+like, given), false})
		}
	}
	if bits := c.State.CoefficientBits; !number.IsFloat(voltage) && !number.IsFloat(current) && bits < 30 {
		reliefs = append(reliefs, Relief{
			Departure: statePrecision, Part: "state.coefficient_bits",
			Mechanism: fmt.Sprintf("Factors of decay with %d fraction bits stand for other time constants than the network's.", bits),
			Steps:     ladder(func(_ *Chip, more int) []string { return set("state.coefficient_bits", min(bits+more, 30)) }, 2, 4, 8, 30),
		})
	}
	if c.hasOwnFormats(net) {
		reliefs = append(reliefs, Relief{
			Departure: statePrecision, Part: "the step of the formats in the model or scheme",
			Mechanism: "A value is rounded to a format that the neuron's file gives it.",
			Steps: ladder(func(_ *Chip, more int) []string {
				return set("state.extra_fraction_bits", c.State.ExtraFractionBits+more)
			}, 1, 2, 3, 4, 6, 8, moreBits),
		})
	}
	if c.State.Rounding != fixedpoint.Stochastic {
		reliefs = append(reliefs, Relief{Departure: statePrecision, Part: "state.rounding", Steps: once("state.rounding=stochastic"), Instead: true})
	}
	return reliefs
}

func (c *Chip) rangeReliefs(net *network.Network) []Relief {
	var reliefs []Relief
	for i, name := range []string{"voltage", "current"} {
		placed := func(d *Chip) Number {
			voltage, current := placeState(net, d.State)
			return [2]Number{voltage, current}[i]
		}
		if !number.IsFloat(placed(c)) {
			reliefs = append(reliefs, Relief{
				Departure: saturation, Part: "the range of state." + name,
				Mechanism: fmt.Sprintf("The %s leaves the range of %v, and has to %v.", name, placed(c), c.State.Overflow),
				Steps:     ladder(func(d *Chip, more int) []string { return set("state."+name, extended(placed(d), more, 0)) }, 1, 2, 4, 8),
			})
		}
	}
	if c.hasOwnFormats(net) {
		reliefs = append(reliefs, Relief{
			Departure: saturation, Part: "the range of the formats in the model or scheme",
			Mechanism: "A value leaves the range of a format that the neuron's file gives it.",
			Steps: ladder(func(_ *Chip, more int) []string {
				return set("state.extra_integer_bits", c.State.ExtraIntegerBits+more)
			}, 1, 2, 4, 8),
		})
	}
	if c.Ring.Format.Bare == 0 {
		return reliefs
	}
	return append(reliefs, Relief{
		Departure: saturation, Part: "the range of the ring buffers",
		Mechanism: "The weights that arrive in one step add up to more than a slot of the ring buffer holds.",
		Steps: ladder(func(d *Chip, more int) []string {
			settings := d.widenRing(d.Ring.Format.Bare + more)
			if d.Ring.Shift >= 0 {
				return append(settings, set("ring.shift", d.Ring.Shift+more)...)
			} else if d.Ring.Scale == LoadScale {
				return append(settings, set("ring.rate", max(d.Ring.Rate, 1)*float64(int(1)<<more))...)
			}
			return settings
		}, 1, 2, 4, 8),
	})
}

func (c *Chip) otherReliefs() []Relief {
	reliefs := []Relief{
		{integrationScheme, "state.scheme", "The chip's update of a neuron is not the model's own.", once("state.scheme=" + ExactScheme), false},
		{synapseLoss, "the rows of the crossbar", "Synapses for which no row is left are lost.", once("crossbar.rows=0", "crossbar.chain=0"), false},
	}
	if c.Synapses.DelayBits > 0 {
		reliefs = append(reliefs, Relief{delays, "synapses.delay_bits", "Delays that are too long for their field are cut short.",
			ladder(func(_ *Chip, more int) []string {
				return set("synapses.delay_bits", min(c.Synapses.DelayBits+more, 16))
			}, 1, 2, 4, 8), false})
	}
	if c.Crossbar.Delay+c.Crossbar.HopDelay+c.Crossbar.DelaySpread > 0 {
		reliefs = append(reliefs, Relief{delays, "the delay of the routes", "Every synapse has the delay of its route, and not the network's.",
			once("crossbar.delay=0", "crossbar.hop_delay=0", "crossbar.delay_spread=0"), false})
	}
	for _, s := range config.Differences(c.Mismatch, MismatchSpec{}) {
		key := "mismatch." + s.Key
		var size float64
		_, _ = fmt.Sscan(s.Value, &size) // it was printed from a number
		reliefs = append(reliefs, Relief{mismatch, key, fmt.Sprintf("The circuits stray by %s=%s from what the network asks of them.", key, s.Value),
			ladder(func(_ *Chip, share float64) []string { return set(key, size*share) }, 0.5, 0.25, 0.125, 0), false})
	}
	return reliefs
}

package hw

import (
	"context"
	"slices"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/fixedpoint/lut"
	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/hw/internal/neurons"
	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/network"
)

// A Departure is one way in which a chip differs from the golden model.
type Departure struct {
	Name string
	Chip *Chip // has this limit of the original, and none of its others
}

// The names of departures that have reliefs.
const (
	weightTable       = "weight table"
	ringPrecision     = "ring precision"
	statePrecision    = "state precision"
	integrationScheme = "integration scheme"
	delays            = "delays"
	saturation        = "saturation"
	synapseLoss       = "synapse loss"
	mismatch          = "mismatch"
)

// Departures returns, for each limit that c has, a chip with that limit alone.
// The network places the binary points of bare widths.
func (c *Chip) Departures(net *network.Network) []Departure {
	var departures []Departure
	for _, limit := range []struct {
		name   string
		impose func(d *Chip, net *network.Network)
	}{
		{weightTable, c.imposeWeights},
		{ringPrecision, c.imposeRingStep},
		{statePrecision, c.imposePrecision},
		{integrationScheme, c.imposeScheme},
		{delays, c.imposeDelays},
		{saturation, c.imposeRanges},
		{synapseLoss, c.imposeLoss},
		{mismatch, func(d *Chip, _ *network.Network) { d.Mismatch = c.Mismatch }},
		{"timing", c.imposeTiming},
	} {
		d := c.unlimited()
		if limit.impose(d, net); *d != *c.unlimited() {
			d.Name = c.Name + ": " + limit.name
			departures = append(departures, Departure{limit.name, d})
		}
	}
	return departures
}

// unlimited returns a chip that computes as the golden model does.
func (c *Chip) unlimited() *Chip {
	double := Number{Format: fixedpoint.Format{Kind: fixedpoint.Float64}}
	d := &Chip{
		Clock: c.Clock, Slowdown: c.Slowdown, State: c.State, Ring: c.Ring,
		Core:     CoreSpec{Kind: RowCore, Neurons: c.Core.Neurons},
		Weights:  WeightSpec{Bits: 64, Table: lut.Float64, Scope: c.Weights.Scope, Assignment: c.Weights.Assignment, Entry: double},
		Synapses: SynapseSpec{Layout: IndexedRows, Align: 1},
		Fabric:   FabricSpec{Kind: BusFabric},
	}
	d.Ring.Format, d.State.Voltage, d.State.Current = double, double, double
	d.State.Scheme, d.State.Constants = ExactScheme, HostConstants
	return d
}

// imposeCore gives d what the core of c has of one limit.
func (c *Chip) imposeCore(limit mapping.Limit, d *Chip) {
	if kind, err := c.kind(); err == nil {
		kind.Impose(limit, d.view(), c.view())
	} else {
		d.Core.Kind = c.Core.Kind // so that d is refused as c is
	}
}

// imposeWeights keeps the rows and cores too, since they may share the tables.
func (c *Chip) imposeWeights(d *Chip, _ *network.Network) {
	if d.Weights != c.Weights {
		d.Weights = c.Weights
		c.imposeCore(mapping.Structure, d)
	}
}

// ringRounds reports whether weights are stored as floats and summed in fixed
// point, so that they meet a step that no table of theirs has.
func (c *Chip) ringRounds() bool {
	_, floats := weights.FloatFormat(c.Weights)
	return c.Ring.Format.Bare > 0 && (floats || number.IsFloat(c.Weights.Entry))
}

// imposeRingStep keeps the step of the ring, and not its range. With the load
// scale the two cannot be parted.
func (c *Chip) imposeRingStep(d *Chip, _ *network.Network) {
	if !c.ringRounds() {
		return
	}
	if d.Ring.Format = c.Ring.Format; c.Ring.Scale == WeightScale {
		d.Ring.Format, d.Weights.Entry = Number{Bare: 48}, Number{Bare: min(c.weightBits(), 32)}
	}
}

func (c *Chip) imposeScheme(d *Chip, _ *network.Network) {
	if c.State.Scheme != ExactScheme {
		d.State.Scheme, d.State.Constants = c.State.Scheme, c.State.Constants
	}
}

func (c *Chip) imposeLoss(d *Chip, _ *network.Network) { c.imposeCore(mapping.Loss, d) }

func (c *Chip) imposeDelays(d *Chip, _ *network.Network) {
	c.imposeCore(mapping.Delays, d)
	if c.Synapses.DelayBits > 0 {
		d.Synapses.DelayBits, d.Synapses.DelayStages = c.Synapses.DelayBits, c.Synapses.DelayStages
	}
}

// moreBits is how far a format is extended to take one of its ends out of play.
const moreBits = 12

// extended returns a fixed-point format with more integer and fraction bits, as
// far as they fit a word. A bare width can only gain fraction bits.
func extended(n Number, integer, fraction int) Number {
	if n.Bare > 0 {
		n.Bare = min(n.Bare+fraction, 63)
	} else if f := &n.Format; !f.IsFloat() {
		room := max(63-f.Width(), 0)
		f.Int, f.Frac = f.Int+min(integer, room), f.Frac+min(fraction, room)
	}
	return n
}

// placeState returns the formats of voltages and currents for a network. If a
// bare width cannot be placed, compiling the chip says why.
func placeState(net *network.Network, s StateSpec) (voltage, current Number) {
	if plan, err := neurons.NewPlan(net, s); err == nil {
		voltage.Format, current.Format, err = plan.Formats(context.Background(), 0, false)
		if err == nil {
			return voltage, current
		}
	}
	return s.Voltage, s.Current
}

// imposePrecision keeps the steps of the state's formats, but not their ranges.
func (c *Chip) imposePrecision(d *Chip, net *network.Network) {
	voltage, current := placeState(net, c.State)
	d.State.Voltage, d.State.Current = extended(voltage, moreBits, 0), extended(current, moreBits, 0)
	c.imposeOwnFormats(d, net, &d.State.ExtraIntegerBits)
}

// hasOwnFormats reports whether the chip rounds anything to a format that a model
// or a scheme file gives.
func (c *Chip) hasOwnFormats(net *network.Network) bool {
	plan, err := neurons.NewPlan(net, c.State)
	return err == nil && c.State.Voltage != c.unlimited().State.Voltage && plan.HasOwnFormats()
}

// imposeOwnFormats keeps such formats, with one of their ends extended. Those of a
// scheme come with its lines.
func (c *Chip) imposeOwnFormats(d *Chip, net *network.Network, extra *int) {
	if c.hasOwnFormats(net) {
		if *extra = min(*extra+moreBits, 62); neurons.IsSchemeText(c.State.Scheme) {
			c.imposeScheme(d, net)
		}
	}
}

// imposeRanges keeps the ranges of the state and the ring, but not their steps.
func (c *Chip) imposeRanges(d *Chip, net *network.Network) {
	voltage, current := placeState(net, c.State)
	if !number.IsFloat(voltage) {
		d.State.Voltage, d.State.CoefficientBits = extended(voltage, 0, moreBits), 30
	}
	if !number.IsFloat(current) {
		d.State.Current = extended(current, 0, moreBits)
	}
	c.imposeOwnFormats(d, net, &d.State.ExtraFractionBits)
	if ring := c.Ring.Format.Bare; ring > 0 {
		entry := weights.Datapath(c.Weights).Entry.Bare
		if c.Ring.Scale == WeightScale {
			entry = min(c.weightBits(), 32)
		}
		finer := min(moreBits, 48-ring, 32-entry)
		if d.Ring.Format.Bare, d.Ring.Format.Format = ring+finer, (fixedpoint.Format{}); entry > 0 {
			d.Weights.Entry = Number{Bare: entry + finer}
		}
	}
}

// imposeTiming keeps all that decides when a spike is served. Where the width of
// a row does, the weights have to come along.
func (c *Chip) imposeTiming(d *Chip, net *network.Network) {
	if c.Cycles == (CycleSpec{}) && c.Core.Queue == 0 && c.Chips.Bandwidth == 0 && c.Fabric == d.Fabric {
		return
	}
	c.imposeCore(mapping.Structure, d)
	d.Core, d.Cycles, d.Chips, d.Fabric, d.Synapses = c.Core, c.Cycles, c.Chips, c.Fabric, c.Synapses
	d.Core.Memory, d.Chips.Limit, d.Fabric.Entries = 0, 0, 0
	if c.Core.Multipliers > 0 && c.Cycles.Neuron > 0 && neurons.IsSchemeText(c.State.Scheme) {
		c.imposeSchemeCycles(d, net)
	}
	if c.Cycles.Word > 0 || c.Chips.Bandwidth > 0 {
		d.Weights = c.Weights
	}
	if c.Synapses.DelayStages == 0 {
		d.Synapses.DelayBits = 0
	} else {
		d.Synapses.DelayStages = 63
	}
}

// imposeSchemeCycles has the model's own lines take the cycles of the scheme's. If
// populations differ in those, no key can say so, and the scheme has to come along.
func (c *Chip) imposeSchemeCycles(d *Chip, net *network.Network) {
	if cycles := c.neuronCycles(net); len(cycles) == 1 {
		d.Core.Multipliers, d.Cycles.Neuron = 0, cycles[0]
	} else {
		c.imposeScheme(d, net)
	}
}

// neuronCycles returns the different costs that a network's neurons have on the
// chip, and none if it does not fit.
func (c *Chip) neuronCycles(net *network.Network) (cycles []int) {
	inst, err := net.Instance(0)
	if err != nil {
		return nil
	}
	img, err := Plan(context.Background(), inst, c, Options{})
	if err != nil {
		return nil
	}
	for _, core := range img.NeuronCores() {
		if n := img.NeuronCycles(core.Population); !slices.Contains(cycles, n) {
			cycles = append(cycles, n)
		}
	}
	return cycles
}

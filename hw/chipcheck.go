package hw

import (
	"cmp"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/internal/keys"
	"github.com/spikefit/spikefit/hw/internal/neurons"
	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/hw/internal/rows"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/neuron"
)

// Limits of a chip description, far above real use.
const (
	maxTableBits = 20
	maxCost      = 1 << 24
)

// Validate reports the first key whose value is out of range or contradicts
// another.
func (c *Chip) Validate() error {
	return cmp.Or(
		keys.Within("clock", c.Clock, 1, 1e12),
		keys.Within("slowdown", c.Slowdown, 1e-9, 1e9),
		validateCore(c.Core),
		validateWeights(c.Weights),
		validateSynapses(c.Synapses),
		validateRing(c.Ring),
		validateState(c.State),
		validateCycles(c.Cycles),
		validateChips(c.Chips),
		validateFabric(c.Fabric),
		validateMismatch(c.Mismatch, c.State),
		c.validateKind(),
		c.validateTogether(),
	)
}

func validateCore(s CoreSpec) error {
	return cmp.Or(
		keys.OneOf("core.kind", s.Kind, coreKindNames()...),
		keys.Within("core.neurons", s.Neurons, 1, 1<<16),
		keys.Within("core.queue", s.Queue, 0, 1<<24),
		keys.Within("core.memory", s.Memory, 0, 1<<50),
		keys.Within("core.multipliers", s.Multipliers, 0, 1<<10),
		keys.Within("core.synapse_cores", s.SynapseCores, 0, 64),
	)
}

func validateWeights(w WeightSpec) error {
	err := cmp.Or(
		keys.OneOf("weights.scope", w.Scope, ProjectionScope, CoreScope, RowScope),
		keys.OneOf("weights.assignment", w.Assignment, NearestAssignment, StochasticAssignment),
		keys.Within("weights.bins", w.Bins, 0, 1<<maxTableBits),
		keys.Require(number.IsFloat(w.Entry) || w.Entry.Bare >= 1 && w.Entry.Bare <= 32,
			"weights.entry", "%v is not supported; use a width of 1 to 32 bits or a float format", w.Entry),
	)
	if err != nil {
		return err
	}
	if format, ok := weights.FloatFormat(w); ok {
		return keys.Require(w.Bins == 0 && w.Bits == format.Width(), "weights.table",
			"%v weights take %d bits and no bins; for a table, set weights.table to moment", w.Table, format.Width())
	}
	if w.Table.Tabled() {
		return keys.Require(w.Bins > 0 || w.Bits >= 0 && w.Bits <= maxTableBits, "weights.bits",
			"%d is out of range for a %v table; use 0 to %d", w.Bits, w.Table, maxTableBits)
	}
	return keys.Require(weights.FieldBits(w) >= 1 && weights.FieldBits(w) <= 32, "weights.bits",
		"linear weights take 1 to 32 bits; for one shared value, set weights.table to moment")
}

func validateSynapses(s SynapseSpec) error {
	return cmp.Or(
		keys.OneOf("synapses.layout", s.Layout, IndexedRows, PaddedRows),
		keys.Within("synapses.delay_bits", s.DelayBits, 0, 16),
		keys.Within("synapses.delay_stages", s.DelayStages, 0, 63),
		keys.Within("synapses.align", s.Align, 1, 64),
		keys.Within("synapses.header", s.Header, 0, 16),
		keys.Within("synapses.row_length", s.RowLength, 0, rows.MaxLength),
		keys.Require(s.Layout != PaddedRows || s.Header > 0, "synapses.header", "a padded row needs a word for its length; use 1 or more"),
	)
}

func validateRing(r RingSpec) error {
	return cmp.Or(
		keys.Require(r.Format.Bare >= 1 && r.Format.Bare <= 48 || r.Format.Bare == 0 && r.Format.Format.Kind == fixedpoint.Float64,
			"ring.format", "%v is not supported; use a width of 1 to 48 bits, or float64", r.Format),
		keys.OneOf("ring.scale", r.Scale, WeightScale, LoadScale),
		keys.Within("ring.shift", r.Shift, -1, 32),
		keys.Within("ring.rate", r.Rate, 0, 1e6),
		keys.Within("ring.sigma", r.Sigma, 0, 1000),
		keys.Require(r.Shift < 0 || r.Scale == LoadScale, "ring.shift", "a shift needs ring.scale: load; set that, or leave the shift at -1"),
	)
}

func validateState(s StateSpec) error {
	return cmp.Or(
		keys.Require(number.IsFloat(s.Voltage) || s.Voltage.Bare >= 2 || s.Voltage.Format.Signed,
			"state.voltage", "%v cannot go below zero; use a signed format or a width of 2 or more", s.Voltage),
		keys.Require(number.IsFloat(s.Current) || s.Current.Bare < 64 && (s.Current.Bare > 0 || s.Current.Format.Signed || s.Current.Format.Width() < 64),
			"state.current", "a current has at most 63 bits beside its sign; use 63 or a signed format"),
		keys.OneOf("state.current_unit", s.CurrentUnit, "pA", "nA"),
		validateScheme(s.Scheme),
		keys.OneOf("state.constants", s.Constants, HostConstants, CoreConstants),
		keys.Within("state.extra_integer_bits", s.ExtraIntegerBits, 0, 62),
		keys.Within("state.extra_fraction_bits", s.ExtraFractionBits, 0, 62),
		keys.Within("state.coefficient_bits", s.CoefficientBits, 1, 30),
	)
}

func validateCycles(s CycleSpec) error {
	cost := func(key string, value int) error { return keys.Within("cycles."+key, value, 0, maxCost) }
	return cmp.Or(
		cost("step", s.Step), cost("neuron", s.Neuron), cost("poisson", s.Poisson),
		cost("fetch", s.Fetch), cost("word", s.Word), cost("row", s.Row), cost("synapse", s.Synapse),
		cost("transfer", s.Transfer), cost("gather", s.Gather), cost("resend", s.Resend),
	)
}

func validateChips(s ChipsSpec) error {
	return cmp.Or(
		keys.Within("chips.cores", s.Cores, 0, 1<<12),
		keys.Within("chips.limit", s.Limit, 0, 1<<24),
		keys.Within("chips.memory", s.Memory, 0, 1<<50),
		keys.Require(s.Bandwidth == 0 || s.Bandwidth >= 1e3 && s.Bandwidth <= 1e18,
			"chips.bandwidth", "%v bytes per second is out of range; use 1e3 to 1e18, or 0 for no limit", s.Bandwidth),
	)
}

func validateFabric(s FabricSpec) error {
	return cmp.Or(
		keys.OneOf("fabric.kind", s.Kind, BusFabric, TorusFabric, EventFabric),
		keys.Within("fabric.interval", s.Interval, 0, maxCost),
		keys.Within("fabric.latency", s.Latency, 0, maxCost),
		keys.Within("fabric.entries", s.Entries, 0, 1<<30),
		keys.Within("fabric.wait", s.Wait, 0, maxCost),
		keys.Within("fabric.reinject", s.Reinject, 0, maxCost),
	)
}

// validateTogether finds keys of different sections that contradict each other.
func (c *Chip) validateTogether() error {
	together := 1 + c.Core.SynapseCores + ints.OneIf(c.Core.PoissonCore) + ints.OneIf(c.Synapses.DelayStages > 0)
	return cmp.Or(
		keys.Require(number.IsFloat(c.Ring.Format) || c.Weights.Entry.Bare <= c.Ring.Format.Bare, "ring.format",
			"a slot of %v bits cannot hold a weights.entry of %v; widen the one or narrow the other", c.Ring.Format, c.Weights.Entry),
		keys.Require(number.IsFloat(c.Ring.Format) || weights.Datapath(c.Weights).Entry.Bare <= c.Ring.Format.Bare, "ring.format",
			"a slot of %v bits cannot hold a weight of %d; widen it or lower weights.bits", c.Ring.Format, c.Weights.Bits),
		keys.Require(c.Chips.Cores == 0 || c.Chips.Cores >= together, "chips.cores",
			"a neuron core and the cores that serve it share a chip; use %d or more", together),
		keys.Require(c.Fabric.Kind != TorusFabric || c.Chips.Cores > 0, "chips.cores",
			"a torus joins chips; say how many cores each has"),
	)
}

func validateScheme(scheme string) error {
	if !neurons.IsSchemeText(scheme) {
		return keys.OneOf("state.scheme", scheme, neuron.Schemes()...)
	}
	_, err := neurons.Scheme(scheme)
	return keys.Require(err == nil, "state.scheme", "%v", err)
}

package hw

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/fixedpoint"
)

// A keyError is a fault in the value of one chip key.
type keyError struct{ key, problem string }

func (e *keyError) Error() string { return e.key + ": " + e.problem }

func badKey(key, format string, args ...any) error {
	return &keyError{key, fmt.Sprintf(format, args...)}
}

// require returns a keyError unless ok.
func require(ok bool, key, format string, args ...any) error {
	if ok {
		return nil
	}
	return badKey(key, format, args...)
}

func oneOf(key, value string, choices ...string) error {
	return require(slices.Contains(choices, value), key, "%q is not known; use %s", value, strings.Join(choices, " or "))
}

func within[T int | int64 | float64](key string, value, low, high T) error {
	return require(value >= low && value <= high, key, "%v is out of range; use %v to %v", value, low, high)
}

// Limits of a chip description, far above real use.
const (
	maxTableBits = 20
	maxCost      = 1 << 24
	maxDelay     = 1<<16 - 1
)

// Validate reports the first key whose value is out of range or contradicts
// another.
func (c *Chip) Validate() error {
	return cmp.Or(
		within("clock", c.Clock, 1, 1e12),
		within("slowdown", c.Slowdown, 1e-9, 1e9),
		c.Core.validate(),
		c.Weights.validate(),
		c.Synapses.validate(),
		c.Ring.validate(),
		c.State.validate(),
		c.Cycles.validate(),
		c.Chips.validate(),
		c.Fabric.validate(),
		c.Mismatch.validate(c.State),
		c.validateCrossbar(),
		c.validateTogether(),
	)
}

func (s CoreSpec) validate() error {
	return cmp.Or(
		oneOf("core.kind", s.Kind, RowCore, CrossbarCore),
		within("core.neurons", s.Neurons, 1, 1<<16),
		within("core.queue", s.Queue, 0, 1<<24),
		within("core.memory", s.Memory, 0, 1<<50),
		within("core.synapse_cores", s.SynapseCores, 0, 64),
	)
}

func (w WeightSpec) validate() error {
	err := cmp.Or(
		oneOf("weights.scope", w.Scope, ProjectionScope, CoreScope, RowScope),
		oneOf("weights.assignment", w.Assignment, NearestAssignment, StochasticAssignment),
		within("weights.bins", w.Bins, 0, 1<<maxTableBits),
		require(w.Entry.isFloat() || w.Entry.Bare >= 1 && w.Entry.Bare <= 32,
			"weights.entry", "%v is not supported; use a width of 1 to 32 bits or a float format", w.Entry),
	)
	if err != nil {
		return err
	}
	if format, ok := w.floatFormat(); ok {
		return require(w.Bins == 0 && w.Bits == format.Width(), "weights.table",
			"%v weights take %d bits and no bins; for a table, set weights.table to moment", w.Table, format.Width())
	}
	if w.Table.Tabled() {
		return require(w.Bins > 0 || w.Bits >= 0 && w.Bits <= maxTableBits, "weights.bits",
			"%d is out of range for a %v table; use 0 to %d", w.Bits, w.Table, maxTableBits)
	}
	return require(w.fieldBits() >= 1 && w.fieldBits() <= 32, "weights.bits",
		"linear weights take 1 to 32 bits; for one shared value, set weights.table to moment")
}

func (s SynapseSpec) validate() error {
	return cmp.Or(
		oneOf("synapses.layout", s.Layout, IndexedRows, PaddedRows),
		within("synapses.delay_bits", s.DelayBits, 0, 16),
		within("synapses.delay_stages", s.DelayStages, 0, 63),
		within("synapses.align", s.Align, 1, 64),
		within("synapses.header", s.Header, 0, 16),
		within("synapses.row_length", s.RowLength, 0, maxRow),
		require(s.Layout != PaddedRows || s.Header > 0, "synapses.header", "a padded row needs a word for its length; use 1 or more"),
	)
}

func (r RingSpec) validate() error {
	return cmp.Or(
		require(r.Format.Bare >= 1 && r.Format.Bare <= 48 || r.Format.Bare == 0 && r.Format.Format.Kind == fixedpoint.Float64,
			"ring.format", "%v is not supported; use a width of 1 to 48 bits, or float64", r.Format),
		oneOf("ring.scale", r.Scale, WeightScale, LoadScale),
		within("ring.shift", r.Shift, -1, 32),
		within("ring.rate", r.Rate, 0, 1e6),
		within("ring.sigma", r.Sigma, 0, 1000),
		require(r.Shift < 0 || r.Scale == LoadScale, "ring.shift", "a shift needs ring.scale: load; set that, or leave the shift at -1"),
	)
}

func (s StateSpec) validate() error {
	return cmp.Or(
		require(s.Voltage.isFloat() || s.Voltage.Bare >= 2 || s.Voltage.Format.Signed,
			"state.voltage", "%v cannot go below zero; use a signed format or a width of 2 or more", s.Voltage),
		require(s.Current.isFloat() || s.Current.Bare < 64 && (s.Current.Bare > 0 || s.Current.Format.Signed || s.Current.Format.Width() < 64),
			"state.current", "a current has at most 63 bits beside its sign; use 63 or a signed format"),
		oneOf("state.current_unit", s.CurrentUnit, "pA", "nA"),
		oneOf("state.scheme", s.Scheme, ExactScheme, HeldScheme),
		oneOf("state.constants", s.Constants, HostConstants, CoreConstants),
		within("state.coefficient_bits", s.CoefficientBits, 1, 30),
	)
}

func (s CycleSpec) validate() error {
	cost := func(key string, value int) error { return within("cycles."+key, value, 0, maxCost) }
	return cmp.Or(
		cost("step", s.Step), cost("neuron", s.Neuron), cost("poisson", s.Poisson),
		cost("fetch", s.Fetch), cost("word", s.Word), cost("row", s.Row), cost("synapse", s.Synapse),
		cost("transfer", s.Transfer), cost("gather", s.Gather), cost("resend", s.Resend),
	)
}

func (s ChipsSpec) validate() error {
	return cmp.Or(
		within("chips.cores", s.Cores, 0, 1<<12),
		within("chips.limit", s.Limit, 0, 1<<24),
		within("chips.memory", s.Memory, 0, 1<<50),
		require(s.Bandwidth == 0 || s.Bandwidth >= 1e3 && s.Bandwidth <= 1e18,
			"chips.bandwidth", "%v bytes per second is out of range; use 1e3 to 1e18, or 0 for no limit", s.Bandwidth),
	)
}

func (s FabricSpec) validate() error {
	return cmp.Or(
		oneOf("fabric.kind", s.Kind, BusFabric, TorusFabric, EventFabric),
		within("fabric.interval", s.Interval, 0, maxCost),
		within("fabric.latency", s.Latency, 0, maxCost),
		within("fabric.entries", s.Entries, 0, 1<<30),
		within("fabric.wait", s.Wait, 0, maxCost),
		within("fabric.reinject", s.Reinject, 0, maxCost),
	)
}

// validateTogether finds keys of different sections that contradict each other.
func (c *Chip) validateTogether() error {
	together := 1 + c.Core.SynapseCores + count(c.Core.PoissonCore) + count(c.Synapses.DelayStages > 0)
	return cmp.Or(
		require(c.Ring.Format.isFloat() || c.Weights.Entry.Bare <= c.Ring.Format.Bare, "ring.format",
			"a slot of %v bits cannot hold a weights.entry of %v; widen the one or narrow the other", c.Ring.Format, c.Weights.Entry),
		require(c.Ring.Format.isFloat() || c.Weights.datapath().Entry.Bare <= c.Ring.Format.Bare, "ring.format",
			"a slot of %v bits cannot hold a weight of %d; widen it or lower weights.bits", c.Ring.Format, c.Weights.Bits),
		require(c.Chips.Cores == 0 || c.Chips.Cores >= together, "chips.cores",
			"a neuron core and the cores that serve it share a chip; use %d or more", together),
		require(c.Fabric.Kind != TorusFabric || c.Chips.Cores > 0, "chips.cores",
			"a torus joins chips; say how many cores each has"),
	)
}

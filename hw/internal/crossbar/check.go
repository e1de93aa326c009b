package crossbar

import (
	"cmp"

	"github.com/spikefit/spikefit/hw/internal/keys"
	"github.com/spikefit/spikefit/hw/internal/view"
	"github.com/spikefit/spikefit/hw/spec"
	"github.com/spikefit/spikefit/internal/ints"
)

// Check implements [mapping.Kind].
func (Kind) Check(c *view.Chip) error {
	s := section(c.Crossbar)
	if err := s.validate(); err != nil {
		return err
	}
	lacks := func(ok bool, key, value string) error {
		return keys.Require(ok, key, "only the row core has this; with a crossbar use %s", value)
	}
	return cmp.Or(
		keys.Require(s.circuits() <= c.Core.Neurons, "crossbar.circuits",
			"a core has only %d circuits; join fewer, or raise core.neurons", c.Core.Neurons),
		keys.Require(s.circuits()%s.parts() == 0, "crossbar.circuits",
			"%d circuits do not divide into %d crossbar.parts; use a multiple of that", s.circuits(), s.parts()),
		keys.Require(s.Rows == 0 || s.drivers() > 0, "crossbar.rows",
			"too few to give each lane a driver; use %d or more", ints.CeilDiv(s.lanes()*s.driverRows(), s.parts())),
		keys.Require(s.routed() || s.HopDelay == 0 && s.DelaySpread == 0, "crossbar.delay",
			"with 0 each synapse stores its delay; set crossbar.hop_delay and crossbar.delay_spread to 0 too"),
		keys.Require(!s.routed() || c.Synapses.DelayBits == 0, "synapses.delay_bits",
			"the route sets the delay; use 0, or set crossbar.delay to 0"),
		keys.Require(s.HopDelay == 0 || c.Chips.Memory == 0, "chips.memory",
			"routes need a fixed number of cores on each chip; use 0, or set crossbar.hop_delay to 0"),
		lacks(c.Synapses.Layout == spec.IndexedRows, "synapses.layout", spec.IndexedRows),
		lacks(c.Synapses.DelayStages == 0, "synapses.delay_stages", "0"),
		lacks(c.Synapses.RowLength == 0, "synapses.row_length", "0"),
		lacks(c.Core.SynapseCores == 0, "core.synapse_cores", "0"),
		lacks(!c.Core.PoissonCore, "core.poisson_core", "false"),
		lacks(c.Cycles.Word == 0, "cycles.word", "0"),
		lacks(!c.Cycles.Overlap, "cycles.overlap", "false"),
		lacks(c.Chips.Bandwidth == 0, "chips.bandwidth", "0"),
		lacks(c.Fabric.Kind != spec.TorusFabric, "fabric.kind", spec.BusFabric+" or "+spec.EventFabric),
		keys.Require(c.Fabric.Kind != spec.EventFabric || c.Cycles == spec.Cycles{} && c.Fabric.Latency == 0, "fabric.kind",
			"event buses feed circuits that need no time; use bus, or set fabric.latency and all the cycles to 0"),
	)
}

// CheckAbsent implements [mapping.Kind].
func (Kind) CheckAbsent(c *view.Chip) error {
	return keys.Require(c.Crossbar == spec.Crossbar{} && c.Fabric.Kind != spec.EventFabric, "core.kind",
		"the crossbar keys and event buses need a crossbar core; use crossbar, or start from a preset with row cores")
}

func (s section) validate() error {
	return cmp.Or(
		keys.Within("crossbar.label_bits", s.LabelBits, 0, 12),
		keys.Within("crossbar.circuits", s.Circuits, 0, 1<<10),
		keys.Within("crossbar.parts", s.Parts, 0, 1<<10),
		keys.Within("crossbar.rows", s.Rows, 0, 1<<20),
		keys.Within("crossbar.bus_sources", s.BusSources, 0, 1<<12),
		keys.Within("crossbar.driver_rows", s.DriverRows, 0, 1<<10),
		keys.Within("crossbar.chain", s.Chain, 0, 1<<20),
		keys.Within("crossbar.lanes", s.Lanes, 0, 1<<10),
		keys.Within("crossbar.delay", s.Delay, 0, 1e4),
		keys.Within("crossbar.hop_delay", s.HopDelay, 0, 1e4),
		keys.Within("crossbar.delay_spread", s.DelaySpread, 0, 1e4),
	)
}

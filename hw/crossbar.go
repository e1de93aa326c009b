package hw

import "cmp"

// CrossbarSpec describes the synapse array of a crossbar core. With a crossbar,
// core.neurons counts circuits. A count of 0 means 1, and a limit of 0 no limit.
type CrossbarSpec struct {
	LabelBits int `key:"label_bits"` // a row tells 2^LabelBits sources apart
	Circuits  int `key:"circuits"`   // joined into one neuron
	Parts     int `key:"parts"`      // into which a neuron's circuits fall, each with rows of its own
	Rows      int `key:"rows"`       // limit, in each part

	BusSources int  `key:"bus_sources"` // that share an event bus; 0 means 2^LabelBits
	DriverRows int  `key:"driver_rows"` // that one driver feeds, all from one bus
	Chain      int  `key:"chain"`       // limit of the drivers of a core on one bus
	Lanes      int  `key:"lanes"`       // a core's buses take turns on these, and each reaches its share of the rows
	Compensate bool `key:"compensate"`  // the weights that are left make up for the lost ones

	Delay       float64 `key:"delay" unit:"ms"`        // of every route, in model time; with 0 each synapse stores its own
	HopDelay    float64 `key:"hop_delay" unit:"ms"`    // added for each chip on the route
	DelaySpread float64 `key:"delay_spread" unit:"ms"` // deviation from route to route
}

func (s CrossbarSpec) validate() error {
	return cmp.Or(
		within("crossbar.label_bits", s.LabelBits, 0, 12),
		within("crossbar.circuits", s.Circuits, 0, 1<<10),
		within("crossbar.parts", s.Parts, 0, 1<<10),
		within("crossbar.rows", s.Rows, 0, 1<<20),
		within("crossbar.bus_sources", s.BusSources, 0, 1<<12),
		within("crossbar.driver_rows", s.DriverRows, 0, 1<<10),
		within("crossbar.chain", s.Chain, 0, 1<<20),
		within("crossbar.lanes", s.Lanes, 0, 1<<10),
		within("crossbar.delay", s.Delay, 0, 1e4),
		within("crossbar.hop_delay", s.HopDelay, 0, 1e4),
		within("crossbar.delay_spread", s.DelaySpread, 0, 1e4),
	)
}

// validateCrossbar finds keys that contradict the kind of core.
func (c *Chip) validateCrossbar() error {
	s := c.Crossbar
	if c.Core.Kind != CrossbarCore {
		return require(s == CrossbarSpec{} && c.Fabric.Kind != EventFabric, "core.kind",
			"the crossbar keys and event buses need a crossbar core; use crossbar, or start from a preset with row cores")
	}
	if err := s.validate(); err != nil {
		return err
	}
	lacks := func(ok bool, key, value string) error {
		return require(ok, key, "only the row core has this; with a crossbar use %s", value)
	}
	return cmp.Or(
		require(s.circuits() <= c.Core.Neurons, "crossbar.circuits",
			"a core has only %d circuits; join fewer, or raise core.neurons", c.Core.Neurons),
		require(s.circuits()%s.parts() == 0, "crossbar.circuits",
			"%d circuits do not divide into %d crossbar.parts; use a multiple of that", s.circuits(), s.parts()),
		require(s.Rows == 0 || s.drivers() > 0, "crossbar.rows",
			"too few to give each lane a driver; use %d or more", ceilDiv(s.lanes()*s.driverRows(), s.parts())),
		require(s.routed() || s.HopDelay == 0 && s.DelaySpread == 0, "crossbar.delay",
			"with 0 each synapse stores its delay; set crossbar.hop_delay and crossbar.delay_spread to 0 too"),
		require(!s.routed() || c.Synapses.DelayBits == 0, "synapses.delay_bits",
			"the route sets the delay; use 0, or set crossbar.delay to 0"),
		require(s.HopDelay == 0 || c.Chips.Memory == 0, "chips.memory",
			"routes need a fixed number of cores on each chip; use 0, or set crossbar.hop_delay to 0"),
		lacks(c.Synapses.Layout == IndexedRows, "synapses.layout", IndexedRows),
		lacks(c.Synapses.DelayStages == 0, "synapses.delay_stages", "0"),
		lacks(c.Synapses.RowLength == 0, "synapses.row_length", "0"),
		lacks(c.Core.SynapseCores == 0, "core.synapse_cores", "0"),
		lacks(!c.Core.PoissonCore, "core.poisson_core", "false"),
		lacks(c.Cycles.Word == 0, "cycles.word", "0"),
		lacks(!c.Cycles.Overlap, "cycles.overlap", "false"),
		lacks(c.Chips.Bandwidth == 0, "chips.bandwidth", "0"),
		lacks(c.Fabric.Kind != TorusFabric, "fabric.kind", BusFabric+" or "+EventFabric),
		require(c.Fabric.Kind != EventFabric || c.Cycles == CycleSpec{} && c.Fabric.Latency == 0, "fabric.kind",
			"event buses feed circuits that need no time; use bus, or set fabric.latency and all the cycles to 0"),
	)
}

func (s CrossbarSpec) circuits() int   { return max(s.Circuits, 1) }
func (s CrossbarSpec) parts() int      { return max(s.Parts, 1) }
func (s CrossbarSpec) lanes() int      { return max(s.Lanes, 1) }
func (s CrossbarSpec) driverRows() int { return max(s.DriverRows, 1) }

// width returns the synapses that a neuron has in one row.
func (s CrossbarSpec) width() int { return s.circuits() / s.parts() }

// Columns returns the synapses in one row of a core with so many neurons.
func (s CrossbarSpec) Columns(neurons int) int { return neurons * s.width() }

// drivers returns the drivers on one lane of a core, or 0 for no limit.
func (s CrossbarSpec) drivers() int { return s.Rows * s.parts() / s.driverRows() / s.lanes() }

// lossy reports whether a synapse can fail to find a place.
func (s CrossbarSpec) lossy() bool { return s.Rows > 0 || s.Chain > 0 }

// routed reports whether the route sets the delays.
func (s CrossbarSpec) routed() bool { return s.Delay > 0 }

// coreNeurons returns the most neurons that one core holds.
func (c *Chip) coreNeurons() int { return c.Core.Neurons / c.Crossbar.circuits() }

// An addressing says how crossbars know the sources. Each population is cut into
// buses, which are numbered through the network. The sources of a bus are dealt
// in turn to its bundles, and a source's label is its place in the bundle.
type addressing struct {
	sources  int   // on one bus
	bundles  int   // on one bus
	firstBus []int // for each population, and the number of buses at the end
}

func (img *Image) addressing() addressing {
	spec := img.Chip.Crossbar
	a := addressing{sources: cmp.Or(spec.BusSources, 1<<spec.LabelBits), firstBus: []int{0}}
	a.bundles = ceilDiv(a.sources, 1<<spec.LabelBits)
	for pop, p := range img.Populations {
		a.firstBus = append(a.firstBus, a.firstBus[pop]+ceilDiv(p.Size, a.sources))
	}
	return a
}

// Buses returns, for each neuron and spike source, the event bus that carries its
// spikes to crossbar cores. The numbers ascend.
func (img *Image) Buses() []int32 {
	address, buses := img.addressing(), make([]int32, img.Neurons())
	for pop, p := range img.Populations {
		for i := range p.Size {
			buses[p.First+i] = int32(address.bus(pop, i))
		}
	}
	return buses
}

// bus returns the bus that carries a source's spikes.
func (a *addressing) bus(pop, index int) int { return a.firstBus[pop] + index/a.sources }

// locate returns a source's bundle, counted in its population, and its label.
func (a *addressing) locate(index int) (bundle, label int) {
	address := index % a.sources
	return index/a.sources*a.bundles + address%a.bundles, address / a.bundles
}

// bundlesOf returns the number of bundles of a population.
func (a *addressing) bundlesOf(pop int) int {
	return (a.firstBus[pop+1] - a.firstBus[pop]) * a.bundles
}

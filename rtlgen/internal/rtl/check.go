package rtl

import (
	"cmp"
	"fmt"
	"math"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/sim/schedule"
)

// An UnsupportedError says why a design has no Verilog.
type UnsupportedError struct {
	Key    string // of the chip file
	Reason string // with the remedy
}

func (e *UnsupportedError) Error() string {
	return fmt.Sprintf("there is no Verilog for this design: %s: %s", e.Key, e.Reason)
}

func require(ok bool, key, format string, args ...any) error {
	if ok {
		return nil
	}
	return &UnsupportedError{key, fmt.Sprintf(format, args...)}
}

// Check returns an [*UnsupportedError] unless the Verilog can do what the
// emulator does with img, which must have passed [hw.Image.Check].
func Check(img *hw.Image) error {
	_, err := newDesign(img)
	return err
}

// A design is an Image that has Verilog.
type design struct {
	img      *hw.Image
	updates  []*update // each different
	updateOf map[*hw.Core]*update
}

func newDesign(img *hw.Image) (*design, error) {
	if err := cmp.Or(checkKind(img.Chip.Core.Kind), checkNumbers(img), checkStructure(img), checkSizes(img), checkCosts(img)); err != nil {
		return nil, err
	}
	d := &design{img: img, updateOf: map[*hw.Core]*update{}}
	if err := d.findUpdates(); err != nil {
		return nil, err
	}
	return d, d.checkNeuronCosts()
}

func checkNumbers(img *hw.Image) error {
	chip, path := img.Chip, &img.Datapath
	const fixed = "the cores compute in fixed point, not %v; use %s"
	_, notFloat := fixedpoint.Parse(chip.Weights.Table.String())
	return cmp.Or(
		require(!path.Voltage.IsFloat(), "state.voltage", fixed, path.Voltage, "a format such as s16.15"),
		require(!path.Current.IsFloat(), "state.current", fixed, path.Current, "a format such as s16.15"),
		require(notFloat != nil, "weights.table", fixed, chip.Weights.Table, "a table or linear weights"),
		require(path.Entry.Bare > 0, "weights.entry", fixed, path.Entry, "a width such as 16"),
		require(chip.Ring.Format.Bare > 0, "ring.format", fixed, chip.Ring.Format, "a width such as 24"),
	)
}

func checkStructure(img *hw.Image) error {
	chip := img.Chip
	const whole = "each core does all the work for its neurons; use %v"
	return cmp.Or(
		require(chip.Synapses.Layout == hw.IndexedRows, "synapses.layout", "the cores find rows through an index; use indexed"),
		require(chip.Fabric.Kind == hw.BusFabric, "fabric.kind", "the cores are joined by a bus; use bus"),
		require(chip.Core.SynapseCores == 0, "core.synapse_cores", whole, 0),
		require(!chip.Core.PoissonCore, "core.poisson_core", whole, false),
		require(img.Datapath.Stages == 1, "synapses.delay_stages", "there is no delay core; use 0, and set synapses.delay_bits to 0"),
		require(!chip.Cycles.Overlap, "cycles.overlap", "a core fetches a row only after it has added the last; use false"),
		require(chip.Cycles.Word == 0, "cycles.word", "a core reads rows in place and copies nothing; use 0"),
		require(chip.Chips.Bandwidth == 0, "chips.bandwidth", "each core has a memory of its own; use 0"),
		require(chip.Core.Queue > 0, "core.queue", "a queue in hardware has a limit; use 1 or more"),
		require(chip.Mismatch == hw.MismatchSpec{}, "mismatch", "digital neurons have neither mismatch nor noise; set all its keys to 0"),
		require(chip.Crossbar.BusSources == 0, "crossbar.bus_sources", "a crossbar hears every spike on the one bus; use 0"),
		require(chip.Crossbar.Lanes == 0, "crossbar.lanes", "a crossbar hears every spike on the one bus; use 0"),
		require(chip.Crossbar.Delay == 0, "crossbar.delay", "each synapse stores its own delay; use 0"),
	)
}

// maxCores is what the four digits in the name of a memory's file allow.
const maxCores = 10000

// checkSizes keeps every address within a Verilog integer.
func checkSizes(img *hw.Image) error {
	cores := img.NeuronCores()
	err := cmp.Or(
		require(len(cores) > 0, "populations", "the network has only spike sources; add neurons"),
		require(len(cores) <= maxCores, "core.neurons", "%d cores are more than %d; raise it", len(cores), maxCores),
	)
	for _, core := range cores {
		for _, m := range core.Memories {
			err = cmp.Or(err, require(m.Depth <= math.MaxInt32/2, "core.neurons", "a %s memory of %d words is too deep; lower it", m.Name, m.Depth))
		}
	}
	return err
}

// The least costs in cycles. Those of a neuron follow from its schedule.
const (
	leastStep     = 1
	leastFetch    = 4
	leastRow      = 4
	leastSynapse  = 1
	leastInterval = 1
	leastLatency  = 2
)

func atLeast(key string, have, least int, work string) error {
	return require(have >= least, key, "%s takes more than %d cycles; use %d or more", work, have, least)
}

func checkCosts(img *hw.Image) error {
	cycles, fabric := img.Chip.Cycles, img.Chip.Fabric
	return cmp.Or(
		atLeast("cycles.step", cycles.Step, leastStep, "starting a step"),
		atLeast("cycles.fetch", cycles.Fetch, leastFetch, "finding a row"),
		atLeast("cycles.row", cycles.Row, leastRow, "passing a row through the pipeline"),
		atLeast("cycles.synapse", cycles.Synapse, leastSynapse, "a synapse"),
		atLeast("fabric.interval", fabric.Interval, leastInterval, "a packet"),
		atLeast("fabric.latency", fabric.Latency, leastLatency, "crossing the bus"),
	)
}

// checkNeuronCosts names the population that needs the most, so that its remedy
// holds for all.
func (d *design) checkNeuronCosts() error {
	img := d.img
	cycles := func(c *hw.Core) int { return img.NeuronCycles(c.Population) }
	if core, lack := d.most(func(c *hw.Core, u *update) int { return u.Least() - cycles(c) }); lack > 0 {
		return d.tooFast(core)
	}
	core, least := d.most(func(c *hw.Core, u *update) int { return u.LeastWithPoisson(thresholds(c)) - cycles(c) })
	return atLeast("cycles.poisson", img.Chip.Cycles.Poisson, least,
		fmt.Sprintf("beyond cycles.neuron, a draw from a table of %d thresholds", thresholds(core)))
}

// most returns the first core with the greatest value, and the value.
func (d *design) most(value func(*hw.Core, *update) int) (core *hw.Core, most int) {
	for i := range d.img.Cores {
		c := &d.img.Cores[i]
		if n := value(c, d.updateOf[c]); core == nil || n > most {
			core, most = c, n
		}
	}
	return core, most
}

// enoughMultipliers is more than an update can use to much effect.
const enoughMultipliers = 64

// tooFast refuses the cycles that a core has for a neuron, and says what more
// multipliers would gain.
func (d *design) tooFast(core *hw.Core) error {
	u, have := d.updateOf[core], d.img.NeuronCycles(core.Population)
	reason := fmt.Sprintf("a neuron of %s takes more than %d cycles; use %d or more", d.img.Populations[core.Population].Name, have, u.Least())
	if chip := d.img.Chip; chip.Core.Multipliers == 0 && chip.Cycles.Neuron > 0 && d.img.Populations[core.Population].Model > 0 {
		return &UnsupportedError{"cycles.neuron", reason + ", or set core.multipliers to 1, so that it takes what it needs"}
	}
	fastest := schedule.New(u.Circuit, enoughMultipliers)
	for n := len(u.Multipliers) + 1; n <= len(fastest.Multipliers); n++ {
		if least := schedule.New(u.Circuit, n).Least(); least < u.Least() && least <= max(have, fastest.Least()) {
			reason += fmt.Sprintf(", or raise core.multipliers: with %d it takes %d", n, least)
			break
		}
	}
	return &UnsupportedError{"cycles.neuron", reason}
}

package crossbar_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/internal/hwtest"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/network"
)

// exactCrossbar makes the ideal chip a crossbar.
const exactCrossbar = "core.kind=crossbar"

func column(m *hw.Memory, field string) []uint64 {
	values := make([]uint64, m.Depth)
	for addr := range values {
		values[addr] = m.Get(addr, m.Field(field))
	}
	return values
}

func TestCrossbarMemoriesByHand(t *testing.T) {
	img := hwtest.MapOnto(t, hwtest.TwoLayers(4, 2, hwtest.Listing(
		network.Connection{Source: 0, Target: 0, Weight: 150, Delay: 0.1},
		network.Connection{Source: 1, Target: 0, Weight: 30, Delay: 0.4},
		network.Connection{Source: 1, Target: 1, Weight: 50, Delay: 0.2},
		network.Connection{Source: 3, Target: 1, Weight: -45, Delay: 0.3},
	)), "fpga-crossbar", "crossbar.label_bits=1")
	core := &img.Cores[1]
	for _, c := range []struct {
		memory, field string
		want          []uint64
	}{
		{"routes", "take", []uint64{1, 0}},
		{"row_index", "start", []uint64{0, 2, 3}},
		{"rows", "inhibitory", []uint64{0, 0, 1}},
		{"rows", "table", []uint64{0, 1, 2}},
		{"tables", "entry", []uint64{10 << 8, 2 << 8, 3 << 8}}, // a 15th of each row's largest weight
		{"synapses", "label", []uint64{0, 1, 1, 0, 0, 1}},
		{"synapses", "weight", []uint64{15, 5, 15, 0, 0, 15}},
		{"synapses", "delay", []uint64{1, 2, 0, 0, 0, 3}},
	} {
		if got := column(core.Memory(c.memory), c.field); !slices.Equal(got, c.want) {
			t.Errorf("%s.%s = %v, want %v", c.memory, c.field, got, c.want)
		}
	}
	if bits := img.Budget().Bits[hw.WeightBits]; bits != 4*4 {
		t.Errorf("four synapses of 4 bits count as %d bits", bits)
	}
}

// Every way to store weights keeps the summed weight of each sign, and with
// compensation does so despite the loss.
func TestCrossbarWeightFormats(t *testing.T) {
	net := hwtest.TwoLayers(64, 70, hwtest.Drawing(60, 100), hwtest.Drawing(20, -400))
	inst, _ := hwtest.Load(t, net, "ideal")
	sums := func(wires []hwtest.Wire) (sum [2]float64) {
		for _, w := range wires {
			sum[weights.SignOf(w.Weight)] += w.Weight
		}
		return sum
	}
	want := sums(slices.Concat(hwtest.DrawnWires(t, inst)...))
	for _, format := range []string{
		"weights.bits=6", "weights.bits=1,weights.assignment=stochastic", "weights.bits=16", "weights.table=float16",
		"weights.table=moment,weights.bits=0", "weights.table=kmeans,weights.bins=3", "weights.table=naive,weights.bits=4",
	} {
		for _, scope := range []string{hw.ProjectionScope, hw.CoreScope, hw.RowScope} {
			for _, loss := range []string{"crossbar.chain=0", "crossbar.chain=6,crossbar.compensate=true"} {
				img := hwtest.MapOnto(t, net, "fpga-crossbar", format, "weights.scope="+scope, loss)
				if lost := inst.Synapses() - img.Synapses; img.Chip.Crossbar.Compensate != (lost > 1000) {
					t.Fatalf("%s loses %d synapses", loss, lost)
				}
				for sign, got := range sums(hwtest.StoredWires(t, img)) {
					if math.Abs(got/want[sign]-1) > 0.04 {
						t.Errorf("%s, %s scope, %s: the weights sum to %.0f pA, want %.0f", format, scope, loss, got, want[sign])
					}
				}
			}
		}
	}
}

func TestRoutesSetTheDelays(t *testing.T) {
	// Five chips on a grid of side 3. Pre is on chip 0, and each Post neuron has a chip.
	var list []network.Connection
	for target := range uint32(4) {
		list = append(list, network.Connection{Target: target, Weight: 10, Delay: 1.4})
	}
	img := hwtest.MapOnto(t, hwtest.TwoLayers(1, 4, hwtest.Listing(list...)), "ideal", exactCrossbar, "core.neurons=1,chips.cores=1,crossbar.delay=1,crossbar.hop_delay=0.2")
	var delays []int
	for _, w := range hwtest.StoredWires(t, img) {
		delays = append(delays, w.Delay)
	}
	if want := []int{14, 16, 14, 16}; !slices.Equal(delays, want) {
		t.Errorf("delays of %v steps, want %v", delays, want)
	}
	if img.Losses[0].ClippedDelays != 2 || len(img.Misfits) > 0 || img.Budget().Bits[hw.DelayBits] > 0 {
		t.Errorf("want two changed delays, no misfit and no stored delay; got %+v, %v", img.Losses, img.Misfits)
	}
}

func TestCrossbarDoesNotFit(t *testing.T) {
	net := hwtest.TwoLayers(100, 100, hwtest.Drawing(10, 100))
	for sets, key := range map[string]string{"chips.limit=3": "chips.limit to 4", "crossbar.delay=9s": "crossbar.delay"} {
		inst, chip := hwtest.Load(t, net, "brainscales1", sets)
		_, err := hw.Plan(t.Context(), inst, chip, hw.Options{})
		if misfit := (*hw.FitError)(nil); !errors.As(err, &misfit) || !strings.Contains(misfit.Remedy, key) {
			t.Errorf("%s: got %v, want a FitError that names %s", sets, err, key)
		}
	}
	img := hwtest.MapOnto(t, net, "fpga-crossbar", "synapses.delay_bits=3")
	longest := slices.MaxFunc(hwtest.StoredWires(t, img), func(a, b hwtest.Wire) int { return a.Delay - b.Delay }).Delay
	if longest != 8 || len(img.Misfits) != 1 || img.Misfits[0].Remedy != "raise synapses.delay_bits to 4" {
		t.Errorf("3 delay bits give up to %d steps, and the misfits %v", longest, img.Misfits)
	}
}

func TestCrossbarContradictions(t *testing.T) {
	for _, c := range []struct{ preset, set, key string }{
		{"fpga", "crossbar.rows=8", "core.kind"},
		{"fpga", "fabric.kind=events", "core.kind"},
		{"fpga-crossbar", "fabric.kind=events", "fabric.kind"},
		{"fpga-crossbar", "crossbar.circuits=65", "crossbar.circuits"},
		{"fpga-crossbar", "crossbar.hop_delay=1", "crossbar.delay"},
		{"brainscales1", "crossbar.circuits=6", "crossbar.circuits"},
		{"brainscales1", "synapses.delay_bits=4", "synapses.delay_bits"},
		{"brainscales2", "crossbar.rows=7", "crossbar.rows"},
		{"brainscales2", "mismatch.v_th=-1", "mismatch.v_th"},
		{"brainscales2", "state.scheme=held", "state.scheme"},
		{"spinnaker1", "core.kind=crossbar", "synapses.layout"},
	} {
		if _, err := hw.Load(c.preset, c.set); err == nil || !strings.Contains(err.Error(), c.key) {
			t.Errorf("%s with %s: got %v, want an error that names %s", c.preset, c.set, err, c.key)
		}
	}
}

func TestCrossbarRefusesStrayWords(t *testing.T) {
	for _, c := range []struct{ memory, field string }{{"blocks", "bundles"}, {"row_index", "start"}, {"rows", "table"}} {
		img := hwtest.MapOnto(t, hwtest.TwoLayers(20, 5, hwtest.Drawing(9, 100)), "fpga-crossbar")
		m := img.Cores[1].Memory(c.memory)
		m.Set(0, m.Field(c.field), math.MaxUint64)
		rows, err := img.Rows(1)
		for index := 0; index < 20 && err == nil; index++ {
			_, err = rows.Row(nil, 0, index)
		}
		if err == nil {
			t.Errorf("a stray word in %s went unnoticed", c.memory)
		}
	}
}

func TestCrossbarDepartures(t *testing.T) {
	net := hwtest.TwoLayers(59, 10, hwtest.Drawing(200, 100))
	inst, chip := hwtest.Load(t, net, "brainscales1")
	exact, _ := hw.Load("ideal")
	want := hwtest.SortWires(slices.Concat(hwtest.DrawnWires(t, inst)...))
	var names []string
	for _, d := range chip.Departures(net) {
		names = append(names, d.Name)
		img, err := hw.Compile(t.Context(), inst, d.Chip, hw.Options{})
		if err != nil {
			t.Fatalf("%s: %v", d.Name, err)
		}
		var loss hw.Loss
		if len(img.Losses) > 0 {
			loss = img.Losses[0]
		}
		if loss.LostSynapses > 0 != (d.Name == "synapse loss") || loss.ClippedDelays > 0 != (d.Name == "delays") ||
			d.Chip.Mismatch != exact.Mismatch != (d.Name == "mismatch") || slices.Equal(hwtest.StoredWires(t, img), want) != (d.Name == "timing") {
			t.Errorf("%s does not stand alone: %+v", d.Name, loss)
		}
	}
	if want := []string{"weight table", "delays", "synapse loss", "mismatch", "timing"}; !slices.Equal(names, want) {
		t.Errorf("departures %q, want %q", names, want)
	}
}

func TestCrossbarBandwidthByHand(t *testing.T) {
	// Sources 0 and 1 drive two rows, and source 2 one. A row has 2 synapses of 6 bits and 3 bits of its own.
	link := func(source uint32) network.Connection {
		return network.Connection{Source: source, Weight: 1, Delay: 0.1}
	}
	net := hwtest.TwoLayers(3, 2, hwtest.Listing(link(0), link(1), link(2)))
	got, err := hwtest.MapOnto(t, net, "fpga-crossbar", "crossbar.label_bits=1").Bandwidth(net, []float64{1, 0})
	if want := (hw.Bandwidth{Events: 3, Rows: 5, Bits: 3*2*2 + 5*15}); err != nil || math.Abs(got.Bits-want.Bits)+math.Abs(got.Rows-want.Rows) > 1e-9 {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

func TestTheDelaysDepartWithTheirHops(t *testing.T) {
	net := hwtest.TwoLayers(1, 4, hwtest.Drawing(1, 100))
	img := hwtest.MapOnto(t, net, "ideal", exactCrossbar, "core.neurons=1,chips.cores=1,crossbar.delay=1,crossbar.hop_delay=0.2")
	inst, _ := hwtest.Load(t, net, "ideal")
	d := img.Chip.Departures(net)[0]
	alone, err := hw.Compile(t.Context(), inst, d.Chip, hw.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got, want := hwtest.StoredWires(t, alone), hwtest.StoredWires(t, img); d.Name != "delays" || !slices.Equal(got, want) {
		t.Errorf("the departure %q has the synapses %v, want %v", d.Name, got, want)
	}
}

package hw

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/spikefit/spikefit/network"
)

// exactCrossbar makes the ideal chip a crossbar.
const exactCrossbar = "core.kind=crossbar"

var plainNeuron = network.Neuron{Cm: 250, TauM: 10, TauSynEx: 0.5, TauSynIn: 2, EL: -65, VTh: -50, VReset: -70, TRef: 2}

// twoLayers returns a network in which Pre projects onto Post.
func twoLayers(pre, post int, projections ...network.Projection) *network.Network {
	layer := func(name string, size int) network.Population {
		return network.Population{Name: name, Size: size, Neuron: plainNeuron, V0: network.Distribution{Mean: -65}}
	}
	for i := range projections {
		projections[i].To = 1
	}
	return &network.Network{
		Name: "layers", Step: 0.1, Duration: 100, Projections: projections,
		Populations: []network.Population{layer("Pre", pre), layer("Post", post)},
	}
}

func listing(list ...network.Connection) network.Projection {
	return network.Projection{Rule: network.Listed, List: list}
}

func drawing(indegree int64, weight float64) network.Projection {
	return network.Projection{
		Rule: network.FixedIndegree, Count: indegree,
		Weight: network.Distribution{Shape: network.Normal, Mean: weight, Std: math.Abs(weight) / 10},
		Delay:  network.Distribution{Shape: network.Uniform, Min: 0.1, Max: 1.6},
	}
}

func loadFor(t rapid.TB, net *network.Network, preset string, sets ...string) (*network.Instance, *Chip) {
	t.Helper()
	chip, err := Load(preset, sets...)
	if err != nil {
		t.Fatal(err)
	}
	inst, err := net.Instance(1)
	if err != nil {
		t.Fatal(err)
	}
	return inst, chip
}

func mapOnto(t *testing.T, net *network.Network, preset string, sets ...string) *Image {
	t.Helper()
	inst, chip := loadFor(t, net, preset, sets...)
	img, err := Compile(t.Context(), inst, chip, Options{Threads: 2})
	if err == nil {
		err = img.Check()
	}
	if err != nil {
		t.Fatal(err)
	}
	return img
}

// A wire is a synapse with global ids, and its weight in pA.
type wire struct {
	source, target, delay int
	weight                float64
}

func sortWires(wires []wire) []wire {
	slices.SortFunc(wires, func(a, b wire) int {
		return cmp.Or(a.source-b.source, a.target-b.target, a.delay-b.delay, cmp.Compare(a.weight, b.weight))
	})
	return wires
}

// storedWires decodes every synapse of an Image.
func storedWires(t rapid.TB, img *Image) (wires []wire) {
	t.Helper()
	for i, core := range img.NeuronCores() {
		rows, err := img.Rows(i)
		if err != nil {
			t.Fatal(err)
		}
		for group, pop := range img.Populations {
			for index := 0; index < pop.Size && rows.Takes(group); index++ {
				row, err := rows.Row(nil, group, index)
				if err != nil {
					t.Fatal(err)
				}
				for _, s := range row {
					weight := s.Weight * img.RingUnit(core.Population, s.Inhibitory) * float64(1-2*count(s.Inhibitory))
					wires = append(wires, wire{pop.First + index, img.Populations[core.Population].First + core.First + int(s.Target), int(s.Delay), weight})
				}
			}
		}
	}
	return sortWires(wires)
}

// drawnWires returns the synapses of a network, by projection.
func drawnWires(t *testing.T, inst *network.Instance) [][]wire {
	t.Helper()
	wires := make([][]wire, len(inst.Network().Projections))
	if err := inst.Rows(t.Context(), 1, func(_ int, source uint32, row []network.Synapse) {
		for _, s := range row {
			wires[s.Projection] = append(wires[s.Projection], wire{int(source), int(s.Target), int(s.Delay), s.Weight})
		}
	}); err != nil {
		t.Fatal(err)
	}
	return wires
}

func column(m *Memory, field string) []uint64 {
	values := make([]uint64, m.Depth)
	for addr := range values {
		values[addr] = m.Get(addr, m.Field(field))
	}
	return values
}

func TestCrossbarMemoriesByHand(t *testing.T) {
	img := mapOnto(t, twoLayers(4, 2, listing(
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
	if bits := img.Budget().Bits[WeightBits]; bits != 4*4 {
		t.Errorf("four synapses of 4 bits count as %d bits", bits)
	}
}

func TestCrossbarLossByHand(t *testing.T) {
	// Bus 0 (sources 0, 1) can fill rows with 3, 2 and 1 synapses, and bus 1 with 3 and 1.
	var list []network.Connection
	for _, pair := range [][2]uint32{{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 0}, {2, 0}, {2, 1}, {3, 2}, {3, 2}} {
		list = append(list, network.Connection{Source: pair[0], Target: pair[1], Weight: 10, Delay: 1})
	}
	for sets, placed := range map[string]int64{
		"crossbar.rows=5":                                      10,
		"crossbar.rows=3":                                      3 + 3 + 2,
		"crossbar.chain=1":                                     3 + 3,
		"crossbar.rows=2,crossbar.driver_rows=2":               3 + 2,
		"crossbar.rows=3,crossbar.lanes=2":                     3 + 3,
		"crossbar.rows=1,crossbar.circuits=2":                  2 + 2 + 1,
		"crossbar.rows=1,crossbar.circuits=2,crossbar.parts=2": 3 + 3,
	} {
		img := mapOnto(t, twoLayers(4, 3, listing(list...)), "ideal", exactCrossbar, "crossbar.label_bits=1", sets)
		if stored := len(storedWires(t, img)); img.Synapses != placed || int64(stored) != placed {
			t.Errorf("%s: %d synapses are counted and %d stored, want %d", sets, img.Synapses, stored, placed)
		}
	}
}

// With one driver for each bus, a neuron keeps min(n, places) of a bus's n
// synapses, and n is binomial.
func TestCrossbarLossFollowsTheBinomial(t *testing.T) {
	const sources, chance, places = 16, 0.25, 3
	p := drawing(0, 100)
	p.Rule, p.Probability = network.Bernoulli, chance
	img := mapOnto(t, twoLayers(40*sources, 500, p), "ideal", exactCrossbar, "crossbar.label_bits=4,crossbar.chain=1,crossbar.driver_rows=3")
	var want float64
	for n, mass := 0, math.Pow(1-chance, sources); n <= sources; n++ {
		want += mass * float64(max(n-places, 0)) / (sources * chance)
		mass *= float64(sources-n) / float64(n+1) * chance / (1 - chance)
	}
	if got := float64(img.Losses[0].LostSynapses) / float64(img.Losses[0].Synapses); math.Abs(got-want) > 0.006 {
		t.Errorf("lost %.4f of the synapses, want %.4f", got, want)
	}
	var byLabel [sources]float64
	for _, w := range storedWires(t, img) {
		byLabel[w.source%sources]++
	}
	if low, high := slices.Min(byLabel[:]), slices.Max(byLabel[:]); high > 1.1*low {
		t.Errorf("the loss favours some sources: a label keeps from %v to %v synapses", low, high)
	}
}

func TestCrossbarHoldsWhatItDoesNotCountAsLost(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		draw := func(name string, low, high int) int { return rapid.IntRange(low, high).Draw(r, name) }
		parts, lanes, driver := draw("parts", 1, 2), draw("lanes", 1, 3), draw("driver", 1, 3)
		net := twoLayers(draw("pre", 1, 150), draw("post", 1, 20), drawing(int64(draw("ex", 1, 30)), 100), drawing(int64(draw("in", 1, 9)), -400), drawing(3, 7))
		inst, chip := loadFor(r, net, "ideal", exactCrossbar, fmt.Sprintf(
			"core.neurons=%d,crossbar.label_bits=%d,crossbar.bus_sources=%d,crossbar.parts=%d,crossbar.circuits=%d,"+
				"crossbar.lanes=%d,crossbar.driver_rows=%d,crossbar.rows=%d,crossbar.chain=%d,synapses.align=%d",
			draw("circuits", 6, 30), draw("label", 0, 4), draw("bus", 0, 40), parts, parts*draw("width", 1, 3),
			lanes, driver, lanes*driver*draw("rows", 0, 4), draw("chain", 0, 3), draw("align", 1, 16)))
		img, err := Compile(t.Context(), inst, chip, Options{Threads: 1})
		again, err2 := Compile(t.Context(), inst, chip, Options{Threads: 3})
		plan, err3 := Plan(t.Context(), inst, chip, Options{Threads: 2})
		if err := errors.Join(err, err2, err3); err != nil {
			r.Fatal(err)
		}
		if !reflect.DeepEqual(img, again) || !reflect.DeepEqual(img.Budget(), plan.Budget()) || !slices.Equal(img.Losses, plan.Losses) {
			r.Fatal("the threads, or planning only, changed the image")
		}
		stored, used := map[wire]int{}, 0
		for _, w := range storedWires(r, img) {
			stored[w]++
		}
		var want []Loss
		for _, wires := range drawnWires(t, inst) {
			loss := Loss{Projection: "Pre -> Post", Synapses: int64(len(wires))}
			for _, w := range wires {
				loss.LostSynapses += int64(1 - stored[w])
				delete(stored, w)
			}
			if loss.LostSynapses > 0 {
				want = append(want, loss)
			}
		}
		for _, core := range img.Cores {
			used += core.Memory("synapses").Used
			if limit := chip.Crossbar.Rows * parts; limit > 0 && core.Memory("rows").Depth > limit {
				r.Fatalf("a core has %d rows of %d", core.Memory("rows").Depth, limit)
			}
		}
		if len(stored) > 0 || !slices.Equal(img.Losses, want) || int64(used) != img.Synapses || !chip.Crossbar.lossy() && want != nil {
			r.Fatalf("%d synapses are foreign; %d words hold %d synapses; losses %v, want %v", len(stored), used, img.Synapses, img.Losses, want)
		}
	})
}

// Every way to store weights keeps the summed weight of each sign, and with
// compensation does so despite the loss.
func TestCrossbarWeightFormats(t *testing.T) {
	net := twoLayers(64, 70, drawing(60, 100), drawing(20, -400))
	inst, _ := loadFor(t, net, "ideal")
	sums := func(wires []wire) (sum [2]float64) {
		for _, w := range wires {
			sum[signOf(w.weight)] += w.weight
		}
		return sum
	}
	want := sums(slices.Concat(drawnWires(t, inst)...))
	for _, format := range []string{
		"weights.bits=6", "weights.bits=1,weights.assignment=stochastic", "weights.bits=16", "weights.table=float16",
		"weights.table=moment,weights.bits=0", "weights.table=kmeans,weights.bins=3", "weights.table=naive,weights.bits=4",
	} {
		for _, scope := range []string{ProjectionScope, CoreScope, RowScope} {
			for _, loss := range []string{"crossbar.chain=0", "crossbar.chain=6,crossbar.compensate=true"} {
				img := mapOnto(t, net, "fpga-crossbar", format, "weights.scope="+scope, loss)
				if lost := inst.Synapses() - img.Synapses; img.Chip.Crossbar.Compensate != (lost > 1000) {
					t.Fatalf("%s loses %d synapses", loss, lost)
				}
				for sign, got := range sums(storedWires(t, img)) {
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
	img := mapOnto(t, twoLayers(1, 4, listing(list...)), "ideal", exactCrossbar, "core.neurons=1,chips.cores=1,crossbar.delay=1,crossbar.hop_delay=0.2")
	var delays []int
	for _, w := range storedWires(t, img) {
		delays = append(delays, w.delay)
	}
	if want := []int{14, 16, 14, 16}; !slices.Equal(delays, want) {
		t.Errorf("delays of %v steps, want %v", delays, want)
	}
	if img.Losses[0].ClippedDelays != 2 || len(img.Misfits) > 0 || img.Budget().Bits[DelayBits] > 0 {
		t.Errorf("want two changed delays, no misfit and no stored delay; got %+v, %v", img.Losses, img.Misfits)
	}
}

func TestCrossbarDoesNotFit(t *testing.T) {
	net := twoLayers(100, 100, drawing(10, 100))
	for sets, key := range map[string]string{"chips.limit=3": "chips.limit to 4", "crossbar.delay=9s": "crossbar.delay"} {
		inst, chip := loadFor(t, net, "brainscales1", sets)
		_, err := Plan(t.Context(), inst, chip, Options{})
		if misfit := (*FitError)(nil); !errors.As(err, &misfit) || !strings.Contains(misfit.Remedy, key) {
			t.Errorf("%s: got %v, want a FitError that names %s", sets, err, key)
		}
	}
	img := mapOnto(t, net, "fpga-crossbar", "synapses.delay_bits=3")
	longest := slices.MaxFunc(storedWires(t, img), func(a, b wire) int { return a.delay - b.delay }).delay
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
		if _, err := Load(c.preset, c.set); err == nil || !strings.Contains(err.Error(), c.key+":") {
			t.Errorf("%s with %s: got %v, want an error at %s", c.preset, c.set, err, c.key)
		}
	}
}

func TestCrossbarRefusesStrayWords(t *testing.T) {
	for _, c := range []struct{ memory, field string }{{"blocks", "bundles"}, {"row_index", "start"}, {"rows", "table"}} {
		img := mapOnto(t, twoLayers(20, 5, drawing(9, 100)), "fpga-crossbar")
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
	net := twoLayers(59, 10, drawing(200, 100))
	inst, chip := loadFor(t, net, "brainscales1")
	exact, _ := Load("ideal")
	want := sortWires(slices.Concat(drawnWires(t, inst)...))
	var names []string
	for _, d := range chip.Departures(net) {
		names = append(names, d.Name)
		img, err := Compile(t.Context(), inst, d.Chip, Options{})
		if err != nil {
			t.Fatalf("%s: %v", d.Name, err)
		}
		var loss Loss
		if len(img.Losses) > 0 {
			loss = img.Losses[0]
		}
		if loss.LostSynapses > 0 != (d.Name == "synapse loss") || loss.ClippedDelays > 0 != (d.Name == "delays") ||
			d.Chip.Mismatch != exact.Mismatch != (d.Name == "mismatch") || slices.Equal(storedWires(t, img), want) != (d.Name == "timing") {
			t.Errorf("%s does not stand alone: %+v", d.Name, loss)
		}
	}
	if want := []string{"weight table", "delays", "synapse loss", "mismatch", "timing"}; !slices.Equal(names, want) {
		t.Errorf("departures %q, want %q", names, want)
	}
}

func TestCrossbarEstimateMeetsPlan(t *testing.T) {
	dense := drawing(0, 50)
	dense.Rule, dense.Probability = network.Bernoulli, 0.6
	net := twoLayers(900, 600, drawing(300, 100), dense)
	for _, preset := range []string{"fpga-crossbar", "brainscales1", "brainscales2"} {
		inst, chip := loadFor(t, net, preset)
		plan, err := Plan(t.Context(), inst, chip, Options{})
		estimate, err2 := Estimate(t.Context(), net, chip)
		if err := errors.Join(err, err2); err != nil {
			t.Fatal(err)
		}
		figures := func(img *Image) []float64 {
			traffic, _ := img.Bandwidth(net, []float64{10, 10})
			return []float64{float64(img.Synapses), float64(img.Budget().Bits[TotalBits]), float64(img.Budget().Bits[WeightBits]), traffic.Bits, traffic.Events}
		}
		if got, want := figures(estimate), figures(plan); !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a/b-1) < 0.03 }) {
			t.Errorf("%s: estimated %v, planned %v", preset, got, want)
		}
	}
}

func TestCrossbarBandwidthByHand(t *testing.T) {
	// Sources 0 and 1 drive two rows, and source 2 one. A row has 2 synapses of 6 bits and 3 bits of its own.
	link := func(source uint32) network.Connection {
		return network.Connection{Source: source, Weight: 1, Delay: 0.1}
	}
	net := twoLayers(3, 2, listing(link(0), link(1), link(2)))
	got, err := mapOnto(t, net, "fpga-crossbar", "crossbar.label_bits=1").Bandwidth(net, []float64{1, 0})
	if want := (Bandwidth{Events: 3, Rows: 5, Bits: 3*2*2 + 5*15}); err != nil || math.Abs(got.Bits-want.Bits)+math.Abs(got.Rows-want.Rows) > 1e-9 {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

package crossbar_test

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/internal/hwtest"
	"github.com/spikefit/spikefit/network"
)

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
		img := hwtest.MapOnto(t, hwtest.TwoLayers(4, 3, hwtest.Listing(list...)), "ideal", exactCrossbar, "crossbar.label_bits=1", sets)
		if stored := len(hwtest.StoredWires(t, img)); img.Synapses != placed || int64(stored) != placed {
			t.Errorf("%s: %d synapses are counted and %d stored, want %d", sets, img.Synapses, stored, placed)
		}
	}
}

// With one driver for each bus, a neuron keeps min(n, places) of a bus's n
// synapses, and n is binomial.
func TestCrossbarLossFollowsTheBinomial(t *testing.T) {
	const sources, chance, places = 16, 0.25, 3
	p := hwtest.Drawing(0, 100)
	p.Rule, p.Probability = network.Bernoulli, chance
	img := hwtest.MapOnto(t, hwtest.TwoLayers(40*sources, 500, p), "ideal", exactCrossbar, "crossbar.label_bits=4,crossbar.chain=1,crossbar.driver_rows=3")
	var want float64
	for n, mass := 0, math.Pow(1-chance, sources); n <= sources; n++ {
		want += mass * float64(max(n-places, 0)) / (sources * chance)
		mass *= float64(sources-n) / float64(n+1) * chance / (1 - chance)
	}
	if got := float64(img.Losses[0].LostSynapses) / float64(img.Losses[0].Synapses); math.Abs(got-want) > 0.006 {
		t.Errorf("lost %.4f of the synapses, want %.4f", got, want)
	}
	var byLabel [sources]float64
	for _, w := range hwtest.StoredWires(t, img) {
		byLabel[w.Source%sources]++
	}
	if low, high := slices.Min(byLabel[:]), slices.Max(byLabel[:]); high > 1.1*low {
		t.Errorf("the loss favours some sources: a label keeps from %v to %v synapses", low, high)
	}
}

func TestCrossbarHoldsWhatItDoesNotCountAsLost(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		draw := func(name string, low, high int) int { return rapid.IntRange(low, high).Draw(r, name) }
		parts, lanes, driver := draw("parts", 1, 2), draw("lanes", 1, 3), draw("driver", 1, 3)
		net := hwtest.TwoLayers(draw("pre", 1, 150), draw("post", 1, 20), hwtest.Drawing(int64(draw("ex", 1, 30)), 100), hwtest.Drawing(int64(draw("in", 1, 9)), -400), hwtest.Drawing(3, 7))
		inst, chip := hwtest.Load(r, net, "ideal", exactCrossbar, fmt.Sprintf(
			"core.neurons=%d,crossbar.label_bits=%d,crossbar.bus_sources=%d,crossbar.parts=%d,crossbar.circuits=%d,"+
				"crossbar.lanes=%d,crossbar.driver_rows=%d,crossbar.rows=%d,crossbar.chain=%d,synapses.align=%d",
			draw("circuits", 6, 30), draw("label", 0, 4), draw("bus", 0, 40), parts, parts*draw("width", 1, 3),
			lanes, driver, lanes*driver*draw("rows", 0, 4), draw("chain", 0, 3), draw("align", 1, 16)))
		img, err := hw.Compile(t.Context(), inst, chip, hw.Options{Threads: 1})
		again, err2 := hw.Compile(t.Context(), inst, chip, hw.Options{Threads: 3})
		plan, err3 := hw.Plan(t.Context(), inst, chip, hw.Options{Threads: 2})
		if err := errors.Join(err, err2, err3); err != nil {
			r.Fatal(err)
		}
		if !reflect.DeepEqual(img, again) || !reflect.DeepEqual(img.Budget(), plan.Budget()) || !slices.Equal(img.Losses, plan.Losses) {
			r.Fatal("the threads, or planning only, changed the image")
		}
		stored, used := map[hwtest.Wire]int{}, 0
		for _, w := range hwtest.StoredWires(r, img) {
			stored[w]++
		}
		var want []hw.Loss
		for _, wires := range hwtest.DrawnWires(t, inst) {
			loss := hw.Loss{Projection: "Pre -> Post", Synapses: int64(len(wires))}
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
		if len(stored) > 0 || !slices.Equal(img.Losses, want) || int64(used) != img.Synapses || chip.Crossbar.Rows+chip.Crossbar.Chain == 0 && want != nil {
			r.Fatalf("%d synapses are foreign; %d words hold %d synapses; losses %v, want %v", len(stored), used, img.Synapses, img.Losses, want)
		}
	})
}

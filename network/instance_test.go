package network

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// twoPopulations returns populations of 300 and 200 neurons with one projection.
func twoPopulations(p Projection) *Network {
	neuron := Neuron{Cm: 250, TauM: 10, TauSynEx: 0.5, TauSynIn: 0.5, EL: -65, VTh: -50, VReset: -65, TRef: 2}
	if p.Weight == (Distribution{}) {
		p.Weight.Mean = 1
	}
	if p.Delay == (Distribution{}) {
		p.Delay.Mean = 1
	}
	return &Network{Name: "test", Step: 0.1, Duration: 100, Projections: []Projection{p}, Populations: []Population{
		{Name: "A", Size: 300, Neuron: neuron}, {Name: "B", Size: 200, Neuron: neuron},
	}}
}

func mustInstance(t *testing.T, n *Network, seed uint64) *Instance {
	t.Helper()
	in, err := n.Instance(seed)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// collectRows gathers the rows from Rows or Signs, and checks the order of the visits.
func collectRows(t *testing.T, walk func(context.Context, int, func(int, uint32, []Synapse)) error, threads int) [][]Synapse {
	t.Helper()
	rows, next := make([][]Synapse, 500), make([]uint32, threads)
	err := walk(t.Context(), threads, func(worker int, source uint32, row []Synapse) {
		if source < next[worker] || rows[source] != nil {
			t.Errorf("source %d came twice or out of order", source)
		}
		rows[source], next[worker] = append([]Synapse{}, row...), source+1
	})
	if err != nil || slices.ContainsFunc(rows, func(row []Synapse) bool { return row == nil }) {
		t.Fatalf("a source was left out, error %v", err)
	}
	return rows
}

func TestRulesGiveTheirDegrees(t *testing.T) {
	// All have a mean degree of 150 within A. The variances are those of binomial counts.
	for _, c := range []struct {
		name          string
		p             Projection
		inVar, outVar float64
		repeats       bool
	}{
		{"indegree", Projection{Rule: FixedIndegree, Count: 150}, 0, 149.5, true},
		{"total", Projection{Rule: FixedTotal, Count: 45000}, 149.5, 149.5, true},
		{"probability", Projection{Rule: Bernoulli, Probability: 150. / 299}, 74.7, 74.7, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			var inVar, outVar float64
			const seeds = 16
			for seed := range uint64(seeds) {
				inst := mustInstance(t, twoPopulations(c.p), seed)
				in, out, pairs, total := make([]float64, 300), make([]float64, 300), map[[2]uint32]bool{}, 0
				for source, row := range collectRows(t, inst.Rows, 2) {
					for _, s := range row {
						if s.Target == uint32(source) {
							t.Fatalf("autapse on %d", source)
						}
						in[s.Target]++
						out[source]++
						pairs[[2]uint32{uint32(source), s.Target}] = true
						total++
					}
				}
				if int64(total) != inst.Synapses() || c.repeats && total != 45000 || math.Abs(float64(total)-45000) > 700 {
					t.Errorf("drew %d synapses, and Synapses says %d", total, inst.Synapses())
				}
				if repeats := len(pairs) < total; repeats != c.repeats {
					t.Errorf("repeated pairs: %v", repeats)
				}
				inVar += stat.Variance(in, nil) / seeds
				outVar += stat.Variance(out, nil) / seeds
			}
			if math.Abs(inVar-c.inVar) > 0.08*c.inVar || math.Abs(outVar-c.outVar) > 0.08*c.outVar {
				t.Errorf("variances %.1f in and %.1f out, want %v and %v", inVar, outVar, c.inVar, c.outVar)
			}
		})
	}
}

func TestCertainConnectionIsAllToAll(t *testing.T) {
	for to, want := range []int64{300 * 299, 300 * 200} {
		n := twoPopulations(Projection{To: to, Rule: Bernoulli, Probability: 1})
		if got := mustInstance(t, n, 1).Synapses(); got != want || n.ExpectedSynapses() != want || n.Random() {
			t.Errorf("%d synapses, want %d; random %v", got, want, n.Random())
		}
	}
}

func TestRowsDependOnTheSeedAlone(t *testing.T) {
	weight, delay := Distribution{Shape: Normal, Mean: -3, Std: 3}, Distribution{Shape: Normal, Mean: 1.5, Std: 1}
	n := twoPopulations(Projection{To: 1, Rule: FixedIndegree, Count: 90, Weight: weight, Delay: delay})
	n.Projections = append(n.Projections,
		Projection{From: 0, To: 0, Rule: FixedTotal, Count: 9000, Weight: Distribution{Shape: Lognormal, Mean: 2, Std: 1}, Delay: delay},
		Projection{From: 1, To: 0, Rule: Bernoulli, Probability: 0.1, Weight: weight, Delay: delay})
	in := mustInstance(t, n, 5)
	want := collectRows(t, in.Rows, 1)
	for threads := 1; threads <= 3; threads++ {
		if !slices.EqualFunc(collectRows(t, in.Rows, threads), want, slices.Equal) {
			t.Errorf("%d threads give other rows", threads)
		}
	}
	if !n.Random() || slices.EqualFunc(collectRows(t, mustInstance(t, n, 6).Rows, 1), want, slices.Equal) {
		t.Error("another seed gives the same rows")
	}
	for _, row := range want {
		for i := range row {
			row[i].Weight = math.Copysign(1, row[i].Weight)
		}
	}
	if !slices.EqualFunc(collectRows(t, in.Signs, 2), want, slices.Equal) {
		t.Error("Signs disagrees with Rows")
	}
}

func TestDrawsHaveTheirMoments(t *testing.T) {
	for _, c := range []struct {
		d         Distribution
		mean, std float64
	}{
		{Distribution{Shape: Normal, Mean: 80, Std: 8}, 80, 8},
		{Distribution{Shape: Lognormal, Mean: -5, Std: 2}, -5, 2},
		{Distribution{Shape: Uniform, Min: 1, Max: 4}, 2.5, 3 / math.Sqrt(12)},
		{Distribution{Shape: Normal, Mean: -1, Std: 1}, -1.08332, 0.86665}, // clipped at zero
	} {
		in := mustInstance(t, twoPopulations(Projection{To: 1, Rule: FixedTotal, Count: 200_000, Weight: c.d}), 1)
		var weights []float64
		for _, s := range slices.Concat(collectRows(t, in.Rows, 1)...) {
			if weights = append(weights, s.Weight); math.Signbit(s.Weight) != (c.mean < 0) {
				t.Fatalf("%+v: drew %v", c.d, s.Weight)
			}
		}
		if mean, std := stat.MeanStdDev(weights, nil); math.Abs(mean-c.mean) > c.std/100 || math.Abs(std-c.std) > c.std/100 {
			t.Errorf("%+v: mean %v and deviation %v, want %v and %v", c.d, mean, std, c.mean, c.std)
		}
	}
}

func TestShortDelaysAreClipped(t *testing.T) {
	delay := Distribution{Shape: Normal, Mean: 0.75, Std: 0.375}
	in := mustInstance(t, twoPopulations(Projection{To: 1, Rule: FixedTotal, Count: 200_000, Delay: delay}), 1)
	counts := map[uint16]float64{}
	for _, s := range slices.Concat(collectRows(t, in.Rows, 1)...) {
		counts[s.Delay]++
	}
	// One step takes all below 0.15 ms, which is 1.6 deviations under the mean.
	if got := counts[1] / 200_000; counts[0] > 0 || math.Abs(got-0.0548) > 0.002 {
		t.Errorf("%v delays of no step, and a share of %v with one", counts[0], got)
	}
}

func TestListedSynapsesKeepTheirOrder(t *testing.T) {
	list := []Connection{{7, 3, 1, 0.15}, {2, 0, -2, 1}, {7, 1, 3, 0.95}}
	rows := collectRows(t, mustInstance(t, twoPopulations(Projection{To: 1, Rule: Listed, List: list}), 1).Rows, 2)
	if got, want := slices.Concat(rows...), []Synapse{{-2, 300, 10, 0}, {1, 303, 2, 0}, {3, 301, 10, 0}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRefractoryStepsRoundUp(t *testing.T) {
	n := &Network{Step: 0.1}
	for ms, want := range map[float64]int64{0: 0, 0.01: 1, 0.3: 3, 2: 20, 2.0004: 20, 2.001: 21} {
		if got := n.RefractorySteps(ms); got != want {
			t.Errorf("%v ms is %d steps, want %d", ms, got, want)
		}
	}
}

func TestRowsReportWhyTheyStop(t *testing.T) {
	ignore := func(int, uint32, []Synapse) {}
	n := twoPopulations(Projection{To: 1, Rule: FixedTotal, Count: 90_000, Delay: Distribution{Shape: Lognormal, Mean: 300, Std: 600}})
	if err := mustInstance(t, n, 1).Rows(t.Context(), 2, ignore); err == nil || !strings.Contains(err.Error(), "delay") {
		t.Errorf("a delay beyond 16 bits gave %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := mustInstance(t, twoPopulations(Projection{Rule: FixedTotal, Count: 9}), 1).Rows(ctx, 2, ignore); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled context gave %v", err)
	}
}

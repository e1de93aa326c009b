package spikestat

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/spikefit/spikefit/internal/rng"
)

func ids(n int) []uint32 {
	all := make([]uint32, n)
	for i := range all {
		all[i] = uint32(i)
	}
	return all
}

// collect feeds each neuron's spike steps to a Collector, leaving out empty steps.
func collect(p Plan, trains [][]int64) *Summary {
	fired := map[int64][]uint32{}
	for id, train := range trains {
		for _, step := range train {
			fired[step] = append(fired[step], uint32(id))
		}
	}
	c := NewCollector(p)
	for step := range p.Transient + p.Observed + 10 {
		if len(fired[step]) > 0 {
			c.Add(step, fired[step])
		}
	}
	return c.Finish()
}

func poissonTrains(neurons int, steps int64, interval float64) [][]int64 {
	stream := rng.New(1)
	trains := make([][]int64, neurons)
	for i := range trains {
		for t := interval * stream.Exponential(); t < float64(steps); t += interval * stream.Exponential() {
			trains[i] = append(trains[i], int64(t)+1)
		}
	}
	return trains
}

func TestAgreesWithElephantAndSciPy(t *testing.T) {
	var want struct {
		StepMs              float64 `json:"step_ms"`
		Transient, Observed int64
		Runs                []struct {
			Trains   [][]int64
			Measures map[string][]float64
		}
		KS map[string]float64
	}
	data, err := os.ReadFile("testdata/elephant.json")
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(data, &want); err != nil {
		t.Fatal(err)
	}
	var got []Sample
	for _, run := range want.Runs {
		plan := Plan{want.StepMs, want.Transient, want.Observed, [][]uint32{ids(len(run.Trains))}, 3, true}
		got = append(got, collect(plan, run.Trains).Final().Groups[0])
	}
	for name, m := range map[string]int{"fr": FR, "cv": CV, "cc": CC} {
		for i, run := range want.Runs {
			if diff := cmp.Diff(run.Measures[name], got[i].Values[m], cmpopts.EquateApprox(0, 1e-11)); diff != "" {
				t.Errorf("%s of run %d (-Elephant +ours):\n%s", name, i, diff)
			}
		}
		if ks := KS(got[0].Values[m], got[1].Values[m]); ks == 0 || math.Abs(ks-want.KS[name]) > 1e-12 {
			t.Errorf("KS of %s = %v, SciPy gives %v", name, ks, want.KS[name])
		}
	}
}

func TestSnapshotsEqualShorterRuns(t *testing.T) {
	plan := Plan{StepMs: 0.1, Transient: 50, Observed: 4010, Groups: [][]uint32{ids(30)[:10], ids(30)[12:]}, Halvings: 3}
	trains := poissonTrains(30, 4100, 150)
	snapshots := collect(plan, trains).Snapshots
	for i, steps := range []int64{500, 1000, 2000, 4010} {
		plan.Observed, plan.Halvings = steps, 0
		if diff := cmp.Diff(collect(plan, trains).Final(), snapshots[i]); diff != "" {
			t.Errorf("snapshot at %d steps:\n%s", steps, diff)
		}
	}
}

func TestLargeGroupsAreSampledEvenly(t *testing.T) {
	trains := make([][]int64, 1000)
	for i := 500; i < len(trains); i++ {
		trains[i] = []int64{7}
	}
	s := collect(Plan{StepMs: 1, Observed: 1000, Groups: [][]uint32{ids(1000)}}, trains)
	if pairs := len(s.Final().Groups[0].Values[CC]); pairs != 100*99/2 {
		t.Errorf("%d pairs, want those of the 100 sampled neurons that fire", pairs)
	}
	if r := s.Rasters[0]; r.Rows != 100 || len(r.Row) != 50 || slices.Min(r.Row) != 50 || r.Steps != 500 {
		t.Errorf("raster %+v, want rows 50 to 99 of 100 over 500 steps", r)
	}
}

func TestHashSeesOneMovedSpike(t *testing.T) {
	plan := Plan{StepMs: 0.1, Observed: 100, Groups: [][]uint32{ids(2)}}
	a, b := collect(plan, [][]int64{{5}, {6}}), collect(plan, [][]int64{{6}, {5}})
	if a.Hash == b.Hash {
		t.Error("swapped spikes have the same hash")
	}
}

func TestAddDoesNotAllocate(t *testing.T) {
	c := NewCollector(Plan{StepMs: 0.1, Observed: 1 << 30, Groups: [][]uint32{ids(300)}})
	fired, step := ids(300), int64(0)
	add := func() { step++; c.Add(step, fired) }
	for range 100 { // fills the raster
		add()
	}
	if n := testing.AllocsPerRun(1, func() {
		for range 1000 {
			add()
		}
	}); n != 0 {
		t.Errorf("%v allocations in 1000 steps", n)
	}
}

func TestShuffleKeepsRatesAndDestroysTheRest(t *testing.T) {
	trains := make([][]int64, 100) // regular and in perfect synchrony
	for i := range trains {
		for step := int64(250); step <= 100000; step += 250 {
			trains[i] = append(trains[i], step)
		}
	}
	plan := Plan{StepMs: 0.1, Observed: 100000, Groups: [][]uint32{ids(100)}}
	snap := collect(plan, trains).Final()
	shuffled, err := Shuffle(t.Context(), plan, snap, 1)
	if err != nil {
		t.Fatal(err)
	}
	before, after := snap.Groups[0], shuffled.Groups[0]
	if !slices.Equal(before.Counts, after.Counts) {
		t.Error("the counts changed")
	}
	if cv, cc := slices.Max(before.Values[CV]), before.Values[CC][0]; cv != 0 || cc != 1 {
		t.Errorf("before: CV %v and CC %v, want 0 and 1", cv, cc)
	}
	if cv := stat.Mean(after.Values[CV], nil); math.Abs(cv-1) > 0.02 {
		t.Errorf("mean CV %v, want that of a Poisson process", cv)
	}
	// Independent trains correlate by chance, with a deviation of 1/sqrt(bins).
	if mean, std := stat.MeanStdDev(after.Values[CC], nil); math.Abs(mean) > 1e-3 || math.Abs(std*math.Sqrt(5000)-1) > 0.05 {
		t.Errorf("CC has mean %v and deviation %v", mean, std)
	}
}

func TestKSEqualsItsDefinition(t *testing.T) {
	tied := rapid.SliceOfN(rapid.Map(rapid.IntRange(0, 6), func(i int) float64 { return float64(i) }), 1, 30)
	rapid.Check(t, func(t *rapid.T) {
		a, b := tied.Draw(t, "a"), tied.Draw(t, "b")
		slices.Sort(a)
		slices.Sort(b)
		var want float64
		for x := range 7 {
			want = max(want, math.Abs(stat.CDF(float64(x), stat.Empirical, a, nil)-stat.CDF(float64(x), stat.Empirical, b, nil)))
		}
		if got := KS(a, b); math.Abs(got-want) > 1e-12 {
			t.Fatalf("KS = %v, want %v", got, want)
		}
	})
}

func TestStretch(t *testing.T) {
	uniform := make([]float64, 1000) // on 0 to 1, where stretching by s gives KS = s/(1+s)
	for i := range uniform {
		uniform[i] = (float64(i) + 0.5) / 1000
	}
	for _, c := range []struct {
		name             string
		sorted           []float64
		quantum, d, want float64
	}{
		{"uniform", uniform, 0, 0.2, 0.25},
		{"ties count as spread over their quantum", slices.Repeat([]float64{10}, 1000), 1, 0.5, 10/9.5 - 1},
		{"half of the single spikes must go", append(make([]float64, 5000), slices.Repeat([]float64{1}, 5000)...), 1, 0.25, 1},
		{"zeros never move", append(make([]float64, 90), uniform[:10]...), 0, 0.2, math.Inf(1)},
	} {
		if got := Stretch(c.sorted, c.quantum, c.d); !cmp.Equal(got, c.want, cmpopts.EquateApprox(0, 1e-3)) {
			t.Errorf("%s: %v, want %v", c.name, got, c.want)
		}
	}
}

func TestShapeIgnoresAShiftOfLessThanTheQuantum(t *testing.T) {
	counts := func(mean float64) []float64 { // a normal variable, rounded
		values := make([]float64, 1000)
		for i := range values {
			values[i] = math.Round(distuv.Normal{Mu: mean, Sigma: 3}.Quantile((float64(i) + 0.5) / 1000))
		}
		return values
	}
	a, b := counts(20), counts(21.5)
	if plain, shape := KS(a, b), KS(Shape(a, 1), Shape(b, 1)); plain < 0.19 || shape > 0.01 {
		t.Errorf("KS %v, and %v with aligned means", plain, shape)
	}
}

func TestBins(t *testing.T) {
	ramp := make([]float64, 125) // interquartile range 62, so the rule gives 2·62/5
	for i := range ramp {
		ramp[i] = float64(i)
	}
	for _, c := range []struct {
		name    string
		quantum float64
		samples [][]float64
		want    Bins
	}{
		{"Freedman-Diaconis", 0, [][]float64{ramp}, Bins{1, 24.8, 5}},
		{"whole quanta", 1, [][]float64{ramp}, Bins{0.5, 25, 5}},
		{"the others only widen the range", 0, [][]float64{ramp, {200}}, Bins{1, 24.8, 9}},
		{"one value", 0, [][]float64{{1, 1}}, Bins{0.995, 0.01, 1}},
		{"no values", 0, [][]float64{nil, nil}, Bins{}},
	} {
		if got := NewBins(c.quantum, c.samples...); !cmp.Equal(got, c.want, cmpopts.EquateApprox(0, 1e-12)) {
			t.Errorf("%s: %+v, want %+v", c.name, got, c.want)
		}
	}
	if got, want := (Bins{0, 0.5, 2}).Density([]float64{-1, 0, 0.2, 0.7}), []float64{1, 0.5}; !slices.Equal(got, want) {
		t.Errorf("density %v, want %v", got, want)
	}
}

// BenchmarkAdd feeds the 25 spikes that the full microcircuit has in a step.
func BenchmarkAdd(b *testing.B) {
	const neurons = 80000
	c := NewCollector(Plan{StepMs: 0.1, Observed: 1 << 40, Groups: slices.Collect(slices.Chunk(ids(neurons), neurons/8))})
	stream, fired := rng.New(1), make([]uint32, 25)
	for step := int64(1); b.Loop(); step++ {
		for i := range fired {
			fired[i] = stream.Below(neurons)
		}
		c.Add(step, fired)
	}
}

package validate

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/validate/internal/spikestat"
)

var trials = flag.Int("trials", 8, "seeds for each network of TestCoverage; docs/validation.md has 100")

// lostShare is the share of spikes that a planted change removes.
const lostShare = 0.1

// A coverageTrial holds the runs of one seed.
type coverageTrial struct {
	golden, harmless *spikestat.Summary
	thinGolden, thin *spikestat.Summary // those two, less some spikes
	driven           *spikestat.Summary // with a stronger input
}

func runCoverageTrial(t *testing.T, b *Baseline, seed uint64) (r coverageTrial) {
	lots := rand.New(rand.NewPCG(seed, 0))
	run := func(net *network.Network, chip *hw.Chip) (whole, thin *spikestat.Summary) {
		sim := simtest.Must(setup{inst: simtest.Must(net.Instance(seed)), chip: chip, threads: 1, progress: func(float64) {}}.start(t.Context()))
		defer sim.close()
		all, some := spikestat.NewCollector(b.candidatePlan()), spikestat.NewCollector(b.candidatePlan())
		err := sim.advance(t.Context(), sim.end(), func(step int64, fired []uint32) {
			all.Add(step, fired)
			some.Add(step, slices.DeleteFunc(slices.Clone(fired), func(uint32) bool { return lots.Float64() < lostShare }))
		})
		if err != nil {
			t.Fatal(err)
		}
		return &spikestat.Summary{Courses: all.Finish().Courses}, &spikestat.Summary{Courses: some.Finish().Courses}
	}
	driven := *b.net
	driven.Populations = slices.Clone(driven.Populations)
	for i := range driven.Populations {
		driven.Populations[i].Poisson.Weight *= 1.02
	}
	r.golden, r.thinGolden = run(b.net, nil)
	r.harmless, r.thin = run(b.net, simtest.Must(hw.Load("ideal", "weights.table=float16")))
	r.driven, _ = run(&driven, nil)
	return r
}

// meanChanges returns the mean of each change over the trials.
func meanChanges(all []Changes) []float64 {
	means := make([]float64, len(all[0]))
	for _, changes := range all {
		for i, c := range changes {
			means[i] += float64(c.Percent) / float64(len(all))
		}
	}
	return means
}

// TestCoverage counts how often the intervals cover the true change, and logs the
// rows of the table in docs/validation.md.
func TestCoverage(t *testing.T) {
	testenv.Slow(t)
	small := simtest.Must(simtest.Must(network.Load("microcircuit")).Scaled(0.05))
	small.Duration = 2000
	for _, net := range []*network.Network{simtest.Must(network.Load("testdata/balanced.yaml")), simtest.Must(network.Load("testdata/oscillating.yaml")), small} {
		b := simtest.Must(NewBaseline(net, Options{Brief: true}))
		runs := make([]coverageTrial, *trials)
		for i := range runs {
			runs[i] = runCoverageTrial(t, b, uint64(i+1))
		}
		// A recording is set against the golden runs of the seeds that follow its own.
		measure := func(paired bool, candidate func(coverageTrial) *spikestat.Summary) (all []Changes) {
			for i, run := range runs {
				ref := &reference{runs: []*spikestat.Summary{run.golden}}
				if !paired {
					ref.runs = nil
					for k := range DefaultSeeds {
						ref.runs = append(ref.runs, runs[(i+1+k)%len(runs)].golden)
					}
				}
				all = append(all, scorer{Baseline: b, ref: ref, candidate: candidate(run)}.changes(paired, false))
			}
			return all
		}
		harmless, thin := func(r coverageTrial) *spikestat.Summary { return r.harmless }, func(r coverageTrial) *spikestat.Summary { return r.thin }
		driven := measure(true, func(r coverageTrial) *spikestat.Summary { return r.driven })
		// What losing spikes does to the spread and the CV is seen on the golden spikes themselves.
		thinned := meanChanges(measure(true, func(r coverageTrial) *spikestat.Summary { return r.thinGolden }))
		for i := 0; i < len(thinned); i += len(changeMeasures) {
			thinned[i] = -100 * lostShare
		}
		none := make([]float64, len(thinned))
		countCovered(t, net.Name+" | chip | float16 weights", measure(true, harmless), none)
		countCovered(t, net.Name+" | chip | a tenth of the spikes lost", measure(true, thin), thinned)
		countCovered(t, net.Name+" | chip | input 2% stronger", driven, meanChanges(driven))
		countCovered(t, net.Name+" | recording | float16 weights", measure(false, harmless), none)
		countCovered(t, net.Name+" | recording | a tenth of the spikes lost", measure(false, thin), thinned)
	}
}

func countCovered(t *testing.T, name string, all []Changes, truth []float64) {
	var covered, measured [len(changeMeasures)]float64
	var hits, total, called float64
	for _, changes := range all {
		for i, c := range changes {
			if m := i % len(covered); c.Measured() {
				measured[m], total = measured[m]+1, total+1
				if float64(c.Low) <= truth[i] && truth[i] <= float64(c.High) {
					covered[m], hits = covered[m]+1, hits+1
				}
			}
		}
		if changes.Largest() != nil {
			called++
		}
	}
	var row strings.Builder
	for m := range covered {
		fmt.Fprintf(&row, " %.1f%% |", 100*covered[m]/measured[m])
	}
	t.Logf("| %s |%s %.0f%% |", name, &row, 100*called/float64(len(all)))
	if hits < 0.8*total {
		t.Errorf("%s: only %.0f of %.0f intervals cover the true change", name, hits, total)
	}
}

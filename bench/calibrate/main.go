// Calibrate measures how often the verdict is wrong, and prints a Markdown table.
//
//	go run ./bench/calibrate [-trials 100] [-seed 1000] [-scale 1] [-duration 0] NETWORK...
//
// Each trial has golden runs of its own, so the trials are independent. It judges:
//
//   - float16 weights, which only send the activity down another path;
//   - a golden run of another seed, given as a recording, which is as far as a
//     faithful candidate can be;
//   - two naive bins, which widen the weights' spread and should fail;
//   - that recording slowed down by the change that the verdict says it would catch,
//     in the trials where it names one.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"runtime"
	"time"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate"
)

// The candidates of a trial.
const (
	harmless = iota
	otherSeed
	naive
	slowed
	candidates
)

var names = [candidates]string{"float16 weights", "another seed", "two naive bins", "slowed by the detectable change"}

func main() {
	if err := run(context.Background(), os.Args[1:], os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "calibrate:", err)
		os.Exit(2)
	}
}

func run(ctx context.Context, args []string, w io.Writer) error {
	flags := flag.NewFlagSet("calibrate", flag.ExitOnError)
	trials := flags.Int("trials", 100, "independent comparisons for each network")
	seed := flags.Uint64("seed", 1000, "the first seed")
	scale := flags.Float64("scale", 1, "size of the networks")
	duration := flags.Duration("duration", 0, "observed time (default: the network's)")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg() == 0 || *trials < 1 {
		return errors.New("name at least one network, and ask for at least one trial")
	}
	fmt.Fprintln(w, "| Network | Candidate | Same spikes | Pass | Inconclusive | Fail | Share that fails, 95% interval |\n|---|---|--:|--:|--:|--:|---|")
	for _, name := range flags.Args() {
		net, err := network.Load(name)
		if err == nil && *scale != 1 {
			net, err = net.Scaled(*scale)
		}
		if err != nil {
			return err
		}
		if *duration != 0 {
			net.Duration = float64(*duration) / float64(time.Millisecond)
		}
		tallies, err := calibrate(ctx, net, *seed, *trials)
		if err != nil {
			return err
		}
		for c, t := range tallies {
			low, high := interval(t.verdicts[validate.Fail], t.trials)
			fmt.Fprintf(w, "| %s | %s | %d | %d | %d | %d | %.1f%% to %.1f%% |\n", net.Name, names[c], t.identical,
				t.verdicts[validate.Pass], t.verdicts[validate.Inconclusive], t.verdicts[validate.Fail], 100*low, 100*high)
		}
	}
	return nil
}

// A tally counts the outcomes of one candidate.
type tally struct {
	verdicts          map[validate.Verdict]int
	trials, identical int
}

func calibrate(ctx context.Context, net *network.Network, seed uint64, trials int) (tallies [candidates]tally, err error) {
	results := make([][candidates]*validate.Result, trials)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range results {
		group.Go(func() (err error) {
			results[i], err = trial(ctx, net, seed+uint64(i)*(validate.DefaultSeeds+1))
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return tallies, err
	}
	for c := range tallies {
		tallies[c].verdicts = map[validate.Verdict]int{}
		for _, r := range results {
			if r[c] == nil {
				continue
			}
			tallies[c].trials++
			tallies[c].verdicts[r[c].Verdict]++
			if r[c].Identical {
				tallies[c].identical++
			}
		}
	}
	return tallies, nil
}

// trial uses the seeds from seed to seed+DefaultSeeds.
func trial(ctx context.Context, net *network.Network, seed uint64) (r [candidates]*validate.Result, err error) {
	b, err := validate.NewBaseline(net, validate.Options{Seed: seed, Threads: 1, Brief: true})
	if err != nil {
		return r, err
	}
	if r[harmless], err = compare(ctx, b, "weights.table=float16"); err != nil {
		return r, err
	}
	if r[naive], err = compare(ctx, b, "weights.table=naive", "weights.bins=2"); err != nil {
		return r, err
	}
	rec, err := record(ctx, net, seed+validate.DefaultSeeds)
	if err != nil {
		return r, err
	}
	if r[otherSeed], err = b.CompareRecording(ctx, rec); err != nil {
		return r, err
	}
	change := r[otherSeed].Scores[0].DetectablePercent / 100 // of the first population's FR
	if change == 0 {
		return r, nil
	}
	for i := range rec.Spikes[0] {
		rec.Spikes[0][i].Time *= 1 + change
	}
	r[slowed], err = b.CompareRecording(ctx, rec)
	return r, err
}

func compare(ctx context.Context, b *validate.Baseline, settings ...string) (*validate.Result, error) {
	chip, err := hw.Load("ideal")
	if err == nil {
		chip, err = chip.With(settings...)
	}
	if err != nil {
		return nil, err
	}
	return b.Compare(ctx, chip)
}

// record returns the spikes of a golden run, with those of the transient.
func record(ctx context.Context, net *network.Network, seed uint64) (*network.Recording, error) {
	whole := *net
	whole.Transient, whole.Duration = 0, net.Transient+net.Duration
	rec := &network.Recording{Spikes: make([][]network.Spike, len(net.Populations))}
	_, err := validate.Run(ctx, &whole, nil, validate.RunOptions{Seed: seed, Threads: 1, OnSpike: func(step int64, pop, neuron int) error {
		rec.Spikes[pop] = append(rec.Spikes[pop], network.Spike{Neuron: neuron, Time: float64(step) * net.Step})
		return nil
	}})
	return rec, err
}

// interval returns the Clopper-Pearson 95% interval for k events in n trials.
func interval(k, n int) (low, high float64) {
	low, high = 0, 1
	if k > 0 {
		low = distuv.Beta{Alpha: float64(k), Beta: float64(n - k + 1)}.Quantile(0.025)
	}
	if k < n {
		high = distuv.Beta{Alpha: float64(k + 1), Beta: float64(n - k)}.Quantile(0.975)
	}
	return low, high
}

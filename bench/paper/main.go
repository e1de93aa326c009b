// Paper repeats the experiments of Dasbach, Tetzlaff, Diesmann and Senk (2021) on
// the ideal chip, and prints Markdown tables.
//
//	go run ./bench/paper [-seed 1] [-seeds 5] [-scale 1] [-duration 20s] [-within 5] [-json FILE]
//
// At full scale it makes ten golden runs, which are stored for reuse, and seven
// runs of the chip, one at a time.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate"
)

// An experiment is one weight table on one model.
type experiment struct {
	Model  string           `json:"model"`
	Table  string           `json:"table"`
	Bins   int              `json:"bins"`
	Paper  string           `json:"paper"` // what the paper finds, at 15 minutes
	Result *validate.Result `json:"result"`
}

func experiments() []experiment {
	const indegree, total = "microcircuit-indegree", "microcircuit"
	return []experiment{
		{Model: indegree, Table: "naive", Bins: 1, Paper: "distorted"},
		{Model: indegree, Table: "naive", Bins: 2, Paper: "distorted"},
		{Model: indegree, Table: "naive", Bins: 3, Paper: "kept in several populations"},
		{Model: indegree, Table: "naive", Bins: 4, Paper: "worse than 3 bins"},
		{Model: indegree, Table: "naive", Bins: 16, Paper: "kept"},
		{Model: indegree, Table: "moment", Bins: 2, Paper: "kept"},
		{Model: total, Table: "naive", Bins: 1, Paper: "kept"},
	}
}

func main() {
	if err := run(context.Background(), os.Args[1:], os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "paper:", err)
		os.Exit(2)
	}
}

func run(ctx context.Context, args []string, w io.Writer) error {
	opts := validate.Options{Store: validate.DefaultStore()}
	flags := flag.NewFlagSet("paper", flag.ExitOnError)
	flags.Uint64Var(&opts.Seed, "seed", 1, "the first seed")
	flags.IntVar(&opts.Seeds, "seeds", validate.DefaultSeeds, "golden runs of each model")
	scale := flags.Float64("scale", 1, "size of the models; the findings need 1")
	duration := flags.Duration("duration", 20*time.Second, "observed time")
	within := flags.Float64("within", 5, "the change in percent that passes")
	file := flags.String("json", "", "also write every score to this file")
	if err := flags.Parse(args); err != nil {
		return err
	}
	fmt.Fprintln(w, "| Model | Table | FR | CV | CC | Worst score | KS | Limit | Verdict | The paper |\n|---|---|--:|--:|--:|---|--:|--:|---|---|")
	all := experiments()
	baselines := map[string]*validate.Baseline{}
	for i := range all {
		e := &all[i]
		var err error
		if baselines[e.Model] == nil {
			if baselines[e.Model], err = baseline(e.Model, *scale, *duration, opts); err != nil {
				return err
			}
		}
		if err := e.run(ctx, baselines[e.Model]); err != nil {
			return err
		}
		e.print(w)
	}
	printChanges(w, all, *within)
	printSurrogates(w, all[len(all)-1])
	if *file == "" {
		return nil
	}
	data, err := json.Marshal(map[string]any{"version": 1, "scale": *scale, "experiments": all})
	if err != nil {
		return err
	}
	return os.WriteFile(*file, data, 0o666)
}

func baseline(model string, scale float64, duration time.Duration, opts validate.Options) (*validate.Baseline, error) {
	net, err := network.Load(model)
	if err == nil && scale != 1 {
		net, err = net.Scaled(scale)
	}
	if err != nil {
		return nil, err
	}
	net.Duration = float64(duration) / float64(time.Millisecond)
	return validate.NewBaseline(net, opts)
}

func (e *experiment) run(ctx context.Context, b *validate.Baseline) error {
	chip, err := hw.Load("ideal")
	if err == nil {
		chip, err = chip.With("weights.table="+e.Table, fmt.Sprint("weights.bins=", e.Bins))
	}
	if err == nil {
		e.Result, err = b.Compare(ctx, chip)
	}
	return err
}

// print gives, for each measure, the largest distance in units of the mean
// distance between seeds.
func (e *experiment) print(w io.Writer) {
	largest := map[validate.Measure]float64{}
	for _, s := range e.Result.Scores {
		if s.SeedMean > 0 {
			largest[s.Measure] = max(largest[s.Measure], s.KS/s.SeedMean)
		}
	}
	worst := e.Result.Worst()
	if worst == nil {
		worst = new(validate.Score)
	}
	fmt.Fprintf(w, "| `%s` | %s, %d | %.1f | %.1f | %.1f | %s %s | %.3f | %.3f | **%s** | %s |\n", e.Model, e.Table, e.Bins,
		largest[validate.FR], largest[validate.CV], largest[validate.CC],
		worst.Population, strings.ToUpper(string(worst.Measure)), worst.KS, worst.Limit, e.Result.Verdict, e.Paper)
}

// printChanges gives each table's largest real change, and its verdict within a limit.
func printChanges(w io.Writer, all []experiment, limit float64) {
	fmt.Fprintf(w, "\n| Model | Table | Largest real change | 95%% interval | Within %g%% |\n|---|---|---|---|---|\n", limit)
	for _, e := range all {
		change := "none | "
		if c := e.Result.Changes.Largest(); c != nil {
			change = fmt.Sprintf("%s `%s` %v | %v to %v", c.Population, c.Measure, c.Percent, c.Low, c.High)
		}
		fmt.Fprintf(w, "| `%s` | %s, %d | %s | **%s** |\n", e.Model, e.Table, e.Bins, change, e.Result.Changes.Within(limit, e.Result.DurationMs).Verdict)
	}
}

// printSurrogates sets the shuffled golden spikes against the limits, at half of
// the observed time and at all of it.
func printSurrogates(w io.Writer, e experiment) {
	fmt.Fprintf(w, "\nSurrogates of `%s`: their distance over the seeds' mean, in bold where it is beyond the limit.\n\n| Measure | Observed |", e.Model)
	for _, p := range e.Result.Populations {
		fmt.Fprintf(w, " %s |", p.Name)
	}
	fmt.Fprintf(w, " Uninformative |\n|---|--:|%s--:|\n", strings.Repeat("--:|", len(e.Result.Populations)))
	points := len(e.Result.Scores[0].Convergence)
	for _, m := range []validate.Measure{validate.CV, validate.CC} {
		for k := max(0, points-2); k < points; k++ {
			fmt.Fprintf(w, "| %s | %g s |", strings.ToUpper(string(m)), e.Result.Scores[0].Convergence[k].ObservedMs/1000)
			blind := 0
			for _, s := range e.Result.Scores {
				switch d := s.Convergence[k]; {
				case s.Measure != m:
				case !d.Uninformative:
					fmt.Fprintf(w, " **%.1f** |", d.Surrogate/d.SeedMean)
				default:
					fmt.Fprintf(w, " %.1f |", d.Surrogate/d.SeedMean)
					blind++
				}
			}
			fmt.Fprintf(w, " %d of %d |\n", blind, len(e.Result.Populations))
		}
	}
}

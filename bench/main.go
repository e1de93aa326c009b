// Command bench times spikefit against its yardsticks on the cortical
// microcircuit, and prints a Markdown table. Run it from the module's root:
//
//	go run ./bench
//
// docs/performance.md describes the method.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
)

// options are the command's flags.
type options struct {
	contenders, kernels []string
	threads, processes  []int
	repeats             int
	duration            time.Duration
	scale               float64
	python, loop        string
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(2)
	}
}

func parse(args []string, stderr io.Writer) (*options, error) {
	o := &options{threads: []int{2}, processes: []int{1}}
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(stderr)
	contenders := flags.String("contenders", "golden,fpga,spinnaker1,c,nest", "what to time")
	kernels := flags.String("kernels", "", "spikefit's kernels, from go,avx2,avx512 (default the best)")
	flags.Func("threads", "thread counts, such as 1,2 (default 2)", counts(&o.threads))
	flags.Func("processes", "numbers of copies to run at once, such as 1,2 (default 1)", counts(&o.processes))
	flags.IntVar(&o.repeats, "repeats", 3, "runs of each case")
	flags.DurationVar(&o.duration, "duration", 4*time.Second, "model time after the transient of 1 s")
	flags.Float64Var(&o.scale, "scale", 1, "size of the microcircuit")
	flags.StringVar(&o.python, "python", "python3", "a Python that has nest-simulator")
	flags.StringVar(&o.loop, "c-source", "../shared/baseline/limit.c", "source of the C loop")
	if err := flags.Parse(args); err != nil {
		return nil, err
	}
	if flags.NArg() > 0 || o.repeats < 1 || o.duration <= 0 || !(o.scale > 0) {
		return nil, errors.New("there are only flags, and -repeats, -duration and -scale must be positive; see -help")
	}
	o.contenders, o.kernels = strings.Split(*contenders, ","), strings.Split(*kernels, ",")
	return o, nil
}

// counts parses a list of positive numbers into dst.
func counts(dst *[]int) func(string) error {
	return func(list string) error {
		*dst = nil
		for word := range strings.SplitSeq(list, ",") {
			n, err := strconv.Atoi(word)
			if err != nil || n < 1 {
				return fmt.Errorf("%q is not a positive whole number", word)
			}
			*dst = append(*dst, n)
		}
		return nil
	}
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	o, err := parse(args, stderr)
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "spikefit-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	trials, err := plan(ctx, o, dir, stderr)
	if err != nil {
		return err
	}
	// The cases take turns, so that a change in the machine's load meets them all.
	for repeat := range o.repeats {
		for _, t := range trials {
			if t.once && repeat > 0 {
				continue
			}
			if err := t.measure(ctx, dir); err != nil {
				return fmt.Errorf("%s: %w", t.name, err)
			}
			fmt.Fprintf(stderr, "run %d of %d, %s: %.3g s per model second\n", repeat+1, o.repeats, t.label(), t.results[repeat].perSecond)
		}
	}
	printTables(stdout, o, trials)
	return nil
}

// A trial is a contender under one set of conditions.
type trial struct {
	contender
	threads, processes int
	results            []result
}

func (t *trial) label() string {
	return fmt.Sprintf("%s, threads %d, processes %d", strings.TrimSpace(t.name+" "+t.kernels), t.threads, t.processes)
}

func plan(ctx context.Context, o *options, dir string, stderr io.Writer) ([]*trial, error) {
	var trials []*trial
	for _, name := range o.contenders {
		variants, err := prepare(ctx, name, o, dir)
		if errors.Is(err, errAbsent) {
			fmt.Fprintf(stderr, "%s is %v\n", name, err)
		} else if err != nil {
			return nil, err
		}
		for _, c := range variants {
			for _, threads := range o.threads {
				for _, processes := range o.processes {
					trials = append(trials, &trial{contender: c, threads: threads, processes: processes})
				}
			}
		}
	}
	if len(trials) == 0 {
		return nil, errors.New("no contender can run")
	}
	return trials, nil
}

// measure runs the trial's processes at once, and keeps the result of the slowest.
func (t *trial) measure(ctx context.Context, dir string) error {
	results := make([]result, t.processes)
	group, ctx := errgroup.WithContext(ctx)
	for i := range results {
		group.Go(func() (err error) {
			results[i], err = t.runOnce(ctx, t.threads, dir)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	slowest := results[0]
	for _, r := range results {
		if r.perSecond > slowest.perSecond {
			slowest = r
		}
	}
	t.results = append(t.results, slowest)
	return nil
}

package main

import (
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
)

// A spread summarises the repeats of one figure.
type spread struct{ median, least, most float64 }

func (t *trial) spread(figure func(result) float64) spread {
	var values []float64
	for _, r := range t.results {
		values = append(values, figure(r))
	}
	slices.Sort(values)
	n := len(values)
	return spread{(values[(n-1)/2] + values[n/2]) / 2, values[0], values[n-1]}
}

func (s spread) String() string {
	if s.least == s.most {
		return fmt.Sprintf("%.3g", s.median)
	}
	return fmt.Sprintf("%.3g (%.3g to %.3g)", s.median, s.least, s.most)
}

func (t *trial) perSecond() spread { return t.spread(func(r result) float64 { return r.perSecond }) }

func printTables(w io.Writer, o *options, trials []*trial) {
	fmt.Fprintf(w, "Microcircuit at scale %g, 1 s + %g s of model time, on %s/%s with %d cores. Median (range) of %d.\n\n",
		o.scale, o.duration.Seconds(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), o.repeats)
	fmt.Fprint(w, "| Contender | Kernels | Threads | Processes | Build, s | s per model s | Relative | Peak GiB |\n|---|---|--:|--:|--:|--:|--:|--:|\n")
	for _, t := range trials {
		peak := "unknown"
		if most := t.spread(func(r result) float64 { return r.peak }).most; most > 0 {
			peak = fmt.Sprintf("%.2f", most/(1<<30))
		}
		fmt.Fprintf(w, "| %s | %s | %d | %d | %v | %v | %.2f | %s |\n", t.name, t.kernels, t.threads, t.processes,
			t.spread(func(r result) float64 { return r.build }), t.perSecond(), t.perSecond().median/trials[0].perSecond().median, peak)
	}
	fmt.Fprint(w, "\n| Contender | Rates from L23E to L6I, Hz |\n|---|---|\n")
	for i, t := range trials {
		if i == 0 || !slices.Equal(t.results[0].rates, trials[i-1].results[0].rates) || t.name != trials[i-1].name {
			fmt.Fprintf(w, "| %s | %s |\n", t.name, strings.Trim(fmt.Sprintf("%.2f", t.results[0].rates), "[]"))
		}
	}
}

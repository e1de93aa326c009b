package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spikefit/spikefit/cmd/internal/report"
	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/fixedpoint/lut"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/interrupt"
	"github.com/spikefit/spikefit/internal/outdir"
	"github.com/spikefit/spikefit/internal/prose"
)

// lutShapes are the flags that describe weights by two numbers.
var lutShapes = []struct {
	flag, value  string
	distribution func(a, b float64) (*lut.Distribution, error)
}{
	{"normal", "MEAN,STD", lut.Normal},
	{"lognormal", "MEAN,STD", lut.Lognormal},
	{"uniform", "MIN,MAX", lut.Uniform},
}

// lutResult is the output of lut. Its first fields hold the flags.
type lutResult struct {
	Version    int      `json:"version"`
	Weights    string   `json:"weights"` // a file, or a distribution and its parameters
	Table      lut.Kind `json:"table"`
	Bins       int      `json:"bins"`
	Assignment string   `json:"assignment"`

	Entry        fixedpoint.Format `json:"entry"`
	Values       []float64         `json:"values"`
	Edges        []float64         `json:"edges"`
	Shares       []float64         `json:"shares"`
	Mean         float64           `json:"mean"`
	Std          float64           `json:"std"`
	OriginalMean float64           `json:"original_mean"`
	OriginalStd  float64           `json:"original_std"`
	RMSError     float64           `json:"rms_error"`
	Zeroed       float64           `json:"zeroed_share"`
	Clipped      int               `json:"clipped_entries"`
}

func newLUTCommand(a *app) *cobra.Command {
	r := lutResult{Version: 1}
	var entry hw.Number
	var plotPath string
	var file weightFileFlags
	cmd := &cobra.Command{
		Use:   "lut [FILE]",
		Short: "Make one weight table and show its error",
		Long: `Make one weight table and show its error.

The weights, in pA, follow a distribution or come from FILE: a list of synapses, a matrix, bare
numbers, or a memory's init file. Normal weights are clipped to the sign of their mean, as in a
network.`,
		Example: `  spikefit lut --normal 87.81,8.781 --bins 2
  spikefit lut connections.csv --bins 16 --table kmeans --entry 8 --plot table.svg
  spikefit lut weights.mem --word s7.0 --unit 4pA`,
		Args: arguments("[FILE]"),
		RunE: func(cmd *cobra.Command, args []string) error {
			// Reading and fitting write nothing, so Ctrl-C can leave them.
			var warnings []string
			weights, err := interrupt.Run(cmd.Context(), func() (weights *lut.Distribution, err error) {
				if weights, warnings, err = r.readWeights(cmd, args, &file); err != nil {
					return nil, err
				}
				return weights, r.fill(weights, entry)
			})
			if err != nil {
				return err
			}
			if plotPath != "" {
				if err := r.writePlot(plotPath, weights, args); err != nil {
					return err
				}
				a.notef("wrote %s", plotPath)
			}
			a.warn(append(warnings, r.warnings()...)...)
			return a.result(r, r.print)
		},
	}
	flags := cmd.Flags()
	for _, shape := range lutShapes {
		flags.String(shape.flag, "", fmt.Sprintf("the weights are %s, with `%s`", shape.flag, shape.value))
	}
	flags.IntVar(&r.Bins, "bins", 4, "make a table of `N` values")
	flags.TextVar(&r.Table, "table", lut.Moment, "the `KIND` of table: naive, moment, kmeans, linear or float16")
	flags.TextVar(&entry, "entry", hw.Number{Format: fixedpoint.Format{Kind: fixedpoint.Float64}}, "store entries in `FORMAT`: a width such as 8, or u8.4, float16...")
	flags.StringVar(&r.Assignment, "assignment", hw.NearestAssignment, "`HOW` weights get values: nearest or stochastic")
	flags.StringVar(&plotPath, "plot", "", "draw the table over the weights, in `FILE`.svg")
	file.add(cmd)
	return cmd
}

// readWeights returns the weights that the command line names, and records
// where they are from.
func (r *lutResult) readWeights(cmd *cobra.Command, args []string, file *weightFileFlags) (_ *lut.Distribution, warnings []string, _ error) {
	given := len(args)
	for _, shape := range lutShapes {
		if cmd.Flags().Changed(shape.flag) {
			given++
		}
	}
	if given != 1 {
		return nil, nil, errors.New("give the weights once: as FILE, --normal MEAN,STD, --lognormal MEAN,STD or --uniform MIN,MAX")
	}
	for _, shape := range lutShapes {
		flag := cmd.Flags().Lookup(shape.flag)
		if !flag.Changed {
			continue
		}
		if name := firstGiven(cmd, weightFileFlagNames); name != "" {
			return nil, nil, fmt.Errorf("--%s describes a file, and --%s takes its place; leave one out", name, shape.flag)
		}
		first, second, _ := strings.Cut(flag.Value.String(), ",")
		x, errX := strconv.ParseFloat(strings.TrimSpace(first), 64)
		y, errY := strconv.ParseFloat(strings.TrimSpace(second), 64)
		if errX != nil || errY != nil {
			return nil, nil, fmt.Errorf("--%s is %q; give two numbers, as %s", shape.flag, flag.Value, shape.value)
		}
		r.Weights = fmt.Sprintf("%s %g,%g", shape.flag, x, y)
		weights, err := shape.distribution(x, y)
		if err != nil {
			return nil, nil, fmt.Errorf("--%s: %w", shape.flag, err)
		}
		return weights, nil, nil
	}
	r.Weights = args[0]
	list, err := file.read(cmd, args[0])
	if err != nil {
		return nil, nil, err
	}
	weights, err := lut.Sample(list.Values)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", args[0], err)
	}
	return weights, list.Warnings, nil
}

// fill makes the table and measures it as stored.
func (r *lutResult) fill(weights *lut.Distribution, entry hw.Number) error {
	if r.Assignment != hw.NearestAssignment && r.Assignment != hw.StochasticAssignment {
		return fmt.Errorf("--assignment is %q; use nearest or stochastic", r.Assignment)
	}
	table, err := weights.Table(r.Table, r.Bins)
	if err != nil {
		return err
	}
	r.Entry = entry.Format
	if low, high := table.Values[0], table.Values[len(table.Values)-1]; entry.Bare > 0 {
		r.Entry = fixedpoint.Fit(entry.Bare, low < 0 && high > 0, max(-low, high))
	}
	if !r.Table.Tabled() && r.Entry.Kind != fixedpoint.Float64 {
		return fmt.Errorf("%v weights have no stored entries; leave out --entry", r.Table)
	}
	if r.Table == lut.Float16 {
		r.Bins = len(table.Values)
	}
	table, r.Clipped = table.Stored(r.Entry)
	e := weights.Effect(table, r.Assignment == hw.StochasticAssignment)
	r.Values, r.Edges, r.Shares = table.Values, table.Edges, e.Shares
	r.Mean, r.Std, r.OriginalMean, r.OriginalStd = e.Mean, e.Std, e.OriginalMean, e.OriginalStd
	r.RMSError, r.Zeroed = e.RMSError, e.Zeroed
	return nil
}

func (r *lutResult) warnings() (warnings []string) {
	if len(r.Values) < r.Bins {
		warnings = append(warnings, fmt.Sprintf("these weights fill only %d of the %d bins", len(r.Values), r.Bins))
	}
	if r.Clipped > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of the entries are clipped to %v; give --entry more integer bits, or a bare width", r.Clipped, r.Entry))
	}
	if r.Zeroed >= 1e-6 {
		warnings = append(warnings, prose.Percent(r.Zeroed)+" of the weights become zero")
	}
	return warnings
}

func (r *lutResult) print(w io.Writer) {
	const shown = 16 // values at each end of a long table
	figure := func(x float64) string { return strconv.FormatFloat(x, 'g', 6, 64) }
	fmt.Fprintf(w, "%v table of %s for %s\n\n", r.Table, prose.Plural(len(r.Values), "value"), outdir.Printable(r.Weights))
	values := report.Table{Header: []string{"index", "value (pA)", "for weights from", "share"}}
	for i, v := range r.Values {
		switch {
		case i == 0:
			values.Add(i, figure(v), "", prose.Percent(r.Shares[i]))
		case i < shown || i >= len(r.Values)-shown:
			values.Add(i, figure(v), figure(r.Edges[i-1]), prose.Percent(r.Shares[i]))
		case i == shown:
			values.Add("...", "", "", "")
		}
	}
	values.Print(w)
	fmt.Fprintln(w)

	moments := report.Table{Header: []string{"", "weights", "table", "change"}, Align: "l"}
	for _, m := range []struct {
		name    string
		was, is float64
	}{{"mean (pA)", r.OriginalMean, r.Mean}, {"deviation (pA)", r.OriginalStd, r.Std}} {
		round := func(x float64) float64 { // hides the rounding error of a mean of zero
			if math.Abs(x) < 1e-12*r.OriginalStd {
				return 0
			}
			return x
		}
		change := "-"
		if round(m.was) != 0 {
			change = fmt.Sprintf("%+.2f%%", math.Round(1e4*(m.is/m.was-1))/100+0)
		}
		moments.Add(m.name, figure(round(m.was)), figure(round(m.is)), change)
	}
	moments.Print(w)
	fmt.Fprintf(w, "\nA weight's rms error is %s pA, with %s assignment and %v entries.\n", prose.Number(r.RMSError), r.Assignment, r.Entry)
}

func (r *lutResult) writePlot(path string, weights *lut.Distribution, inputs []string) error {
	name := filepath.Base(path)
	if !strings.EqualFold(filepath.Ext(name), ".svg") {
		return fmt.Errorf("--plot is %q; give a file name that ends in .svg", path)
	}
	dir, err := outdir.Create(filepath.Dir(path), "lut "+name, inputs...)
	if err != nil {
		return err
	}
	defer dir.Discard()
	title := fmt.Sprintf("%v table of %s for %s", r.Table, prose.Plural(len(r.Values), "value"), r.Weights)
	err = dir.Write(name, func(w io.Writer) error {
		return report.WriteTablePlot(w, title, weights, r.Values, r.Shares)
	})
	if err != nil {
		return err
	}
	return dir.Commit()
}

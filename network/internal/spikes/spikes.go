// Package spikes reads spikes from a list, which has a row for each, or from a raster,
// which has a cell for each neuron and step.
package spikes

import (
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/internal/unit"
	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/table"
	"github.com/spikefit/spikefit/network/internal/vocab"
)

// A Spike has a neuron that counts from 0 in its population, and a time in ms.
type Spike = struct {
	Neuron int
	Time   float64
}

// Options settle what a file of spikes leaves open.
type Options struct {
	table.Options
	TimeUnit string  // of the times, or the time that a raster gives one step
	Rows     string  // "step" or "neuron" for a raster
	End      float64 // of the run, in ms
	Latest   float64 // the time in ms that no spike may exceed

	Neurons       []int // the numbers of neurons that a raster may have
	OnePopulation bool  // the file is that of one spike source
}

// The limit on the spikes in one row or cell, and the memory that each takes: in a list,
// in its copy, and as the input or the tape of a run.
const (
	maxRepeats    = 65535
	bytesPerSpike = 56
)

// Open returns either the list or the raster in a file.
func Open(f *input.File, opts Options) (*List, *Raster, error) {
	if opts.Rows != "" {
		raster, err := readRaster(f, opts)
		return nil, raster, err
	}
	list, err := openList(f, opts)
	if !table.NoHeader(err) || opts.Columns != nil {
		return list, nil, err
	}
	raster, orRaster := detectRaster(f, opts)
	if raster == nil {
		return nil, nil, fmt.Errorf("%w%s", err, orRaster)
	}
	return nil, raster, nil
}

// A List is a table of spikes being read.
type List struct {
	*table.Reader
	opts Options
	step float64 // what the column of steps counts, in ms

	rows, spikes int64
	repeats      bool // some row stands for several spikes
	counting     bool // the column of neurons has just counted the rows so far
}

// openList needs no header for NEST 2's .gdf files.
func openList(f *input.File, opts Options) (*List, error) {
	if f.HasExtension(".gdf") {
		if opts.Fallback = []string{"sender", "time"}; opts.TimeUnit == "" {
			opts.Fallback[1] = "time_ms"
		}
	}
	r, err := table.Open(f, vocab.SpikeTable(opts.TimeUnit, opts.OnePopulation), opts.Options)
	if err != nil {
		return nil, err
	}
	switch {
	case !r.Has(vocab.Time) && !r.Has(vocab.Step):
		return nil, f.Errorf("no column \"time_ms\" or \"time_step\"; rename one%s", f.Remedy(", or name each column with %s", "columns"))
	case f.Unused != nil && opts.Columns == nil && isNESTs(r):
		unused := f.Unused
		f.Unused = nil
		return nil, f.Errorf("NEST's spike recorder writes no column %s, so this is a multimeter's or another recorder's file; give the spike recorder's%s",
			input.Quote(unused), r.SkipRemedy(". If the rows are spikes and the column is not needed"))
	}
	l := &List{Reader: r, opts: opts, step: opts.Step, counting: slices.Contains(vocab.RowNumbers, r.Heading(vocab.Neuron))}
	if r.Has(vocab.Time) && r.Has(vocab.Offset) && !l.nestSteps() {
		f.Warnf("the column %q is left out, since %q gives times and not steps%s", r.Name(vocab.Offset), r.Name(vocab.Time), r.SkipRemedy("; if that is right"))
	}
	// A bare unit is meant for a column of times, and NEST's steps are the network's.
	if tick, _ := unit.Split(opts.TimeUnit); tick != "" && !r.Has(vocab.Offset) {
		l.step, err = unit.Parse(opts.TimeUnit, "ms")
	}
	return l, err
}

// isNESTs reports whether a table is as one of NEST's recorders gives it: its file, or
// the arrays of its events.
func isNESTs(r *table.Reader) bool {
	if names := r.Names(); r.File().Kind == input.Text {
		return names[0] == "sender" && (names[1] == "time_ms" || names[1] == "time_step")
	}
	return r.Name(vocab.Neuron) == "senders"
}

// FromNEST reports whether the header shows that the neurons have NEST's ids.
func (l *List) FromNEST() bool { return slices.Contains(vocab.NESTIDs, l.Heading(vocab.Neuron)) }

// TimeHasUnit reports whether the unit of the times is known, and not just taken to be ms.
func (l *List) TimeHasUnit() bool {
	return !l.Has(vocab.Time) || l.HasUnit(vocab.Time) || l.nestSteps()
}

// nestSteps reports whether the times are steps, as NEST's are beside "offsets".
func (l *List) nestSteps() bool {
	return l.Heading(vocab.Offset) == "offsets" && l.FromNEST() && !l.HasUnit(vocab.Time)
}

// Spikes returns the time of the current row, and how many spikes it stands for.
func (l *List) Spikes() (ms float64, count int) {
	if l.counting {
		n, _ := l.Digits(vocab.Neuron)
		l.counting = n == l.rows
	}
	l.rows++
	switch {
	case l.Has(vocab.Time) && !l.nestSteps():
		ms = l.Float(vocab.Time)
	case l.Has(vocab.Time):
		ms = float64(float64(l.Int(vocab.Time))*l.opts.Step) - l.Float(vocab.Offset)
	default:
		if ms = float64(float64(l.Int(vocab.Step)) * l.step); l.Has(vocab.Offset) {
			ms -= l.Float(vocab.Offset)
		}
	}
	if ms < 0 || ms > l.opts.Latest {
		l.Failf("time: %g ms is outside 0 to %g ms; count times from the start of the run%s", ms, l.opts.Latest, l.File().Remedy(", or set %s", "time_unit"))
	}
	if count = 1; l.Has(vocab.Spikes) {
		count = l.count()
	}
	l.spikes, l.repeats = l.spikes+int64(count), l.repeats || count > 1
	if l.Reserve(int64(count) * bytesPerSpike); l.Err() != nil {
		return 0, 0
	}
	return ms, count
}

func (l *List) count() int {
	switch string(l.Peek(vocab.Spikes)) {
	case "True", "TRUE", "true":
		return 1
	case "False", "FALSE", "false":
		return 0
	}
	n, whole := l.Digits(vocab.Spikes)
	if !whole {
		n = l.Int(vocab.Spikes)
	}
	if n < 0 || n > maxRepeats {
		l.Failf("the column %q gives the row %d spikes, and the limit is %d%s", l.Name(vocab.Spikes), n, maxRepeats, l.SkipRemedy("; if it is no count"))
		return 0
	}
	return int(n)
}

// Finish returns the table's first fault. It follows the last row.
func (l *List) Finish() error {
	if l.Err() == nil && l.counting && l.rows > 1 {
		return l.File().Errorf("the column %q only counts the rows, so it may be no neuron's number; if it is, call it neuron%s",
			l.Name(vocab.Neuron), l.File().Remedy(", in the file or with %s", "columns"))
	}
	if l.repeats {
		l.File().Warnf("the column %q makes %s of %s%s", l.Name(vocab.Spikes), prose.Plural(l.spikes, "spike"), prose.Plural(l.rows, "row"),
			l.SkipRemedy("; if each row is one spike and the column is not needed"))
	}
	return l.Err()
}

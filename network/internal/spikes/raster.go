package spikes

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/matrix"
	"github.com/spikefit/spikefit/network/internal/table"
	"github.com/spikefit/spikefit/network/internal/vocab"
)

// A Raster counts the spikes of each neuron in each step. Its first is step 1.
type Raster struct {
	Neurons int
	Labels  []string // of the neurons, if the file has some that do not just count up
	End     float64  // the time of its last step, in ms
	matrix  *matrix.Matrix
	step    float64 // in ms
}

// All gives each spike, by time and then by neuron.
func (r *Raster) All() iter.Seq[Spike] {
	return func(yield func(Spike) bool) {
		for _, e := range r.matrix.Entries {
			for range int(e.Value) {
				if !yield(Spike{int(e.Col), (float64(e.Row) + 1) * r.step}) {
					return
				}
			}
		}
	}
}

func readMatrix(f *input.File, opts Options) (*matrix.Matrix, error) {
	var cols int64
	if opts.Rows != "neuron" {
		cols = int64(opts.Neurons[0])
	}
	return matrix.Read(f, matrix.Options{Options: opts.Options, Schema: vocab.SpikeTable("", false), Column: vocab.Spikes, ArrayKey: "array", Cols: cols})
}

func readRaster(f *input.File, opts Options) (*Raster, error) {
	m, err := readMatrix(f, opts)
	if err != nil {
		return nil, err
	}
	return newRaster(f, m, opts)
}

// detectRaster returns the raster in a file without a header, if it can be nothing
// else: zeros and ones, for the right neurons, and as long as the run or with a stated
// time. Otherwise it returns what to add to the error that the file has no header.
func detectRaster(f *input.File, opts Options) (*Raster, string) {
	ask := f.Remedy(". For a raster, set %s to step or neuron, whichever its rows stand for", "rows")
	m, err := readMatrix(f, opts)
	if err != nil || slices.ContainsFunc(m.Entries, func(e matrix.Entry) bool { return e.Value != 1 }) {
		return nil, ask
	}
	across, down := slices.Contains(opts.Neurons, int(m.Cols)), slices.Contains(opts.Neurons, int(m.Rows))
	steps := m.Rows
	if opts.Rows = "step"; down {
		opts.Rows, steps = "neuron", m.Cols
	}
	if across == down || steps < 5 || opts.TimeUnit == "" && float64(steps) != math.Round(opts.End/opts.Step) {
		return nil, ask
	}
	raster, _ := newRaster(f, m, opts) // with "rows", the fault will be told
	return raster, ask
}

func newRaster(f *input.File, m *matrix.Matrix, opts Options) (*Raster, error) {
	if m.NaNs > 0 { // the file leaves a cell empty for no spike
		m.AddEmptyRows()
	}
	if m.Numbered && m.Cols > 2 {
		m.DropHeader()
	}
	if m.Gaps || (m.RowLabels != nil || m.Late) && opts.Rows == "step" {
		return nil, f.Errorf("the labels of the rows do not count up one by one from the start; give a raster a row for every %s", opts.Rows)
	}
	if err := m.CheckOrder(); err != nil {
		return nil, f.Errorf("%w", err)
	}
	if opts.Rows == "neuron" || m.Rows == 1 && slices.Equal(opts.Neurons, []int{1}) {
		m.Transpose()
	}
	if !slices.Contains(opts.Neurons, int(m.Cols)) {
		remedy := "give a number for each neuron, with spaces or commas between them"
		if slices.Contains(opts.Neurons, int(m.Rows)) {
			remedy = f.Remedy("it fits the other way round, so change %s", "rows")
		}
		return nil, f.Errorf("the raster has %d steps of %d neurons, and not of %d; %s", m.Rows, m.Cols, opts.Neurons[0], remedy)
	}
	scale, err := table.ScaleOf(cmp.Or(opts.TimeUnit, table.Steps), "ms", opts.Step)
	r := &Raster{Neurons: int(m.Cols), Labels: m.ColLabels, End: float64(m.Rows) * scale.Apply(1), matrix: m, step: scale.Apply(1)}
	if err == nil && r.End > opts.Latest {
		err = fmt.Errorf("the raster ends at %g ms, beyond the limit of %g ms", r.End, opts.Latest)
	}
	for i := 0; i < len(m.Entries) && err == nil; i++ {
		if e := m.Entries[i]; e.Value < 0 || e.Value > maxRepeats || e.Value != math.Trunc(e.Value) {
			err = fmt.Errorf("neuron %d has %g in step %d, but a raster counts spikes%s", e.Col, e.Value, int64(e.Row)+1, f.Remedy("; for a list of times, remove %s", "rows"))
		} else {
			err = f.Reserve(int64(e.Value-1) * bytesPerSpike)
		}
	}
	if err != nil {
		return nil, f.Errorf("%w", err)
	}
	if m.NaNs > 0 {
		f.Warnf("%s without a number taken as no spike", prose.Plural(m.NaNs, "cell"))
	}
	return r, nil
}

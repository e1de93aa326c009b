package matrix

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/npy"
	"github.com/spikefit/spikefit/network/internal/table"
)

// Options say what a matrix holds, and settle what its file leaves open.
type Options struct {
	table.Options
	// The entries are values of this Column of the Schema, and are converted to its unit.
	Schema table.Schema
	Column int

	ArrayKey string // the option that gives Array
	Cols     int64  // to expect, or 0
	// AnyShape is for a caller that wants only the values. It admits any number of
	// dimensions, and keeps the zeros of a text that is one row or one column.
	AnyShape bool
}

// A reader reads one file within the limits.
type reader struct {
	Options
	file    *input.File
	arrays  *npy.File
	entries input.List[Entry]
	nans    int64
}

// Read reads the matrix in a file of any kind.
func Read(f *input.File, opts Options) (m *Matrix, err error) {
	r := &reader{Options: opts, file: f}
	switch {
	case opts.Array != "" && (f.Kind == input.Text || f.Kind == input.MatrixMarket):
		return nil, f.Errorf("only a .npz file has named arrays, such as %q", opts.Array)
	case f.Kind == input.Text:
		m, err = r.text()
	case f.Kind == input.MatrixMarket:
		m, err = r.market()
	default:
		if m, err = r.numPy(); err != nil {
			err = f.Errorf("%w", err)
		}
	}
	if err != nil {
		return nil, err
	}
	m.Entries, m.NaNs = r.entries.Take(), r.nans
	if f.Kind == input.Text {
		if !r.AnyShape || min(m.Rows, m.Cols) > 1 {
			m.Entries = slices.DeleteFunc(m.Entries, func(e Entry) bool { return e.Value == 0 })
		}
		return m, nil
	}
	if err := cmp.Or(m.normalise(), r.convert(m)); err != nil {
		return nil, f.Errorf("%w", err)
	}
	return m, nil
}

// convert applies the unit that the user gave. The reader of text does so itself.
func (r *reader) convert(m *Matrix) error {
	c := r.Schema.Columns[r.Column]
	from := cmp.Or(c.Stated, c.UnitIn(r.System))
	if m.HasUnit, m.One = from != "", 1; !m.HasUnit {
		return nil
	}
	scale, err := table.ScaleOf(from, c.Unit, r.Step)
	m.One = scale.Apply(1)
	for i, e := range m.Entries {
		m.Entries[i].Value = scale.Apply(e.Value)
	}
	return err
}

// add takes one entry, at a place below 2^32.
func (r *reader) add(row, col int64, x float64) error {
	const bytesPerEntry = 64 // in the list, in its copy, and in what the caller makes of it
	switch {
	case math.IsNaN(x):
		r.nans++
		return nil
	case x == 0 && (!r.AnyShape || r.file.Kind != input.Text || row > 0 && col > 0):
		return nil
	}
	r.entries.Add(Entry{uint32(row), uint32(col), x})
	return r.allow(r.entries.Len(), bytesPerEntry)
}

// allow checks that the n-th number of a list may be kept, which takes so many bytes.
func (r *reader) allow(n int, bytes int64) error {
	const freeNumbers, stride = 1 << 22, 1 << 10
	if n%stride != 0 {
		return nil
	}
	if n >= freeNumbers && r.file.Kind == input.Archive && int64(n) >= npy.MaxRatio*r.file.Size {
		return npy.ErrExpands
	}
	return r.file.Reserve(stride * bytes)
}

func (r *reader) text() (*Matrix, error) {
	if err := r.file.RefuseMemory(); err != nil {
		return nil, err
	}
	grid, err := table.ReadGrid(r.file, r.Schema, r.Column, r.Options.Options, r.Cols, func(row, col int64, x float64) error {
		if row > math.MaxUint32 {
			return fmt.Errorf("more than the limit of %d rows", uint32(math.MaxUint32))
		}
		return r.add(row, col, x)
	})
	return &Matrix{Grid: grid}, err
}

func (r *reader) numPy() (m *Matrix, err error) {
	if r.arrays, err = npy.Open(r.file); err != nil {
		return nil, err
	}
	if r.Array == "" && r.arrays.Sparse() {
		return r.sparse()
	}
	a, err := r.arrays.Choose(r.Array, r.ArrayKey)
	if err != nil {
		return nil, err
	}
	shape := a.Shape
	if len(shape) > 2 {
		shape = a.Dimensions()
	}
	m = new(Matrix)
	switch {
	case len(shape) == 2:
		m.Rows, m.Cols = shape[0], shape[1]
	case len(shape) < 2 || r.AnyShape:
		m.Rows, m.Cols = 1, a.Count
	}
	if m.Rows*m.Cols != a.Count || max(m.Rows, m.Cols) > math.MaxUint32 {
		return nil, fmt.Errorf("an array of shape %.60s is no matrix of two dimensions below 2^32; save one slice of it, such as one trial", fmt.Sprint(a.Shape))
	}
	return m, a.Each(func(i int64, x float64) error {
		switch {
		case x == 0:
			return nil
		case a.Fortran:
			return r.add(i%m.Rows, i/m.Rows, x)
		}
		return r.add(i/m.Cols, i%m.Cols, x)
	})
}

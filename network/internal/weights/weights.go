// Package weights reads the weights in any file that holds some, for a caller that
// does not care which neurons they join.
package weights

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/internal/textfile"
	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/matrix"
	"github.com/spikefit/spikefit/network/internal/synapses"
	"github.com/spikefit/spikefit/network/internal/table"
	"github.com/spikefit/spikefit/network/internal/vocab"
)

// Options settle what a file of weights leaves open.
type Options struct {
	table.Options
	Unit   string // of the file's numbers, or a multiple of one
	Matrix bool   // every number in the file is a decimal weight, whatever it looks like
}

// Read returns the weights in pA: a table's column of them, a list of numbers, or the
// entries of a matrix that are not zero. Numbers without a unit are returned as they are.
func Read(f *input.File, opts Options) ([]float64, error) {
	if memory, ok := textfile.MemoryFile(f.Name, f.Head); memory.Stated || ok && !opts.Matrix && opts.Columns == nil {
		return nil, f.Errorf("%w", memory)
	}
	// The other columns of a list of synapses help to recognise its header.
	schema := vocab.Synapses("pA", opts.Unit, "")
	for i := range schema.Columns {
		schema.Columns[i].Required = i == vocab.Weight
	}
	weights, hasUnit, err := readAny(f, schema, opts)
	if err != nil {
		return nil, err
	} else if len(weights) == 0 {
		return nil, f.Errorf("holds no weights")
	}
	if hasUnit || slices.ContainsFunc(weights, func(w float64) bool { return math.Abs(w) >= schema.Columns[vocab.Weight].Least }) {
		return weights, nil
	}
	if largest := max(-slices.Min(weights), slices.Max(weights)); largest > 0 {
		f.Warnf("the weights have no unit and none exceeds %.6g, so they may not be in pA, as the results say%s", largest, f.Remedy("; give the unit with %s", "weight_unit"))
	}
	return weights, nil
}

func readAny(f *input.File, schema table.Schema, opts Options) (weights []float64, hasUnit bool, err error) {
	if opts.Matrix || f.Kind == input.MatrixMarket {
		return readMatrix(f, schema, opts)
	}
	warnings := f.Warnings
	r, err := table.Open(f, schema, opts.Options)
	switch {
	case opts.Columns != nil && err != nil:
		return nil, false, err
	case table.NoHeader(err), err == nil && opts.Columns == nil && isMatrix(r):
	case err != nil:
		return nil, false, err
	default:
		// PyNN writes the same header above a list and above a matrix.
		weights, err = synapses.ReadWeights(r)
		if err == nil || !r.FromPyNN() || len(r.Names()) != 3 {
			return weights, r.HasUnit(vocab.Weight), err
		}
	}
	f.Warnings, f.Unused = warnings, nil
	return readMatrix(f, schema, opts)
}

// isMatrix reports whether a table's one name is that of a whole matrix: of an array
// without a unit, or of a text with several numbers in a line.
func isMatrix(r *table.Reader) bool {
	if len(r.Names()) > 1 || r.File().Kind != input.Text {
		return len(r.Names()) == 1 && strings.EqualFold(r.Name(vocab.Weight), r.Heading(vocab.Weight)) && r.File().Kind == input.Archive
	}
	cell := r.Peek(vocab.Weight)
	numbers := bytes.FieldsFunc(cell, func(c rune) bool { return c == ' ' || c == ';' || c == ',' })
	return len(numbers) > 1 && table.IsNumber(numbers[0]) && table.IsNumber(numbers[1]) && (len(numbers) > 2 || !bytes.Contains(cell, []byte(",")) || bytes.Count(cell, []byte(".")) > 1)
}

func readMatrix(f *input.File, schema table.Schema, opts Options) (weights []float64, hasUnit bool, err error) {
	if opts.Where != nil || opts.Skip != nil || opts.Columns != nil {
		return nil, false, f.Errorf("this is read as a matrix, so %s, %s and %s do not apply; leave them out", f.Key("columns"), f.Key("skip_columns"), f.Key("where"))
	}
	m, err := matrix.Read(f, matrix.Options{Options: opts.Options, Schema: schema, Column: vocab.Weight, ArrayKey: "array", AnyShape: true})
	if err != nil {
		return nil, false, err
	}
	if m.Odd && !opts.Matrix {
		m.DropHeader()
		f.Warnf("the first line is taken for the header that pandas writes, and left out%s", f.Remedy("; if it holds weights, pass %s", "matrix"))
	} else if f.Kind == input.Text && !opts.Matrix && startsWithSize(m) {
		m.DropHeader()
		f.Warnf("the first line is taken for the size of the rest, and left out%s", f.Remedy("; if it holds weights, pass %s", "matrix"))
	}
	if why := cmp.Or(namedColumns(m), indexColumns(m)); why != "" && !opts.Matrix && !m.Sparse && (m.Rows > 1 || f.Kind == input.Text) {
		return nil, false, f.Errorf("this may be a list of synapses, since %s; name the columns, as in %s source,target,weight, "+
			"or pass %s if every number is a weight", why, f.Key("columns"), f.Key("matrix"))
	}
	if m.NaNs > 0 {
		f.Warnf("%s of NaN taken as no synapse", prose.Plural(m.NaNs, "weight"))
	}
	weights = make([]float64, len(m.Entries))
	for i, e := range m.Entries {
		weights[i] = e.Value
	}
	return weights, m.HasUnit, nil
}

// startsWithSize reports whether the first row gives the number of the others, and any
// second cell the number of columns, above numbers that have fractions.
func startsWithSize(m *matrix.Matrix) bool {
	size := []matrix.Entry{{Value: float64(m.Rows-1) * m.One}, {Col: 1, Value: 2 * m.One}}[:min(m.Cols, 2)]
	return m.Rows > 3 && m.Cols <= 2 && len(m.Entries) > len(size) && slices.Equal(m.Entries[:len(size)], size) &&
		!slices.ContainsFunc(m.Entries[len(size):min(len(m.Entries), 5)], func(e matrix.Entry) bool { return e.Value == math.Trunc(e.Value) })
}

// namedColumns says why a matrix whose columns have names, and whose rows do not, is in doubt.
func namedColumns(m *matrix.Matrix) string {
	if len(m.ColLabels) < 2 || m.RowLabels != nil || m.Cols > maxListWidth {
		return ""
	}
	return "its columns are called " + input.Quote(m.ColLabels)
}

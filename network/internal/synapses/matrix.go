package synapses

import (
	"cmp"
	"slices"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/matrix"
	"github.com/spikefit/spikefit/network/internal/roster"
	"github.com/spikefit/spikefit/network/internal/vocab"
)

// A Layout says how the matrices of a projection lie.
type Layout struct {
	From, To *roster.Population
	Rows     string // "source" or "target"
}

// HowItLies words the two values of the key "rows".
const HowItLies = `set "rows: source" for w[pre, post], as in PyNN, or "rows: target" for w[post, pre], as in y = Wx`

// FromColumns takes the way in which a Matrix Market file lies, and its unit, from the
// names that the user gave the three numbers of an entry.
func (y *Layout) FromColumns(opts *Options) error {
	schema := opts.schema()
	var order []int
	for _, name := range opts.Columns {
		m := schema.Match(name)
		order, opts.WeightUnit = append(order, m.Column), cmp.Or(m.Unit, opts.WeightUnit)
	}
	if len(order) == 3 && order[2] == vocab.Weight {
		order = order[:2]
	}
	switch {
	case y.Rows != "":
		return config.Errorf("columns", "does not apply beside \"rows\"; remove it")
	case opts.First != nil && *opts.First != 1:
		return config.Errorf("first_index", "a Matrix Market file counts from 1; remove this key")
	case slices.Equal(order, []int{vocab.Source, vocab.Target}):
		y.Rows = "source"
	case slices.Equal(order, []int{vocab.Target, vocab.Source}):
		y.Rows = "target"
	default:
		return config.Errorf("columns", "a Matrix Market file is a matrix; remove this key, and %s", HowItLies)
	}
	opts.Columns = nil
	return nil
}

// ReadMatrix makes a synapse of each entry of a weight matrix that is neither zero nor
// NaN. Without the option Delay, [ReadDelays] must follow.
func ReadMatrix[S ~Synapse](f *input.File, y Layout, opts Options) ([]S, error) {
	if opts.Magnitudes && opts.Receptor == "" {
		return nil, errNoSigns
	}
	m, err := y.read(f, vocab.Weight, "array", opts)
	switch {
	case err != nil:
		return nil, err
	case m.Pattern && opts.Weight == nil:
		return nil, f.Errorf("the Matrix Market banner says that the entries have no values; give their weight with the key \"weight\", and no unit")
	case m.HasUnit == (opts.Weight != nil) && m.HasUnit && opts.WeightUnit == "":
		return nil, config.Errorf("weight", "%s has weights with a unit; remove this key", f.Name)
	case m.HasUnit == (opts.Weight != nil) && opts.Unit != "":
		return nil, config.Errorf("", "a matrix has no unit; set either weight_unit to a unit such as %s, or weight to what an entry of 1 stands for", opts.Unit)
	}
	list := make([]S, len(m.Entries))
	for i, e := range m.Entries {
		s := Synapse{Source: e.Row, Target: e.Col, Weight: e.Value, Delay: opts.Step}
		if opts.Weight != nil {
			s.Weight *= *opts.Weight
		}
		if opts.Delay != nil {
			s.Delay = *opts.Delay
		}
		if list[i] = S(s); opts.Check(s.Weight, s.Delay) != nil {
			return nil, misfit(s, opts)
		}
	}
	var zeros int64
	if !m.Sparse {
		zeros = m.Rows*m.Cols - m.NaNs - int64(len(list))
	}
	if noteNaNs(f, m.NaNs, zeros); len(list) == 0 {
		noteEmpty(f, "")
	}
	return list, applyReceptor(list, opts.Signs)
}

func misfit(s Synapse, opts Options) error {
	return config.Errorf("", "the synapse from %d to %d: %s", s.Source, s.Target, opts.Check(s.Weight, s.Delay).Error())
}

// ReadDelays gives the synapses of a matrix their delays from another.
func ReadDelays[S ~Synapse](f *input.File, list []S, y Layout, opts Options) error {
	m, err := y.read(f, vocab.Delay, "delay_array", opts)
	if err != nil {
		return err
	} else if !m.HasUnit {
		return config.Errorf("", "a matrix of delays has no unit; set delay_unit to ms, s or steps")
	}
	for i := range list {
		s := Synapse(list[i])
		s.Delay = 0
		if at, ok := slices.BinarySearchFunc(m.Entries, matrix.Entry{Row: s.Source, Col: s.Target}, matrix.Compare); ok {
			s.Delay = m.Entries[at].Value
		}
		if list[i] = S(s); opts.Check(s.Weight, s.Delay) != nil {
			return misfit(s, opts)
		}
	}
	return nil
}

// read reads a matrix of a column's values, and turns it so that its rows are the sources.
func (y Layout) read(f *input.File, col int, arrayKey string, opts Options) (*matrix.Matrix, error) {
	rows, cols := y.From, y.To
	if y.Rows == "target" {
		rows, cols = cols, rows
	}
	m, err := matrix.Read(f, matrix.Options{Options: opts.Options, Schema: opts.schema(), Column: col, ArrayKey: arrayKey, Cols: int64(cols.Size)})
	if err != nil {
		return nil, err
	}
	if !m.Fit(int64(rows.Size), int64(cols.Size)) {
		remedy := "correct the sizes"
		if m.Cols == int64(rows.Size) && m.Rows == int64(cols.Size) {
			remedy = "it fits the other way round, so change this key"
		} else if short := min(m.Rows, m.Cols); !m.Sparse && short >= 2 && short <= 4 {
			remedy += ", or if it is a list of synapses, replace this key by one such as \"columns: [source, target, weight]\""
		}
		return nil, config.Errorf("rows", "%s is %d by %d, but %q by %q is %d by %d; %s", f.Name, m.Rows, m.Cols, rows.Name, cols.Name, rows.Size, cols.Size, remedy)
	}
	if m.Odd && m.Cols > 2 {
		f.Warnf("the first row is read as values, but looks like the header that pandas writes; if it is, correct the size of %q", rows.Name)
	}
	if err := cmp.Or(checkOrder(m, rows == cols), checkLabels(m.RowLabels, rows), checkLabels(m.ColLabels, cols)); err != nil {
		return nil, f.Errorf("%w", err)
	}
	if y.Rows == "target" {
		m.Transpose()
	}
	return m, nil
}

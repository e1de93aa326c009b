package synapses

import (
	"fmt"
	"math"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/table"
	"github.com/spikefit/spikefit/network/internal/vocab"
)

// A list is a table of synapses being read. It gives each row's weight and delay, and
// leaves the neurons to its caller.
type list struct {
	*table.Reader
	opts  Options
	signs []signColumn

	taken, nans int64 // rows
	fractions   bool  // some number in the column of weights is not whole
	signed      bool  // some row has a sign from a column
}

func openList(f *input.File, opts Options) (*list, error) {
	schema := opts.schema()
	if opts.Weight != nil {
		schema.Columns[vocab.Weight].Least = 0
	}
	r, err := table.Open(f, schema, opts.Options)
	if err != nil {
		return nil, err
	}
	l := &list{Reader: r, opts: opts, signs: signColumns(r)}
	missing := func(name string) error {
		return f.Errorf("the file gives no %s; add such a column, or give one for all with the key %q", name, name)
	}
	switch {
	case opts.Weight == nil && !r.Has(vocab.Weight) && r.Has(vocab.Contacts):
		return nil, f.Errorf("the column %q counts contacts; give the weight of one with the key \"weight\"", r.Name(vocab.Contacts))
	case opts.Weight == nil && !r.Has(vocab.Weight):
		return nil, missing("weight")
	case opts.Delay == nil && !r.Has(vocab.Delay):
		return nil, missing("delay")
	case opts.Delay != nil && r.Has(vocab.Delay):
		return nil, l.givenTwice("delay")
	case opts.PerContact && (!r.Has(vocab.Contacts) || !r.Has(vocab.Weight)):
		return nil, config.Errorf("per_contact", "%s has no columns of both weights and counts; remove this key", f.Name)
	case l.signs == nil && opts.Excitatory != nil || l.signs == nil && opts.Inhibitory != nil:
		return nil, f.Errorf("no column gives the words that are listed as excitatory or inhibitory; call it \"sign\", in the file or with the key \"columns\"")
	}
	return l, nil
}

var errNoSigns = fmt.Errorf("with magnitudes: true, nothing would inhibit; give the sign with the key %q, or remove magnitudes", "receptor")

func (l *list) givenTwice(key string) error {
	return config.Errorf(key, "%s gives the %ss too; remove this key, or leave the column out with \"skip_columns\"", l.File().Name, key)
}

// values returns the weight and delay of the current row, or false if it is no synapse.
func (l *list) values() (weight, delay float64, ok bool) {
	const bytesPerRow = 48 // a synapse, and its copy in the final list
	if weight, ok = l.signedWeight(bytesPerRow); !ok {
		return 0, 0, false
	}
	if l.opts.Delay != nil {
		delay = *l.opts.Delay
	} else {
		delay = l.Float(vocab.Delay)
	}
	if err := l.opts.Check(weight, delay); err != nil {
		var remedy string
		if l.opts.Delay == nil && !l.HasUnit(vocab.Delay) && delay > 0 && l.opts.Check(0, delay) != nil {
			if remedy = "; if the delays are in us or steps, set delay_unit"; delay < l.opts.Step {
				remedy = "; if the delays are in seconds, set delay_unit: s"
			}
		}
		l.Failf("%s%s", err.Error(), remedy)
	}
	return weight, delay, l.Err() == nil
}

// signedWeight returns the weight of the current row, for which it reserves so many
// bytes, or false if the row is no synapse.
func (l *list) signedWeight(bytes int64) (float64, bool) {
	if table.IsNaN(l.Peek(vocab.Weight)) {
		l.nans++
		return 0, false
	}
	l.taken++
	l.Reserve(bytes)
	if l.signs != nil {
		return l.sign(l.weight()), true
	}
	return l.weight(), true
}

// weight multiplies what the key "weight", the column of weights and that of counts give.
func (l *list) weight() float64 {
	weight := 1.0
	if l.Has(vocab.Weight) {
		weight = l.Float(vocab.Weight)
		l.fractions = l.fractions || weight != math.Trunc(weight)
	}
	if l.opts.Weight != nil {
		weight *= *l.opts.Weight
	}
	if !l.Has(vocab.Contacts) || l.Has(vocab.Weight) && !l.opts.PerContact && len(l.Peek(vocab.Contacts)) == 0 {
		return weight
	}
	count := l.Int(vocab.Contacts)
	if count != 1 && l.Has(vocab.Weight) && !l.opts.PerContact {
		l.Failf("the column %q counts %d contacts%s%s", l.Name(vocab.Contacts), count, l.SkipRemedy("; if the weight is their sum and the column is not needed"),
			l.File().Remedy(". If it is that of one contact, set %s to true", "per_contact"))
	}
	return weight * float64(count)
}

// finish returns the table's first fault, or a doubt about its units. labelled says
// that the neurons have names or long ids, as in a connectome.
func (l *list) finish(labelled bool) error {
	f, weights := l.File(), l.Has(vocab.Weight) && l.Largest(vocab.Weight) > 0
	switch bare := weights && !l.HasUnit(vocab.Weight) && l.opts.Unit != ""; {
	case l.Err() != nil && l.FromPyNN() && len(l.Names()) == 3 && l.taken < 3:
		return fmt.Errorf("%w; if PyNN saved this as an array, set \"rows: source\"", l.Err())
	case l.Err() != nil:
		return l.Err()
	case l.opts.Magnitudes && l.opts.Receptor == "" && !l.signed && l.taken > 0:
		return errNoSigns
	case l.opts.Weight != nil && l.HasUnit(vocab.Weight):
		return l.givenTwice("weight")
	case l.opts.Weight != nil && bare && l.fractions && l.Largest(vocab.Weight) >= 10:
		f.Warnf("its weights, of up to %.6g, are multiplied by the key \"weight\"; if they are in %s already, remove that key", l.Largest(vocab.Weight), l.opts.Unit)
	case l.opts.Weight == nil && bare && l.Heading(vocab.Source) == "i":
		return f.Errorf("the weights have no unit, and the columns are named as in PyNN or Brian, whose units differ; set weight_unit")
	case l.opts.Weight == nil && bare && labelled && !l.fractions:
		return f.Errorf("the weights have no unit and may count contacts; give the weight of one with the key \"weight\", or set weight_unit")
	}
	l.checkBlanks()
	noteNaNs(f, l.nans, 0)
	return l.CheckUnits()
}

func noteNaNs(f *input.File, nans, zeros int64) {
	if nans > 0 && zeros > 0 {
		f.Warnf("%s of NaN and %s of 0 taken as no synapse", prose.Plural(nans, "weight"), prose.Count(zeros))
	} else if nans > 0 {
		f.Warnf("%s of NaN taken as no synapse", prose.Plural(nans, "weight"))
	}
}

func noteEmpty(f *input.File, what string) {
	f.Warnf("holds no synapses%s; if it should, save it again", what)
}

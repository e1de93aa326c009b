package spikes

import (
	"math"

	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/roster"
	"github.com/spikefit/spikefit/network/internal/vocab"
)

// ReadSource reads the spikes that a population replays. From a table with a column of
// populations it takes the rows that name this one. first is the number that the
// table gives its first neuron, if the user has said so.
func ReadSource[S ~Spike](f *input.File, r *roster.Roster, population int, first *int64, opts Options) ([]S, error) {
	p := r.Populations[population]
	opts.IsName, opts.Neurons, opts.OnePopulation = r.IsName, []int{p.Size}, true
	list, raster, err := Open(f, opts)
	if err != nil {
		return nil, err
	}
	var found input.List[S]
	if raster == nil {
		err = list.readSource(r, population, first, func(s Spike) { found.Add(S(s)) })
	} else if err = p.UseNumbers(); err != nil {
		err = f.Errorf("%w", err)
	} else {
		for s := range raster.All() {
			found.Add(S(s))
		}
	}
	if err != nil {
		return nil, err
	}
	if found.Len() == 0 {
		f.Warnf("holds no spikes for %q; if it should, save it again", p.Name)
	}
	return found.Take(), nil
}

func (l *List) readSource(r *roster.Roster, population int, first *int64, add func(Spike)) error {
	f, p := l.File(), r.Populations[population]
	if l.FromNEST() && first == nil && !p.Labelled {
		return f.Errorf("the neurons have NEST's ids, which do not count from 0; set first_index to the id of the first")
	}
	var times evidence
	var others bool
	strays := roster.Strays{}
	for l.Next() {
		if l.Has(vocab.Population) {
			if found := r.Find(l.Bytes(vocab.Population)); found != population {
				if others = true; found < 0 {
					strays.Add(l.Peek(vocab.Population))
				}
				continue
			}
		}
		neuron := int(p.Neuron(l.Reader, vocab.Neuron, first))
		ms, count := l.Spikes()
		for range count {
			add(Spike{neuron, ms})
			times.add(ms, &l.opts)
		}
	}
	if err := l.Finish(); err != nil {
		return err
	}
	if err := p.Check(); err != nil {
		return f.Errorf("%w", err)
	}
	if others && l.rows == 0 {
		return f.Errorf("no row is of population %q; rename the source%s", p.Name, l.SkipRemedy(". To do without the column "+input.Quote([]string{l.Name(vocab.Population)})))
	}
	if strays.Warn(f, r); l.TimeHasUnit() {
		return nil
	}
	return times.check(l, p.Size)
}

// An evidence is what the times of a source say of their unit, when read as ms.
type evidence struct {
	count, late, between float64 // all spikes; after the run; between two steps
	last                 float64
}

func (e *evidence) add(ms float64, opts *Options) {
	e.count, e.last = e.count+1, max(e.last, ms)
	if ms > opts.End {
		e.late++
	}
	if steps := ms / opts.Step; math.Abs(steps-math.Round(steps)) > 1e-4 {
		e.between++
	}
}

// check refuses times that have no unit and make more sense in another.
func (e *evidence) check(l *List, neurons int) error {
	const fastest = 0.5 // spikes of one neuron in a ms
	f, end := l.File(), l.opts.End
	crowded := e.count > 10 && e.count/float64(neurons) > fastest*e.last
	switch {
	case e.last == 0:
	case e.last < end/100:
		return f.Errorf("the times have no unit and end at %g, which may be seconds; set time_unit to ms or s", e.last)
	case e.between > e.count/2 && (crowded || e.last < end/20):
		return f.Errorf("the times have no unit, end at %g and are finer than the step, so they may be seconds; set time_unit to ms or s", e.last)
	case e.late > e.count/2:
		return f.Errorf("the times have no unit and run to %.10g, so that as ms most lie after the run's %.10g ms; "+
			"set time_unit to ms, us, ns, steps or the time of a clock's tick, such as 10 ns", e.last, end)
	case l.Heading(vocab.Neuron) == "i" && l.Heading(vocab.Time) == "t":
		return f.Errorf("the times have no unit, and the columns are named as in Brian, which saves seconds; set time_unit to ms or s")
	}
	return nil
}

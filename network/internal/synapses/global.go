package synapses

import (
	"cmp"
	"slices"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/roster"
	"github.com/spikefit/spikefit/network/internal/vocab"
)

// ReadGlobal reads the synapses of a whole network, and returns them by the pair of
// populations that they join. The neurons have global ids, and rows with one of the
// ignored ids are left out. With First, they count within the populations that the
// table names.
func ReadGlobal[S ~Synapse](f *input.File, r *roster.Roster, ignored []int64, opts Options) (map[Pair][]S, error) {
	opts.IsName = r.IsName
	l, err := openList(f, opts)
	if err != nil {
		return nil, err
	}
	if opts.First != nil && (!l.Has(vocab.SourcePopulation) || !l.Has(vocab.TargetPopulation)) {
		return nil, config.Errorf("first_index", "needs the columns source_population and target_population; for global ids, set first_id on the populations")
	}
	ignored = slices.Sorted(slices.Values(ignored))
	isIgnored := func(col int) bool {
		_, ok := slices.BinarySearch(ignored, l.Int(col))
		return ok
	}
	found := map[Pair]*input.List[S]{}
	for l.Next() {
		if ignored != nil && (isIgnored(vocab.Source) || isIgnored(vocab.Target)) {
			continue
		}
		var pair Pair
		var s Synapse
		pair.From, s.Source = l.locate(r, vocab.Source, vocab.SourcePopulation)
		if pair.To, s.Target = l.locate(r, vocab.Target, vocab.TargetPopulation); pair.To >= 0 && r.Populations[pair.To].Source {
			l.Failf("target %s is in the spike source %q, which takes no input; check the order of the populations and their first_id",
				l.Peek(vocab.Target), r.Populations[pair.To].Name)
		}
		var ok bool
		if s.Weight, s.Delay, ok = l.values(); !ok {
			continue
		}
		if found[pair] == nil {
			found[pair] = new(input.List[S])
		}
		found[pair].Add(S(s))
	}
	if err := l.finish(false); err != nil {
		return nil, err
	}
	if len(found) == 0 {
		noteEmpty(f, "")
	}
	lists := map[Pair][]S{}
	for pair, list := range found {
		lists[pair] = list.Take()
		if opts.First == nil {
			err = cmp.Or(err, r.Populations[pair.From].UseNumbers(), r.Populations[pair.To].UseNumbers())
		}
	}
	if err != nil {
		return nil, f.Errorf("%w", err)
	}
	return lists, nil
}

// locate returns the population, or -1, and the neuron at one end of the current row.
func (l *list) locate(r *roster.Roster, col, populationCol int) (population int, neuron uint32) {
	named := -1
	if l.Has(populationCol) {
		named = r.Find(l.Peek(populationCol))
	}
	if l.opts.First != nil {
		if name := l.Peek(populationCol); named < 0 {
			l.Failf("no population is called %.200q; %s", name, config.Hint(string(name), r.Names()))
			return -1, 0
		}
		return named, r.Populations[named].Neuron(l.Reader, col, l.opts.First)
	}
	if cell := l.Peek(col); len(cell) > 0 && cell[0] > '9' {
		l.Failf("%.40q is no global id; a list of neurons with names goes under \"file\" of a projection", cell)
	}
	id := l.Int(col)
	switch population, neuron = r.IDs.Find(id); {
	case named >= 0 && named != population:
		l.Failf("id %d is not in %q (%s); if the table counts the neurons within each population, set first_index to 0 or 1", id, r.Populations[named].Name, r.IDs)
	case population < 0:
		l.Failf("id %d is in no population (%s); set first_id on the populations, or list a device's id under ignore_ids", id, r.IDs)
	}
	return population, neuron
}

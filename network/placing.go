package network

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/spikes"
	"github.com/spikefit/spikefit/network/internal/table"
	"github.com/spikefit/spikefit/network/internal/vocab"
)

// This file gives each spike in the files of a recording its population and neuron.

type globalSpike struct {
	id   int64
	time float64
}

func (r *recordingReader) readFile(f *input.File) error {
	o := r.opts
	opts := r.net.spikeOptions(table.Options{
		Columns: o.Columns, Skip: o.SkipColumns, Where: o.Where, Array: o.Array, Decimal: o.Decimal, Step: r.net.Step, IsName: r.roster.IsName,
	}, o.TimeUnit, o.Rows)
	recorded, all := r.rasterOrder(false), r.rasterOrder(true)
	opts.Neurons = []int{recorded.size(), all.size()}
	list, raster, err := spikes.Open(f, opts)
	switch {
	case err != nil:
		return err
	case list != nil:
		return r.readList(list)
	case raster.Neurons != recorded.size():
		recorded = all
	}
	for column, label := range raster.Labels {
		population, neuron := recorded.find(column)
		p := r.roster.Populations[population]
		if n, known := p.Find([]byte(label)); known && int(n) != neuron {
			return f.Errorf("%.40q is neuron %d of %q here, and neuron %d in the network's files; sort both alike, or save a list of spikes", label, neuron, p.Name, n)
		}
	}
	for s := range raster.All() {
		population, neuron := recorded.find(s.Neuron)
		r.add(population, neuron, s.Time)
	}
	r.rasterEnd = max(r.rasterEnd, raster.End)
	return nil
}

func (r *recordingReader) readList(l *spikes.List) error {
	for l.Next() {
		population, neuron, id := r.locate(l)
		ms, count := l.Spikes()
		for range count {
			if population < 0 {
				r.global.Add(globalSpike{id, ms})
			} else {
				r.add(population, neuron, ms)
			}
		}
	}
	r.fromNEST = r.fromNEST || l.FromNEST()
	r.unitUnknown = r.unitUnknown || !l.TimeHasUnit()
	if f := l.File(); f.Unused != nil {
		r.explain = f.Explain
	}
	return l.Finish()
}

// locate returns the population and neuron of the current row, or -1 and its global id.
func (r *recordingReader) locate(l *spikes.List) (population, neuron int, id int64) {
	if l.Has(vocab.Population) {
		name := l.Bytes(vocab.Population)
		if population = r.roster.Find(name); population < 0 {
			l.Failf("no population is called %.200q; %s", name, config.Hint(string(name), r.roster.Names()))
			return -1, 0, 0
		}
		return population, int(r.roster.Populations[population].Neuron(l.Reader, vocab.Neuron, r.opts.FirstID)), 0
	}
	if !r.labelled || r.opts.FirstID != nil {
		return -1, 0, l.Int(vocab.Neuron)
	}
	// Where the network's files give the neurons labels, so does the recording.
	label, population := l.Bytes(vocab.Neuron), -1
	for i, p := range r.roster.Populations {
		if n, ok := p.Find(label); ok && population >= 0 {
			l.Failf("%.40q is in both %q and %q; add a column of populations", label, r.roster.Populations[population].Name, p.Name)
		} else if ok {
			population, neuron = i, int(n)
		}
	}
	if population < 0 {
		l.Failf("%.40q is none of the labels that the network's files give the neurons; if the recording numbers them, set --first-id", label)
	}
	return population, neuron, 0
}

func (r *recordingReader) add(population, neuron int, time float64) {
	if !r.net.Populations[population].Source {
		r.found[population].Add(Spike{neuron, time})
	}
}

// A rasterOrder says which neuron each column of a raster is: those of one population
// after another.
type rasterOrder struct {
	ends    []int   // by population, the column after its last
	neurons [][]int // as in a Recording
}

// rasterOrder returns the order of the recorded neurons, or of all with the spike sources.
func (r *recordingReader) rasterOrder(all bool) (o rasterOrder) {
	if !all {
		o.neurons = r.rec.Neurons
	}
	var end int
	for i, p := range r.net.Populations {
		if o.neurons != nil && o.neurons[i] != nil {
			end += len(o.neurons[i])
		} else if all || !p.Source {
			end += p.Size
		}
		o.ends = append(o.ends, end)
	}
	return o
}

func (o rasterOrder) size() int { return o.ends[len(o.ends)-1] }

func (o rasterOrder) find(column int) (population, neuron int) {
	population, _ = slices.BinarySearch(o.ends, column+1)
	if neuron = column; population > 0 {
		neuron -= o.ends[population-1]
	}
	if o.neurons != nil && o.neurons[population] != nil {
		neuron = o.neurons[population][neuron]
	}
	return population, neuron
}

// place sorts the spikes that have global ids into their populations, and completes
// the lists.
func (r *recordingReader) place() error {
	global, ids := r.global.Take(), r.roster.IDs
	if len(global) > 0 {
		first, err := r.firstID(global)
		if err != nil {
			return err
		}
		for i, shift := 0, first-ids[0].First; i < len(ids); i++ {
			ids[i].First, ids[i].End = ids[i].First+shift, ids[i].End+shift
		}
	}
	for _, s := range global {
		population, neuron := ids.Find(s.id)
		if population < 0 {
			return fmt.Errorf("id %d is in no population (%s); check the network and its scale, or set --first-id, or first_id on the populations", s.id, ids)
		}
		r.add(population, int(neuron), s.time)
	}
	for i := range r.found {
		r.rec.Spikes[i] = r.found[i].Take()
	}
	return nil
}

// firstID returns the id that the files give the network's first neuron.
func (r *recordingReader) firstID(global []globalSpike) (int64, error) {
	ids := r.roster.IDs
	has := func(id int64) bool {
		return slices.ContainsFunc(global, func(s globalSpike) bool { return s.id == id })
	}
	switch {
	case r.opts.FirstID != nil:
		return *r.opts.FirstID, nil
	case r.fromNEST, slices.ContainsFunc(r.net.Populations, func(p Population) bool { return p.HasFirstID }):
		return ids[0].First, nil
	case has(0):
		return 0, nil
	case has(ids[len(ids)-1].End - 1):
		return 1, nil
	}
	return 0, errors.New("nothing shows whether the ids count from 0 or from 1; set --first-id")
}

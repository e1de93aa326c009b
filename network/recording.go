package network

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/unit"
	"github.com/spikefit/spikefit/network/internal/table"
)

// A Recording holds spikes from a board or another simulator. Spikes and Neurons
// are indexed like the network's Populations.
type Recording struct {
	// Spikes have times from the start of the transient. ReadRecording sorts them
	// by time and then neuron, and leaves out those of spike sources.
	Spikes [][]Spike
	// Neurons lists the recorded neurons of each population in rising order. A nil
	// list means all of them, as does a nil Neurons; an empty list means none.
	Neurons [][]int
	// Warnings tell of spikes that the files hold and a comparison will not use.
	Warnings []string
}

// RecordingOptions settle what the files of a recording leave open. Errors call
// each by the flag of "spikefit compare" that its comment gives.
type RecordingOptions struct {
	// TimeUnit (--time-unit) is "s", "ms", "us" or "steps", for files that do not say.
	TimeUnit string
	// FirstID (--first-id) is the number of the first neuron: of each population in
	// files with a population column, and otherwise of the network.
	FirstID *int64
	// Recorded (--recorded) is "all", or a list such as "E:0-199,E:500,I".
	Recorded string
	// Complete (--complete) says that silence at the start or end of the observed
	// time is real, and no sign of a shorter recording.
	Complete bool
	// Columns (--columns) names the columns, replacing any header; "-" skips one.
	Columns []string
	// Decimal (--decimal) is "point" or "comma".
	Decimal string
}

// ReadRecording reads and merges tables of spikes: spikefit's spikes.csv, NEST's
// .dat and .gdf files, or any table of neurons and times. It checks that the ids
// fit net, that the spikes span net's Transient and Duration, and that silent
// neurons are not merely unrecorded.
func ReadRecording(net *Network, paths []string, opts RecordingOptions) (*Recording, error) {
	if err := cmp.Or(net.Validate(), opts.check()); err != nil {
		return nil, err
	}
	if len(paths) == 0 {
		return nil, errors.New("a recording needs at least one file")
	}
	r := &recordingReader{net: net, opts: opts, rec: Recording{Spikes: make([][]Spike, len(net.Populations))}}
	var err error
	if r.rec.Neurons, err = net.parseRecorded(opts.Recorded); err != nil {
		return nil, fmt.Errorf("--recorded: %w", err)
	}
	for _, path := range paths {
		if err := r.readFile(path); err != nil {
			return nil, err
		}
	}
	for _, step := range []func() error{r.placeGlobal, r.sort, r.checkTimes, r.checkNeurons} {
		if err := step(); err != nil {
			if len(paths) > 1 {
				return nil, fmt.Errorf("%s and %d more: %w", paths[0], len(paths)-1, err)
			}
			return nil, fmt.Errorf("%s: %w", paths[0], err)
		}
	}
	return &r.rec, nil
}

func (o RecordingOptions) check() error {
	if _, err := unit.Between(o.TimeUnit, "ms"); err != nil && o.TimeUnit != "" && o.TimeUnit != stepsUnit {
		return fmt.Errorf("--time-unit: %q is none of s, ms, us and steps", o.TimeUnit)
	}
	if !slices.Contains([]string{"", "point", "comma"}, o.Decimal) {
		return fmt.Errorf("--decimal: %q is neither point nor comma", o.Decimal)
	}
	if o.FirstID != nil {
		return within("--first-id", float64(*o.FirstID), 0, maxFirstID, "")
	}
	return nil
}

// A recordingReader gathers the spikes of several files.
type recordingReader struct {
	net  *Network
	opts RecordingOptions
	rec  Recording

	global      []globalSpike // from files without a population column
	fromNEST    bool          // a header shows that global ids are NEST's
	unitUnknown bool          // some file's times have no stated unit
}

type globalSpike struct {
	id   int64
	time float64
}

func (r *recordingReader) readFile(path string) error {
	t, err := openSpikes(path, r.opts.TimeUnit, r.net.Step, table.Options{
		Columns: r.opts.Columns, Decimal: r.opts.Decimal,
		Key: strings.NewReplacer("columns", "--columns", "decimal", "--decimal", "time_unit", "--time-unit", "first_index", "--first-id").Replace,
	})
	if err != nil {
		return err
	}
	defer t.Close()
	names := newNameIndex(r.net.populationNames())
	var first int64
	if r.opts.FirstID != nil {
		first = *r.opts.FirstID
	}
	for t.Next() {
		if !t.Has(spikePopulation) {
			r.global = append(r.global, globalSpike{t.Int(spikeNeuron), t.time()})
			continue
		}
		name := t.Bytes(spikePopulation)
		if pop := names.find(name); pop >= 0 {
			neuron := readIndex(t.Reader, spikeNeuron, &r.net.Populations[pop], first)
			r.add(pop, neuron, t.time())
		} else {
			t.Failf("no population is called %.200q; %s", name, config.Hint(string(name), r.net.populationNames()))
		}
	}
	r.fromNEST = r.fromNEST || t.fromNEST()
	r.unitUnknown = r.unitUnknown || !t.hasUnit()
	return t.Err()
}

func (r *recordingReader) add(population int, neuron uint32, time float64) {
	if !r.net.Populations[population].Source {
		r.rec.Spikes[population] = append(r.rec.Spikes[population], Spike{int(neuron), time})
	}
}

// placeGlobal sorts the spikes that have global ids into their populations.
func (r *recordingReader) placeGlobal() error {
	if len(r.global) == 0 {
		return nil
	}
	ids := r.net.globalIDs()
	first, err := r.firstID(ids)
	if err != nil {
		return err
	}
	shift := first - ids[0].first
	for i := range ids {
		ids[i].first += shift
		ids[i].end += shift
	}
	for _, s := range r.global {
		population, neuron := ids.find(s.id)
		if population < 0 {
			return fmt.Errorf("id %d is in no population (%s); check the network and its scale, "+
				"or set --first-id, or first_id on the populations", s.id, ids.describe(r.net))
		}
		r.add(population, neuron, s.time)
	}
	r.global = nil
	return nil
}

// firstID returns the id that the files give the network's first neuron.
func (r *recordingReader) firstID(ids idRanges) (int64, error) {
	has := func(id int64) bool {
		return slices.ContainsFunc(r.global, func(s globalSpike) bool { return s.id == id })
	}
	switch {
	case r.opts.FirstID != nil:
		return *r.opts.FirstID, nil
	case r.fromNEST, slices.ContainsFunc(r.net.Populations, func(p Population) bool { return p.HasFirstID }):
		return ids[0].first, nil
	case has(0):
		return 0, nil
	case has(ids[len(ids)-1].end - 1):
		return 1, nil
	}
	return 0, errors.New("nothing shows whether the ids count from 0 or from 1; set --first-id")
}

// sort orders the spikes, and refuses one that is there twice.
func (r *recordingReader) sort() error {
	for pop, spikes := range r.rec.Spikes {
		slices.SortFunc(spikes, func(a, b Spike) int { return cmp.Or(cmp.Compare(a.Time, b.Time), a.Neuron-b.Neuron) })
		for i := 1; i < len(spikes); i++ {
			if s := spikes[i]; s == spikes[i-1] {
				return fmt.Errorf("%s:%d fires twice at %.10g ms; give each file once, and the files of one run only",
					r.net.Populations[pop].Name, s.Neuron, s.Time)
			}
		}
	}
	return nil
}

// checkTimes compares the span of the spikes with the observed time.
func (r *recordingReader) checkTimes() error {
	start, end := r.net.Transient, r.net.Transient+r.net.Duration
	var times []float64
	for _, spikes := range r.rec.Spikes {
		for _, s := range spikes {
			times = append(times, s.Time)
		}
	}
	if len(times) == 0 {
		if r.opts.Complete {
			return nil
		}
		return errors.New("there are no spikes of the network's neurons; if it really was silent, pass --complete")
	}
	slices.Sort(times)
	first, last := times[0], times[len(times)-1]
	// A silence is credible if it is like those within the recording.
	credible := max(r.net.Duration/1000, r.net.Step, 20*(last-first)/float64(len(times)))
	for i := 1; i < len(times); i++ {
		credible = max(credible, 3*(times[i]-times[i-1]))
	}
	short, long := end-last > credible, last > end+r.net.Step/2
	switch {
	case r.unitUnknown && (short || long):
		return fmt.Errorf("the times have no unit and end at %.10g, while the observed time ends at %.10g ms; set --time-unit to s, ms, us or steps", last, end)
	case long:
		r.warnf("the recording runs to %.10g ms, but only %.10g to %.10g ms is judged; set --duration to use more", last, start, end)
	case short && !r.opts.Complete:
		return fmt.Errorf("the spikes end at %.10g ms, but %.10g to %.10g ms is to be judged (times count from the start of the transient); "+
			"set --transient and --duration to what was recorded, or pass --complete if the network fell silent", last, start, end)
	}
	if first-start > credible && !r.opts.Complete {
		return fmt.Errorf("the spikes begin at %.10g ms, but %.10g to %.10g ms is to be judged; "+
			"set --transient %.10gms and --duration to what was recorded, or pass --complete if the network was silent", first, start, end, math.Floor(first))
	}
	return nil
}

func (r *recordingReader) warnf(format string, args ...any) {
	r.rec.Warnings = append(r.rec.Warnings, fmt.Sprintf(format, args...))
}

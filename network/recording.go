package network

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/internal/interrupt"
	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/roster"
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
	// Warnings tell of what the files hold and a comparison will not use.
	Warnings []string
}

// RecordingOptions settle what the files of a recording leave open. Errors call
// each by the flag of "spikefit compare" that its comment gives.
type RecordingOptions struct {
	// TimeUnit (--time-unit) is "s", "ms", "us", "steps" or a tick such as "10ns", for
	// files that do not say.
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
	// SkipColumns (--skip-columns) names columns to leave out.
	SkipColumns []string
	// Where (--where) admits only the rows with each "column=value", such as "trial=0".
	Where []string
	// Rows (--rows) is "step" or "neuron" for a raster, whichever its rows stand for.
	Rows string
	// Array (--array) picks one array of a .npz file.
	Array string
	// Decimal (--decimal) is "point" or "comma".
	Decimal string
}

// ReadRecording is [ReadRecordingContext] without a way to stop it.
func ReadRecording(net *Network, paths []string, opts RecordingOptions) (*Recording, error) {
	return ReadRecordingContext(context.Background(), net, paths, opts)
}

// ReadRecordingContext reads and merges files of spikes: spikefit's spikes.csv, NEST's
// .dat and .gdf files, any table of neurons and times, or rasters. It checks that the
// ids fit net, that the spikes span net's Transient and Duration, and that silent
// neurons are not merely unrecorded.
func ReadRecordingContext(ctx context.Context, net *Network, paths []string, opts RecordingOptions) (*Recording, error) {
	if err := cmp.Or(net.Validate(), opts.check()); err != nil {
		return nil, err
	}
	if len(paths) == 0 {
		return nil, errors.New("a recording needs at least one file")
	}
	r, err := newRecordingReader(net, opts)
	if err != nil {
		return nil, err
	}
	return interrupt.Run(ctx, func() (*Recording, error) { return r.read(ctx, paths) })
}

func (o RecordingOptions) check() error {
	if _, err := table.ScaleOf(cmp.Or(o.TimeUnit, "ms"), "ms", 1); err != nil {
		return fmt.Errorf("--time-unit: %q is none of s, ms, us and steps, nor a time such as 10ns", o.TimeUnit)
	}
	switch {
	case !slices.Contains([]string{"", "step", "neuron"}, o.Rows):
		return fmt.Errorf("--rows: %q is neither step nor neuron", o.Rows)
	case o.Rows != "" && (o.Columns != nil || o.SkipColumns != nil || o.Where != nil || o.FirstID != nil):
		return errors.New("--rows is for a raster, and --columns, --skip-columns, --where and --first-id for a list of spikes; leave out one kind")
	case o.FirstID != nil:
		return cmp.Or(within("--first-id", float64(*o.FirstID), 0, maxFirstID, ""), checkDecimal(o.Decimal))
	}
	return checkDecimal(o.Decimal)
}

// A recordingReader gathers the spikes of several files.
type recordingReader struct {
	net     *Network
	opts    RecordingOptions
	roster  *roster.Roster
	session input.Session
	rec     Recording

	found       []input.List[Spike]     // by population
	global      input.List[globalSpike] // from files without a population column
	labelled    bool                    // the network's files give some neurons labels
	fromNEST    bool                    // a header shows that global ids are NEST's
	unitUnknown bool                    // some file's times have no stated unit
	rasterEnd   float64                 // of the longest raster, or 0
	explain     func(error) error       // names the columns that were left out
}

func newRecordingReader(net *Network, opts RecordingOptions) (_ *recordingReader, err error) {
	r := &recordingReader{
		net: net, opts: opts, roster: net.roster(), found: make([]input.List[Spike], len(net.Populations)),
		labelled: slices.ContainsFunc(net.Populations, func(p Population) bool { return p.Labels != nil }),
		explain:  func(err error) error { return err },
	}
	r.session.Flags = tableFlags(map[string]string{"time_unit": "--time-unit", "first_index": "--first-id", "rows": "--rows"})
	r.rec.Spikes = make([][]Spike, len(net.Populations))
	if r.rec.Neurons, err = net.parseRecorded(opts.Recorded); err != nil {
		return nil, fmt.Errorf("--recorded: %w", err)
	}
	return r, nil
}

func (r *recordingReader) read(ctx context.Context, paths []string) (*Recording, error) {
	for _, path := range paths {
		if err := r.session.Read(ctx, path, r.readFile); err != nil {
			return nil, err
		}
	}
	for _, step := range []func() error{r.place, r.sort, r.checkTimes, r.checkNeurons} {
		if err := r.explain(cmp.Or(ctx.Err(), step())); err != nil && len(paths) > 1 {
			return nil, fmt.Errorf("%s and %d more: %w", paths[0], len(paths)-1, err)
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", paths[0], err)
		}
	}
	r.rec.Warnings = r.session.Warnings
	return &r.rec, nil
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

package network

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/network/internal/cells"
	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/roster"
	"github.com/spikefit/spikefit/network/internal/spikes"
	"github.com/spikefit/spikefit/network/internal/synapses"
	"github.com/spikefit/spikefit/network/internal/table"
	"github.com/spikefit/spikefit/neuron"
)

// This file hands the tables and matrices that a network file names to their readers,
// with the keys beside them as options.

// The keys that go with a file, by its kind.
var (
	anyFileKeys    = []string{"columns", "skip_columns", "where", "array", "decimal", "units", "first_index"}
	spikeFileKeys  = []string{"time_unit", "rows"}
	matrixFileKeys = []string{"rows", "delay_file", "delay_array"}
	listFileKeys   = []string{"columns", "skip_columns", "where", "first_index", "excitatory", "inhibitory", "per_contact"}
	weightFileKeys = slices.Concat(anyFileKeys, matrixFileKeys, listFileKeys, []string{"receptor", "magnitudes", "weight_unit", "delay_unit"})
)

// readFiles reads every table and matrix that the network file names. Neurons come
// first, since their tables give labels their order.
func (l *loader) readFiles() error {
	l.roster, l.ledger = l.net.roster(), synapses.NewLedger()
	for i, keys := range l.file.Populations {
		l.roster.Populations[i].Labelled = keys.Labels
		if err := l.withFile(keys.At, "file", func(f *input.File) error { return l.readCells(f, i, keys) }); err != nil {
			return err
		}
		if err := l.withFile(keys.At, "spikes", func(f *input.File) error { return l.readSpikes(f, i, keys) }); err != nil {
			return err
		}
	}
	for i, origin := range l.origins {
		p, keys := &l.net.Projections[i], l.file.Projections[origin]
		if err := l.withFile(keys.At, "file", func(f *input.File) error { return l.readSynapses(f, p, keys) }); err != nil {
			return err
		}
	}
	if keys := l.file.Connections; keys != nil {
		if err := l.withFile(keys.At, "file", func(f *input.File) error { return l.readConnections(f, *keys) }); err != nil {
			return err
		}
	}
	l.ledger.Warn(&l.session, l.roster)
	for i, p := range l.roster.Populations {
		if err := p.Check(); err != nil {
			return config.Errorf(fmt.Sprintf("populations[%d].size", i), "%w", err)
		}
		l.net.Populations[i].Labels = p.Labels
	}
	return nil
}

// withFile passes read the file that one of some keys names, if that key is there.
func (l *loader) withFile(keys *config.Node, name string, read func(*input.File) error) error {
	key := keys.Get(name)
	if key == nil {
		return nil
	}
	path := config.Resolve(l.dir, key.Text)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || key.Text == "" {
		return key.Errorf("no file %q; paths are relative to the network file", path)
	}
	l.net.Files = append(l.net.Files, path)
	err := l.session.Read(l.ctx, path, read)
	switch e, ofKey := errors.AsType[*config.Error](err); {
	case err == nil, ofKey && e.File != "":
		return err
	case ofKey:
		return cmp.Or(keys.Get(e.Key), keys).Errorf("%w", e.Err)
	}
	return fmt.Errorf("%w (named by %s at %s:%d)", err, key.Path, key.File, key.Line)
}

// roster describes the populations to the readers.
func (n *Network) roster() *roster.Roster {
	populations := make([]*roster.Population, len(n.Populations))
	for i, p := range n.Populations {
		populations[i] = &roster.Population{Name: p.Name, Size: p.Size, Source: p.Source, Labels: p.Labels, Listed: p.Labels != nil}
	}
	return roster.New(populations, n.globalIDs())
}

// globalIDs numbers the neurons as NEST does: from 1, population after
// population, except where one states its FirstID.
func (n *Network) globalIDs() roster.IDs {
	ids := make(roster.IDs, len(n.Populations))
	next := int64(1)
	for i := range n.Populations {
		p := &n.Populations[i]
		if p.HasFirstID {
			next = p.FirstID
		}
		ids[i] = roster.Range{First: next, End: next + int64(p.Size), Population: i, Name: p.Name}
		next = ids[i].End
	}
	slices.SortStableFunc(ids, func(a, b roster.Range) int { return cmp.Compare(a.First, b.First) })
	return ids
}

func (l *loader) tableOptions(k tableKeys) table.Options {
	return table.Options{Columns: k.Columns, Skip: k.Skip, Where: k.Where, Array: k.Array, Decimal: k.Decimal, System: k.Units, Step: l.net.Step}
}

func (n *Network) spikeOptions(opts table.Options, timeUnit, rows string) spikes.Options {
	return spikes.Options{Options: opts, TimeUnit: timeUnit, Rows: rows, End: n.Transient + n.Duration, Latest: maxRunSteps * n.Step}
}

func (l *loader) readCells(f *input.File, population int, keys populationKeys) error {
	p := &l.net.Populations[population]
	model := cells.Model{Name: p.NeuronModel().Name(), Parameters: p.listable(), Builtin: neuron.Models()}
	t, err := cells.Read(f, l.roster.Populations[population], model, keys.First, l.tableOptions(keys.tableKeys))
	if err != nil || len(t.Columns) == 0 {
		return err
	}
	err = p.setColumns(t.Columns, keys.V0 != nil, l.net.Step)
	if e, ok := errors.AsType[*neuronError](err); ok {
		return t.Blame(max(e.neuron, 0), err)
	}
	return err
}

func (l *loader) readSpikes(f *input.File, population int, keys populationKeys) (err error) {
	if keys.Rows != "" {
		if err := refuse(keys.At, "a raster", listFileKeys...); err != nil {
			return err
		}
	}
	opts := l.net.spikeOptions(l.tableOptions(keys.tableKeys), keys.TimeUnit, keys.Rows)
	l.net.Populations[population].Spikes, err = spikes.ReadSource[Spike](f, l.roster, population, keys.First, opts)
	return err
}

func (l *loader) synapseOptions(keys synapseKeys, unit string, weight, delay *distributionKeys) (opts synapses.Options, err error) {
	if err := weight.inUnit(unit); err != nil {
		return opts, err
	}
	opts = synapses.Options{
		Options: l.tableOptions(keys.tableKeys), First: keys.First, PerContact: keys.PerContact,
		Unit: unit, WeightUnit: keys.WeightUnit, DelayUnit: keys.DelayUnit,
		Signs: synapses.Signs{Magnitudes: keys.Magnitudes, Excitatory: keys.Excitatory, Inhibitory: keys.Inhibitory},
		Check: func(weight, delay float64) error { return checkSynapse(weight, delay, l.net.Step) },
	}
	if opts.Weight, err = weight.single(); err == nil {
		opts.Delay, err = delay.single()
	}
	return opts, err
}

// single returns the one number that listed synapses take, or nil if d is nil.
func (d *distributionKeys) single() (*float64, error) {
	switch {
	case d == nil:
		return nil, nil
	case len(d.At.Items) != 1 || d.At.Get("constant") == nil:
		return nil, d.At.Errorf("listed synapses take one number here, not a distribution")
	}
	return &d.Constant, nil
}

// readSynapses reads the synapses of one projection. The key "rows" marks a matrix.
func (l *loader) readSynapses(f *input.File, p *Projection, keys projectionKeys) error {
	opts, err := l.synapseOptions(keys.synapseKeys, l.net.Populations[p.To].NeuronModel().WeightUnit(), keys.Weight, keys.Delay)
	if err != nil {
		return err
	}
	opts.Receptor = keys.Receptor
	if keys.Rows != "" || f.Kind == input.MatrixMarket {
		return l.readMatrices(f, p, keys, opts)
	}
	p.List, err = synapses.ReadList[Connection](f, l.roster, synapses.Pair{From: p.From, To: p.To}, len(keys.To) > 1, opts, l.ledger)
	switch {
	case table.NoHeader(err):
		return fmt.Errorf("%w. For a matrix, %s", err, synapses.HowItLies)
	case err != nil:
		return err
	}
	return refuse(keys.At, "a list of synapses, only to a matrix", matrixFileKeys...)
}

var errNoRows = errors.New("a matrix does not say which way it lies; " + synapses.HowItLies)

// readMatrices reads a matrix of weights, and that of the delays if there is one.
func (l *loader) readMatrices(f *input.File, p *Projection, keys projectionKeys, opts synapses.Options) (err error) {
	layout := synapses.Layout{From: l.roster.Populations[p.From], To: l.roster.Populations[p.To], Rows: keys.Rows}
	if f.Kind == input.MatrixMarket && keys.Columns != nil {
		err = layout.FromColumns(&opts)
	} else {
		err = refuse(keys.At, "a matrix", listFileKeys...)
	}
	delays := keys.DelayFile != "" || keys.DelayArray != ""
	switch {
	case err != nil:
	case layout.Rows == "":
		err = f.Errorf("this is a Matrix Market file, and %w", errNoRows)
	case len(keys.To) > 1:
		err = config.Errorf("to", "a matrix joins two populations; give each target a projection and a file")
	case delays:
		err = refuse(keys.At, "a projection with a matrix of delays", "delay")
	case keys.Delay == nil:
		err = keys.At.Errorf("a weight matrix gives no delays; set delay, or name a matrix of them with delay_file")
	default:
		err = refuse(keys.At, "a single delay", "delay_unit")
	}
	if err != nil {
		return err
	}
	if p.List, err = synapses.ReadMatrix[Connection](f, layout, opts); err != nil || !delays {
		return err
	}
	opts.Array = keys.DelayArray
	read := func(f *input.File) error { return synapses.ReadDelays(f, p.List, layout, opts) }
	if keys.DelayFile == "" {
		return read(f)
	}
	return l.withFile(keys.At, "delay_file", read)
}

// readConnections appends one projection for each pair of populations that a list of
// the whole network joins.
func (l *loader) readConnections(f *input.File, keys connectionsKeys) error {
	unit, shared := l.net.weightUnit()
	if !shared && keys.Units != "" && keys.Units != table.NEST {
		return config.Errorf("units", "the weights onto each model must be in its own unit; remove this key, or give each projection its file")
	}
	opts, err := l.synapseOptions(keys.synapseKeys, unit, keys.Weight, keys.Delay)
	if err != nil {
		return err
	}
	lists, err := synapses.ReadGlobal[Connection](f, l.roster, keys.Ignore, opts)
	for _, pair := range slices.SortedFunc(maps.Keys(lists), func(a, b synapses.Pair) int { return cmp.Or(a.From-b.From, a.To-b.To) }) {
		l.net.Projections = append(l.net.Projections, Projection{From: pair.From, To: pair.To, Rule: Listed, List: lists[pair]})
	}
	return err
}

// checkUnitKeys checks every key that names a unit.
func (l *loader) checkUnitKeys() error {
	for i, origin := range l.origins {
		weights := l.net.Populations[l.net.Projections[i].To].NeuronModel().WeightUnit()
		if err := checkUnits(l.file.Projections[origin].At, weights); err != nil {
			return err
		}
	}
	for _, keys := range l.file.Populations {
		if err := checkUnits(keys.At, ""); err != nil {
			return err
		}
	}
	weights, _ := l.net.weightUnit()
	return checkUnits(l.root.Get("connections"), weights)
}

// checkUnits checks the keys of n that name a unit, given that of the weights.
func checkUnits(n *config.Node, weights string) error {
	for _, want := range [][2]string{{"weight_unit", weights}, {"delay_unit", "ms"}, {"time_unit", "ms"}} {
		switch key := n.Get(want[0]); {
		case key == nil:
		case want[1] == "":
			return key.Errorf("the targets take plain numbers, or each the unit of its own model; remove this key")
		default:
			if _, err := table.ScaleOf(key.Text, want[1], 1); err != nil {
				return key.Errorf("%w", err)
			}
		}
	}
	return nil
}

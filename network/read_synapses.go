package network

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/network/internal/table"
)

// The columns of a table of synapses.
const (
	synapseSource = iota
	synapseTarget
	synapseWeight
	synapseDelay
)

// doubtfulWeight is the size below which weights with no stated unit may well be
// in nA: if none is larger, the user must say.
const doubtfulWeight = 10

func synapseColumns(keys synapseKeys, weightUnit string) []table.Column {
	return []table.Column{
		synapseSource: {Required: true, Names: []string{"source", "sources", "src", "pre", "i", "from", "source_id", "pre_id", "source_node_id", "presynaptic_index"}},
		synapseTarget: {Required: true, Names: []string{"target", "targets", "tgt", "dst", "post", "j", "to", "target_id", "post_id", "target_node_id", "postsynaptic_index"}},
		synapseWeight: {Names: []string{"weight", "weights", "w", "syn_weight"}, Unit: weightUnit, Stated: keys.WeightUnit, UnitKey: "weight_unit"},
		synapseDelay:  {Names: []string{"delay", "delays", "d"}, Unit: "ms", Stated: keys.DelayUnit, UnitKey: "delay_unit"},
	}
}

// A synapseTable is a table of synapses being read.
type synapseTable struct {
	*table.Reader
	path          string
	step          float64
	weight, delay float64 // stand in for absent columns
	largest       float64 // magnitude of the weights so far
	rows          int64
	currents      bool // the weights are in pA
}

// openSynapses opens a table of synapses. weight and delay are the keys that
// stand in for absent columns, or nil.
func (l *loader) openSynapses(path, weightUnit string, keys synapseKeys, weight, delay *distributionKeys) (*synapseTable, error) {
	r, err := table.Open(path, synapseColumns(keys, weightUnit), keys.options())
	if err != nil {
		return nil, err
	}
	t := &synapseTable{Reader: r, path: path, step: l.net.Step, currents: weightUnit == "pA"}
	if t.weight, err = standIn(path, "weight", r.Has(synapseWeight), weight); err == nil {
		t.delay, err = standIn(path, "delay", r.Has(synapseDelay), delay)
	}
	if err != nil {
		r.Close()
		return nil, err
	}
	return t, nil
}

// standIn returns the value of a key that takes the place of a file's column.
// Exactly one of the two must be there.
func standIn(path, name string, inFile bool, key *distributionKeys) (float64, error) {
	switch {
	case key == nil && inFile:
		return 0, nil
	case key == nil:
		return 0, fmt.Errorf("%s: the file gives no %s; add such a column, or give one for all with the key %q", path, name, name)
	case inFile:
		return 0, key.At.Errorf("%s gives the %ss too; remove this key, or skip a table's column with \"columns\"", path, name)
	case len(key.At.Items) != 1 || key.At.Get("constant") == nil:
		return 0, key.At.Errorf("listed synapses take one number here, not a distribution")
	}
	return key.Constant, nil
}

// values returns the weight and delay of the current row.
func (t *synapseTable) values() (weight, delay float64) {
	const rowsPerCheck, bytesPerRow = 1 << 22, 48 // a Connection, and its copy in the final list
	if t.rows++; t.rows%rowsPerCheck == 0 {
		if err := bigmem.Check((t.rows+rowsPerCheck)*bytesPerRow, "reading the synapses up to here"); err != nil {
			t.Failf("%w", err)
		}
	}
	weight, delay = t.weight, t.delay
	if t.Has(synapseWeight) {
		weight = t.Float(synapseWeight)
		t.largest = max(t.largest, math.Abs(weight))
	}
	if t.Has(synapseDelay) {
		delay = t.Float(synapseDelay)
	}
	if err := checkSynapse(weight, delay, t.step); err != nil {
		if !t.HasUnit(synapseDelay) && delay > 0 && delay < t.step {
			t.Failf("%s; if the delays are in seconds, set delay_unit: s", err.Error())
		}
		t.Failf("%s", err.Error())
	}
	return weight, delay
}

// finish returns the table's first fault, or a doubt about the unit of its weights.
func (t *synapseTable) finish() error {
	switch {
	case t.Err() != nil || t.largest == 0 || !t.currents || t.HasUnit(synapseWeight):
		return t.Err()
	case t.Heading(synapseSource) == "i":
		return fmt.Errorf("%s: the weights have no unit, and the columns are named as in PyNN (nA) or Brian (A); set weight_unit", t.path)
	case t.largest < doubtfulWeight:
		return fmt.Errorf("%s: the weights have no unit and none exceeds %g, so they may be in nA; set weight_unit to pA or nA", t.path, t.largest)
	}
	return nil
}

// A listBuilder gathers synapses in blocks, so that a long list is copied only once.
type listBuilder struct {
	full [][]Connection
	last []Connection
}

func (b *listBuilder) add(c Connection) {
	const block = 1 << 16
	if len(b.last) == block {
		b.full, b.last = append(b.full, b.last), make([]Connection, 0, block)
	}
	b.last = append(b.last, c)
}

func (b *listBuilder) list() []Connection { return slices.Concat(append(b.full, b.last)...) }

// readList reads the synapses of one projection.
func (l *loader) readList(path string, p *Projection, keys projectionKeys) (err error) {
	read := l.readTable
	if isMatrix(path) {
		read = l.readMatrix
	}
	if p.List, err = read(path, p, keys); err != nil {
		return err
	}
	return applyReceptor(p.List, keys.At.Get("receptor"), keys.Receptor == "inhibitory")
}

func (l *loader) readTable(path string, p *Projection, keys projectionKeys) ([]Connection, error) {
	if err := refuse(keys.At, "a table, only to a .npy or .npz matrix", "rows", "array", "delay_file", "delay_array"); err != nil {
		return nil, err
	}
	t, err := l.openSynapses(path, l.net.Populations[p.To].NeuronModel().WeightUnit(), keys.synapseKeys, keys.Weight, keys.Delay)
	if err != nil {
		return nil, err
	}
	defer t.Close()
	from, to := &l.net.Populations[p.From], &l.net.Populations[p.To]
	var b listBuilder
	for t.Next() {
		c := Connection{Source: readIndex(t.Reader, synapseSource, from, keys.First), Target: readIndex(t.Reader, synapseTarget, to, keys.First)}
		c.Weight, c.Delay = t.values()
		b.add(c)
	}
	return b.list(), t.finish()
}

// applyReceptor gives the weights the sign that the key "receptor" asks for, if it is there.
func applyReceptor(list []Connection, key *config.Node, inhibit bool) error {
	if key == nil {
		return nil
	}
	negative := slices.ContainsFunc(list, func(c Connection) bool { return c.Weight < 0 })
	positive := slices.ContainsFunc(list, func(c Connection) bool { return c.Weight > 0 })
	if negative && (positive || !inhibit) {
		return key.Errorf("the file's weights have signs of their own that disagree; remove this key to use them")
	}
	if inhibit && positive {
		for i := range list {
			list[i].Weight = -list[i].Weight
		}
	}
	return nil
}

// readGlobalList reads synapses with global ids, and appends one projection for
// each pair of populations that they join.
func (l *loader) readGlobalList(path string, keys connectionsKeys) error {
	weightUnit, _ := l.net.weightUnit()
	if err := keys.Weight.inUnit(weightUnit); err != nil {
		return err
	}
	t, err := l.openSynapses(path, weightUnit, keys.synapseKeys, keys.Weight, keys.Delay)
	if err != nil {
		return err
	}
	defer t.Close()
	ids := l.net.globalIDs()
	slices.Sort(keys.Ignore)
	ignored := func(id int64) bool { _, ok := slices.BinarySearch(keys.Ignore, id); return ok }
	find := func(id int64) (int, uint32) {
		population, neuron := ids.find(id)
		if population < 0 {
			t.Failf("id %d is in no population (%s); set first_id on the populations, or list a device's id under ignore_ids", id, ids.describe(l.net))
		}
		return population, neuron
	}
	lists := map[[2]int]*listBuilder{}
	for t.Next() {
		source, target := t.Int(synapseSource), t.Int(synapseTarget)
		if ignored(source) || ignored(target) {
			continue
		}
		var c Connection
		var pair [2]int
		pair[0], c.Source = find(source)
		if pair[1], c.Target = find(target); pair[1] >= 0 && l.net.Populations[pair[1]].Source {
			t.Failf("target %d is in the spike source %q, which takes no input; check the order of the populations and their first_id", target, l.net.Populations[pair[1]].Name)
		}
		c.Weight, c.Delay = t.values()
		if lists[pair] == nil {
			lists[pair] = new(listBuilder)
		}
		lists[pair].add(c)
	}
	for _, pair := range slices.SortedFunc(maps.Keys(lists), func(a, b [2]int) int { return cmp.Or(a[0]-b[0], a[1]-b[1]) }) {
		l.net.Projections = append(l.net.Projections, Projection{From: pair[0], To: pair[1], Rule: Listed, List: lists[pair].list()})
	}
	return t.finish()
}

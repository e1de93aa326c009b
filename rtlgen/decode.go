package rtlgen

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/datapath"
	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/internal/names/mem"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/sim/tape"
)

// Decoded is a part of an export in physical units.
type Decoded struct {
	Words    []Word    `json:"words"`
	Synapses []Synapse `json:"synapses,omitempty"`
}

// A Word is one word of a memory.
type Word struct {
	Memory  string  `json:"memory"`
	Address int     `json:"address"`
	Hex     string  `json:"hex"`
	Values  []Value `json:"fields"`
}

// A Value is the content of one field.
type Value struct {
	hw.Field
	Bits uint64 `json:"bits"`

	// Value is in the field's unit, and nil if the bits are not a finite number.
	// A potential has its population's origin added.
	Value *float64 `json:"value"`

	// StandsFor is, for a factor of decay, the time constant that it amounts to.
	StandsFor *Parameter `json:"stands_for,omitempty"`
}

// A Parameter is one of a neuron model's, with a value.
type Parameter struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	Unit  string  `json:"unit"`
}

// A Synapse is one synapse as the memories hold it.
type Synapse struct {
	From   string  `json:"from"`
	Source int     `json:"source"`
	To     string  `json:"to"`
	Target int     `json:"target"`
	Weight float64 `json:"weight"`
	Delay  float64 `json:"delay_ms"`
	Unit   string  `json:"weight_unit"` // that of the target's model; "" for a plain number
}

// MarshalJSON also gives a weight in pA as weight_pA.
func (s Synapse) MarshalJSON() ([]byte, error) {
	type plain Synapse
	out := struct {
		plain
		Picoamperes *float64 `json:"weight_pA,omitempty"`
	}{plain: plain(s)}
	if s.Unit == "pA" {
		out.Picoamperes = &s.Weight
	}
	return json.Marshal(out)
}

// DecodeWord decodes one word of the named memory of the export in dir, with the
// synapse that it holds, if any. It reads only the files of that memory's core,
// and accepts them if they have been edited.
func DecodeWord(ctx context.Context, dir, memory string, addr int) (*Decoded, error) {
	m, err := ReadManifest(dir)
	if err != nil {
		return nil, err
	}
	entries := m.entries()
	i := slices.IndexFunc(entries, func(e *Entry) bool { return e.Name == memory })
	if i < 0 {
		return nil, fmt.Errorf("%s has no memory %q; names are like %s, and manifest.json lists them", dir, memory, entries[0].Name)
	}
	e := entries[i]
	if addr < 0 || addr >= e.Depth {
		return nil, fmt.Errorf("%s has the addresses 0 to %d, not %d", memory, e.Depth-1, addr)
	}
	part, err := loadSome(ctx, dir, m, func(o *Entry) bool { return o == e || e.Core != nil && o.inCore(*e.Core) })
	if err != nil {
		return nil, err
	}
	d := &Decoded{Words: []Word{part.word(e, addr, addr)}}
	if e.Core != nil && e.Memory.Name == mem.Synapses {
		d.Synapses, err = part.synapseIn(*e.Core, e.Memory, addr)
	}
	return d, err
}

// DecodeNeuron decodes a neuron's initial state, parameters, Poisson drive and
// incoming synapses. It reads files as DecodeWord does.
func DecodeNeuron(ctx context.Context, dir, population string, index int) (*Decoded, error) {
	m, err := ReadManifest(dir)
	if err != nil {
		return nil, err
	}
	core, err := findNeuron(&m.Image, population, index)
	if err != nil {
		return nil, err
	}
	part, err := loadSome(ctx, dir, m, func(e *Entry) bool { return e.inCore(core) })
	if err != nil {
		return nil, err
	}
	d, local := new(Decoded), index-part.Cores[core].First
	for _, e := range m.entries() {
		if e.inCore(core) && slices.Contains([]string{mem.State, mem.Params, mem.Drive}, e.Memory.Name) {
			d.Words = append(d.Words, part.word(e, min(local, e.Depth-1), local))
		}
	}
	d.Synapses, err = part.synapsesOf(core)
	d.Synapses = slices.DeleteFunc(d.Synapses, func(s Synapse) bool { return s.Target != index })
	return d, err
}

func (e *Entry) inCore(core int) bool { return e.Core != nil && *e.Core == core }

// findNeuron returns the core that holds a neuron.
func findNeuron(img *hw.Image, population string, index int) (int, error) {
	var names []string
	for pop, p := range img.Populations {
		names = append(names, p.Name)
		switch core := coreOf(img, pop, index); {
		case p.Name != population:
		case p.Source:
			return 0, fmt.Errorf("%q is a spike source, which no core holds", population)
		case core < 0:
			return 0, fmt.Errorf("%q has the neurons 0 to %d, not %d", population, p.Size-1, index)
		default:
			return core, nil
		}
	}
	return 0, fmt.Errorf("the export has no population %q; %s", population, config.Hint(population, names))
}

// A decoder is an Image of which only some memories are filled.
type decoder struct {
	*hw.Image
	updates []*datapath.Update // by neuron core, without mismatch
}

// loadSome fills the chosen memories.
func loadSome(ctx context.Context, dir string, m *Manifest, chosen func(*Entry) bool) (d decoder, err error) {
	l := loader{dir, LoadOptions{IgnoreChecksums: true}}
	if d.Image, err = l.image(m); err != nil {
		return d, err
	}
	if _, err = l.readAll(ctx, slices.DeleteFunc(m.entries(), func(e *Entry) bool { return !chosen(e) })); err != nil {
		return d, err
	}
	// The words are those that are loaded, and mismatch gives a neuron other constants and another origin.
	loaded, chip := *d.Image, *d.Chip
	loaded.Chip, chip.Mismatch = &chip, hw.MismatchSpec{}
	d.updates, err = loaded.Updates()
	return d, err
}

// word counts potentials from the origin of the core's given neuron.
func (d decoder) word(e *Entry, addr, neuron int) Word {
	core, fields := -1, e.Fields
	if e.Core != nil {
		core = *e.Core
	} else if e.Name == vectorPrefix+mem.State { // it runs through all cores, again and again
		core, neuron = heldNeuron(d.Image, neuron%heldNeurons(d.Image))
		fields = d.Cores[core].Memory(mem.State).Fields
	}
	w := Word{Memory: e.Name, Address: addr, Hex: hexWord(e.Memory, addr)}
	for i, f := range fields {
		x := e.Value(addr, f)
		if core >= 0 && core < len(d.updates) && fromOrigin(d.updates[core].Program, e.Memory.Name, i) {
			x += tape.At(d.updates[core].Origin, neuron)
		}
		v := Value{Field: f, Bits: e.Get(addr, f)}
		if x-x == 0 {
			v.Value = &x
		}
		if e.Memory.Name == mem.Params && core >= 0 && core < len(d.updates) {
			v.StandsFor = standsFor(d.updates[core].Program, i, x)
		}
		w.Values = append(w.Values, v)
	}
	return w
}

// standsFor returns the time that would give constant k as it is stored, or nil if
// that is no factor which one such parameter alone sets.
func standsFor(p *program.Program, k int, stored float64) *Parameter {
	if i, value, ok := datapath.SoleParameter(p, k, stored); ok && p.Constants[k].IsFactor() && p.Parameters[i].Unit == "ms" {
		return &Parameter{p.Parameters[i].Name, value, p.Parameters[i].Unit}
	}
	return nil
}

// fromOrigin reports whether field i of a memory is a potential that counts from the
// origin: the first state variable, or a constant that is something less the origin.
func fromOrigin(p *program.Program, memory string, i int) bool {
	if memory != mem.Params {
		return memory == mem.State && i == 0
	}
	op := p.Setup[p.Constants[i].Value]
	return op.Kind == program.Sub && op.Args[1] == p.Origin
}

func hexWord(m *hw.Memory, addr int) string {
	word := newWord(m)
	m.Word(addr, word)
	var b strings.Builder
	for i, limb := range slices.Backward(word) {
		fmt.Fprintf(&b, "%0*x", (min(64, m.Width-64*i)+3)/4, limb)
	}
	return b.String()
}

// synapsesOf decodes every synapse of a neuron core, by source.
func (d decoder) synapsesOf(core int) (all []Synapse, err error) {
	img, c := d.Image, d.Cores[core]
	_, unit := img.WeightUnit(c.Population)
	err = eachRow(img, core, func(r row) {
		for _, s := range r.synapses {
			weight := s.Weight * img.RingUnit(c.Population, s.Inhibitory) * unit
			if s.Inhibitory {
				weight = -weight
			}
			all = append(all, Synapse{
				From: img.Populations[r.population].Name, Source: r.index,
				To: img.Populations[c.Population].Name, Target: c.First + int(s.Target),
				Weight: weight, Delay: float64(r.waited+int(s.Delay)) * img.Step, Unit: d.updates[core].Program.WeightUnit,
			})
		}
	})
	return all, err
}

// synapseIn returns the synapse, if any, that a word holds. To find it in any
// layout, it changes the word's delay and sees which synapse moves.
func (d decoder) synapseIn(core int, m *hw.Memory, addr int) ([]Synapse, error) {
	before, err := d.synapsesOf(core)
	if err != nil {
		return nil, err
	}
	delay := field.Optional(m, field.Delay)
	m.Set(addr, delay, m.Get(addr, delay)^1)
	after, err := d.synapsesOf(core)
	m.Set(addr, delay, m.Get(addr, delay)^1)
	isHeader := err != nil || len(after) != len(before)
	var moved []Synapse
	for i, s := range before {
		if !isHeader && after[i].Delay != s.Delay {
			moved = append(moved, s)
		}
	}
	return moved, nil
}

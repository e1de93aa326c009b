package rtlgen

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/spikefit/spikefit/emulator"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/internal/names/mem"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/rtlgen/memfile"
)

// Vectors are input spikes and what the chip must do with them in steps 0 to
// Steps. They are kept as five memories, so that a test bench can load them
// with $readmemh:
//
//   - input and spikes: a word for each spike, by step and then by neuron, and
//     a last word of all ones.
//   - cycles: a word for each step and core, at step*cores + core.
//   - state: each neuron's word of the state memory, core after core, after
//     every StateEvery-th step and after the last. It is as wide as the widest,
//     and has fields only if all cores have the same.
//   - totals: for each neuron, the sums of the weights, delays and sources of
//     the synapses that reach it.
type Vectors struct {
	Steps      int     `json:"steps"`
	StateEvery int     `json:"state_every"`
	Tables     []Entry `json:"tables"`

	// Counters and Warnings are those of the run that made the vectors. If an export
	// has no Counters, [Design.Verify] fills in both.
	Counters *emulator.Counters `json:"counters,omitempty"`
	Warnings []string           `json:"warnings,omitempty"`
}

const vectorPrefix = "vector_"

// The tables' places in Vectors.Tables.
const (
	inputTable = iota
	spikesTable
	cyclesTable
	stateTable
	totalsTable
)

const (
	maxSteps      = math.MaxInt32 - 1
	maxStateWords = 1 << 20 // beyond this, state is not kept for every step
)

var (
	indexField      = hw.Field{Name: "index", Offset: 0, Width: 32}
	populationField = hw.Field{Name: "population", Offset: 32, Width: 32}
	stepField       = hw.Field{Name: "step", Offset: 64, Width: 32}

	cyclesField  = hw.Field{Name: field.Cycles.String(), Offset: 0, Width: 32}
	droppedField = hw.Field{Name: "dropped", Offset: 32, Width: 32}
)

func (v *Vectors) table(i int) *hw.Memory { return v.Tables[i].Memory }

// newVectors returns vectors that hold their input, and expect nothing yet.
func newVectors(img *hw.Image, steps int, input []network.Event) (*Vectors, error) {
	if steps < 1 || steps > maxSteps {
		return nil, fmt.Errorf("test vectors cannot have %d steps; the most is %d", steps, maxSteps)
	}
	if err := bigmem.Check(bigmem.Bytes(8*float64(steps)*float64(len(img.Cores))), "test vectors of that duration"); err != nil {
		return nil, err
	}
	samples := max(1, maxStateWords/heldNeurons(img))
	v := blankVectors(img, steps, (steps+samples-1)/samples)
	if err := checkEvents(img, input, true); err != nil {
		return nil, fmt.Errorf("input: %w", err)
	}
	putEvents(v.table(inputTable), img, input)
	return v, nil
}

// blankVectors gives the tables their shapes, for an Image that has neurons.
// The lists of spikes are empty.
func blankVectors(img *hw.Image, steps, stateEvery int) *Vectors {
	v := &Vectors{Steps: steps, StateEvery: stateEvery}
	spike := []hw.Field{indexField, populationField, stepField}
	stateWidth, stateFields := stateShape(img)
	for _, m := range []*hw.Memory{
		inputTable:  {Name: "input", Width: 96, Depth: 1, Fields: spike},
		spikesTable: {Name: "spikes", Width: 96, Depth: 1, Fields: spike},
		cyclesTable: {Name: "cycles", Width: 64, Depth: (steps + 1) * len(img.Cores), Fields: []hw.Field{cyclesField, droppedField}},
		stateTable:  {Name: "state", Width: stateWidth, Depth: (v.sample(steps) + 1) * heldNeurons(img), Fields: stateFields},
		totalsTable: {Name: "totals", Width: totalsWidth, Depth: heldNeurons(img), Fields: totalsFields},
	} {
		v.Tables = append(v.Tables, newEntry(Entry{Memory: m}, []memfile.Format{memfile.Memh}))
	}
	return v
}

// stateShape returns the widest of the cores' state words, and their fields if those are equal.
func stateShape(img *hw.Image) (width int, fields []hw.Field) {
	fields = img.Cores[0].Memory(mem.State).Fields
	for _, core := range img.NeuronCores() {
		state := core.Memory(mem.State)
		if width = max(width, state.Width); !reflect.DeepEqual(state.Fields, fields) {
			fields = nil
		}
	}
	return width, fields
}

// heldNeurons counts the neurons that are not spike sources.
func heldNeurons(img *hw.Image) (n int) {
	for _, core := range img.NeuronCores() {
		n += core.Neurons
	}
	return n
}

// heldNeuron returns the core and the number in it of the n-th such neuron.
func heldNeuron(img *hw.Image, n int) (core, neuron int) {
	for ; n >= img.Cores[core].Neurons; core++ {
		n -= img.Cores[core].Neurons
	}
	return core, n
}

// keepsState reports whether the state table has the state after a step.
func (v *Vectors) keepsState(step int) bool {
	return step > 0 && step%v.StateEvery == 0 || step == v.Steps
}

// sample returns the number of earlier steps whose state is kept.
func (v *Vectors) sample(step int) int { return (step - 1) / v.StateEvery }

// putEvents sizes and fills an empty list of spikes.
func putEvents(m *hw.Memory, img *hw.Image, events []network.Event) {
	m.Depth = len(events) + 1
	for addr, e := range events {
		pop := img.PopulationOf(int(e.Neuron))
		m.Set(addr, indexField, uint64(int(e.Neuron)-img.Populations[pop].First))
		m.Set(addr, populationField, uint64(pop))
		m.Set(addr, stepField, uint64(e.Step))
	}
	m.SetWord(len(events), []uint64{math.MaxUint64, math.MaxUint32})
}

// getEvents reads a list of spikes, of sources or of other neurons.
func getEvents(m *hw.Memory, img *hw.Image, sources bool) ([]network.Event, error) {
	events := make([]network.Event, m.Depth-1)
	for addr := range events {
		pop, index := m.Get(addr, populationField), m.Get(addr, indexField)
		if pop >= uint64(len(img.Populations)) || index >= uint64(img.Populations[pop].Size) {
			return nil, fmt.Errorf("the spike at address %d is of no neuron", addr)
		}
		events[addr] = network.Event{Step: int64(m.Get(addr, stepField)), Neuron: uint32(img.Populations[pop].First) + uint32(index)}
	}
	return events, checkEvents(img, events, sources)
}

func checkEvents(img *hw.Image, events []network.Event, sources bool) error {
	for i, e := range events {
		switch {
		case int64(e.Neuron) >= int64(img.Neurons()) || img.Populations[img.PopulationOf(int(e.Neuron))].Source != sources:
			return fmt.Errorf("the spike at address %d is of neuron %d, which cannot give it", i, e.Neuron)
		case e.Step < 0 || i > 0 && compareEvents(events[i-1], e) > 0:
			return fmt.Errorf("the spike at address %d is out of order; sort by step and then by neuron", i)
		}
	}
	return nil
}

func compareEvents(a, b network.Event) int {
	return cmp.Or(cmp.Compare(a.Step, b.Step), cmp.Compare(a.Neuron, b.Neuron))
}

// coreOf returns the neuron core that holds a neuron of a population, or -1.
func coreOf(img *hw.Image, pop, index int) int {
	return slices.IndexFunc(img.NeuronCores(), func(c hw.Core) bool {
		return c.Population == pop && index >= c.First && index < c.First+c.Neurons
	})
}

// check makes sure that vectors from a file have the shapes that img gives them.
func (v *Vectors) check(img *hw.Image) error {
	if v.Steps < 1 || v.Steps > maxSteps || v.StateEvery < 1 || heldNeurons(img) == 0 {
		return errors.New("vectors: steps or state_every is out of range, or no core holds neurons")
	}
	want := blankVectors(img, v.Steps, v.StateEvery)
	if len(v.Tables) != len(want.Tables) {
		return fmt.Errorf("vectors: there are %d tables, not %d", len(v.Tables), len(want.Tables))
	}
	for i, w := range want.Tables {
		if t := v.Tables[i]; t.Name != w.Name || t.Width != w.Width || i >= cyclesTable && t.Depth != w.Depth {
			return fmt.Errorf("%s is missing or misshapen", w.Name)
		}
	}
	return nil
}

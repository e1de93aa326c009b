package crossbar

import (
	"fmt"
	"math"
	"slices"

	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/shape"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/hw/spec"
	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/internal/names/mem"
)

// A synapseWord lists the fields of a crossbar's synapse.
type synapseWord struct{ label, used, delay, spare, weight memory.Field }

// wordOf returns the fields of a synapse, any of which may have no bits.
func wordOf(m *memory.Memory) synapseWord {
	return synapseWord{
		label: field.Optional(m, field.Label), used: field.Optional(m, field.Used), delay: field.Optional(m, field.Delay),
		spare: field.Optional(m, field.Spare), weight: field.Optional(m, field.Weight),
	}
}

// extents are the largest numbers that any core's address fields must hold.
type extents struct{ bundles, rows, table int }

// An array is the layout of one core.
type array struct {
	rows, bundles, synapses int

	groups  map[int]int   // the first bundle of each group that the core takes
	classes map[int32]int // that have rows, numbered as they appear
}

// tableDepth returns the number of table entries of a core.
func (x *mapper) tableDepth(a *array) int {
	switch entries := x.Img.Datapath.Entries; x.Chip.Weights.Scope {
	case spec.RowScope:
		return a.rows * entries
	case spec.CoreScope:
		return 2 * entries
	default:
		return len(a.classes) * entries
	}
}

// tableOf returns the first table entry of a row.
func (x *mapper) tableOf(a *array, class int32, row int) int {
	switch entries := x.Img.Datapath.Entries; x.Chip.Weights.Scope {
	case spec.RowScope:
		return row * entries
	case spec.CoreScope:
		return int(class%2) * entries
	default:
		return a.classes[class] * entries
	}
}

// strands visits the strands that have rows, each core's in the order of its rows.
func (x *mapper) strands(visit func(b *bus, s *strand)) {
	for n := range x.buses {
		b := &x.buses[n]
		for i := range b.strands {
			if b.strands[i].rows > 0 {
				visit(b, &b.strands[i])
			}
		}
	}
}

// layOut gives each strand its first row.
func (x *mapper) layOut() []array {
	arrays := make([]array, len(x.Img.Cores))
	for i := range arrays {
		arrays[i] = array{groups: map[int]int{}, classes: map[int32]int{}}
	}
	x.strands(func(b *bus, s *strand) {
		a := &arrays[s.core]
		s.first = int32(a.rows)
		a.rows, a.synapses = a.rows+int(s.rows), a.synapses+int(s.synapses)
		if _, known := a.classes[s.class]; known {
			return
		}
		a.classes[s.class] = len(a.classes)
		if _, known := a.groups[b.pop]; !known {
			a.groups[b.pop] = a.bundles
			a.bundles += x.address.bundlesOf(b.pop)
		}
	})
	return arrays
}

func (x *mapper) Shape() error {
	arrays := x.layOut()
	var most extents
	var need float64
	for i := range arrays {
		a := &arrays[i]
		most.bundles, most.rows = max(most.bundles, a.bundles), max(most.rows, a.rows)
		most.table = max(most.table, x.tableDepth(a)-x.Img.Datapath.Entries)
		need += 4 * float64(a.rows+a.bundles)
	}
	if most.rows > math.MaxInt32 {
		return &image.FitError{
			Resource: "rows in one core", Need: int64(most.rows), Have: math.MaxInt32,
			Remedy: "raise crossbar.circuits",
		}
	}
	if err := bigmem.Check(bigmem.Bytes(need), fmt.Sprintf("the rows of %s on %s", x.Net.Name, x.Chip.Name)); err != nil {
		return err
	}
	for i := range arrays {
		core := &x.Img.Cores[i]
		if model := x.modelOf(i); model == i {
			x.addMemories(core, &arrays[i], most)
		} else {
			shared := x.Img.Cores[model].Memories
			core.Memories = append(core.Memories, shared[slices.Index(shared, x.Img.Cores[model].Memory(mem.Synapses)):]...)
		}
	}
	x.indexRows(arrays)
	if x.Chip.Silicon && slices.ContainsFunc(x.Img.Cores, func(core image.Core) bool { return core.Memory(mem.Drive) != nil }) {
		x.Warn("the Poisson input is drawn at each neuron; on the real chip it would take rows and bus time")
	}
	return x.storeTables(arrays)
}

func (x *mapper) addMemories(core *image.Core, a *array, most extents) {
	routes := shape.Memory(mem.Routes, memory.RoutingBits, x.Img.Groups(), shape.Integer(field.Take, 1))
	blocks := shape.Memory(mem.Blocks, memory.RoutingBits, x.Img.Groups(), shape.Integer(field.Bundles, max(1, ints.BitsFor(most.bundles))))
	for group, first := range a.groups {
		routes.Set(group, field.Of(routes, field.Take), 1)
		blocks.Set(group, field.Of(blocks, field.Bundles), uint64(first))
	}
	delay := shape.Integer(field.Delay, x.Img.Datapath.DelayBits*ints.OneIf(x.routes == nil))
	delay.Unit = "steps"
	synapses := shape.Memory(mem.Synapses, memory.WeightBits, a.rows*x.spec.columns(core.Neurons), x.Weights.WithWeight(
		shape.As(shape.Integer(field.Label, x.spec.LabelBits), memory.TargetBits),
		shape.As(shape.Integer(field.Used, ints.OneIf(x.Img.Datapath.Coding == image.Tabled)), memory.TargetBits),
		shape.As(delay, memory.DelayBits))...)
	synapses.Used, x.word = a.synapses, wordOf(synapses)
	core.Memories = append(core.Memories, synapses)
	if x.Img.Datapath.Entries > 0 {
		core.Memories = append(core.Memories, shape.Memory(mem.Tables, memory.TableBits, x.tableDepth(a), x.Weights.EntryField(core.Population)))
	}
	core.Memories = append(core.Memories, routes, blocks,
		shape.Memory(mem.RowIndex, memory.HeaderBits, a.bundles+1, shape.Integer(field.Start, max(1, ints.BitsFor(most.rows)))),
		shape.Memory(mem.Rows, memory.HeaderBits, a.rows,
			shape.Integer(field.Table, ints.BitsFor(most.table)), shape.Integer(field.Inhibitory, 1)))
}

// indexRows writes the row indices, and each row's table and sign.
func (x *mapper) indexRows(arrays []array) {
	type cursor struct {
		index, rows        *memory.Memory
		start, table, sign memory.Field
		written            int // words of the index
	}
	cursors := make([]cursor, len(arrays))
	for i := range cursors {
		index, rows := x.Img.Cores[i].Memory(mem.RowIndex), x.Img.Cores[i].Memory(mem.Rows)
		cursors[i] = cursor{
			index: index, start: field.Of(index, field.Start),
			rows: rows, table: field.Optional(rows, field.Table), sign: field.Of(rows, field.Inhibitory),
		}
	}
	startAt := func(c *cursor, bundle, row int) {
		for ; c.written <= bundle; c.written++ {
			c.index.Set(c.written, c.start, uint64(row))
		}
	}
	x.strands(func(b *bus, s *strand) {
		a, c := &arrays[s.core], &cursors[s.core]
		startAt(c, a.groups[b.pop]+int(s.bundle), int(s.first))
		for row := int(s.first); row < int(s.first+s.rows); row++ {
			c.rows.Set(row, c.table, uint64(x.tableOf(a, s.class, row)))
			c.rows.Set(row, c.sign, uint64(s.class%2))
		}
	})
	for i := range cursors {
		if x.modelOf(i) == i {
			startAt(&cursors[i], arrays[i].bundles, arrays[i].rows)
		}
	}
}

// storeTables fills the tables that are not a row's own.
func (x *mapper) storeTables(arrays []array) error {
	if x.Img.Datapath.Entries == 0 || x.Chip.Weights.Scope == spec.RowScope || x.Estimating {
		return nil
	}
	if x.Chip.Weights.Scope == spec.CoreScope {
		if err := x.poolCoders(arrays); err != nil {
			return err
		}
	}
	for i := range arrays {
		tables := x.Img.Cores[i].Memory(mem.Tables)
		for class := range arrays[i].classes {
			first := x.tableOf(&arrays[i], class, 0)
			for j, entry := range x.coderOf(int32(i), class).Entries {
				tables.Set(first+j, field.Of(tables, field.Entry), entry)
			}
		}
	}
	return nil
}

// poolCoders makes the two coders that serve each core.
func (x *mapper) poolCoders(arrays []array) (err error) {
	pools := make([][2][]float64, len(arrays))
	for n := range x.buses {
		for _, s := range x.buses[n].samples {
			pool := &pools[s.core][s.class%2]
			*pool = append(*pool, x.Weights.Classes[s.class].Raised(s.magnitude))
		}
		x.buses[n].samples = nil
	}
	x.coders = make([][2]*weights.Coder, len(arrays))
	for i := 0; i < len(arrays) && err == nil; i++ {
		var largest [2]float64
		for class := range arrays[i].classes {
			largest[class%2] = max(largest[class%2], x.Weights.Classes[class].Largest)
		}
		x.coders[i], err = x.Weights.CoreCoders(i, pools[i], largest)
	}
	return err
}

// coderOf returns the coder of a class in a core, or nil if each row has its own.
func (x *mapper) coderOf(core, class int32) *weights.Coder {
	if x.coders != nil {
		return x.coders[core][class%2]
	}
	return x.Weights.Classes[class].Coder
}

func (x *mapper) Buffers(core *image.Core) []*memory.Memory {
	if x.Chip.Fabric.Kind == spec.EventFabric && x.spec.routed() {
		return nil // events wait in the fabric, and act when they arrive
	}
	return x.RingAndQueue(core)
}

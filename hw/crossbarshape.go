package hw

import (
	"fmt"
	"math"
	"slices"

	"github.com/spikefit/spikefit/internal/bigmem"
)

// A crossbarWord lists the fields of a crossbar's synapse.
type crossbarWord struct{ label, used, delay, spare, weight Field }

func crossbarWordOf(m *Memory) crossbarWord {
	return crossbarWord{m.Field("label"), m.Field("used"), m.Field("delay"), m.Field("spare"), m.Field("weight")}
}

// An array is the layout of one core.
type array struct {
	rows, bundles, synapses int

	groups  map[int]int   // the first bundle of each group that the core takes
	classes map[int32]int // that have rows, numbered as they appear
}

// tableDepth returns the number of table entries of a core.
func (x *crossbarMapper) tableDepth(a *array) int {
	switch entries := x.img.Datapath.Entries; x.chip.Weights.Scope {
	case RowScope:
		return a.rows * entries
	case CoreScope:
		return 2 * entries
	default:
		return len(a.classes) * entries
	}
}

// tableOf returns the first table entry of a row.
func (x *crossbarMapper) tableOf(a *array, class int32, row int) int {
	switch entries := x.img.Datapath.Entries; x.chip.Weights.Scope {
	case RowScope:
		return row * entries
	case CoreScope:
		return int(class%2) * entries
	default:
		return a.classes[class] * entries
	}
}

// strands visits the strands that have rows, each core's in the order of its rows.
func (x *crossbarMapper) strands(visit func(b *bus, s *strand)) {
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
func (x *crossbarMapper) layOut() []array {
	arrays := make([]array, len(x.img.Cores))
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

func (x *crossbarMapper) shape() error {
	arrays := x.layOut()
	var most extents
	var need float64
	for i := range arrays {
		a := &arrays[i]
		most.address, most.length = max(most.address, a.bundles), max(most.length, a.rows)
		most.table = max(most.table, x.tableDepth(a)-x.img.Datapath.Entries)
		need += 4 * float64(a.rows+a.bundles)
	}
	if most.length > math.MaxInt32 {
		return &FitError{Resource: "rows in one core", Need: int64(most.length), Have: math.MaxInt32, Remedy: "raise crossbar.circuits"}
	}
	if err := bigmem.Check(bigmem.Bytes(need), fmt.Sprintf("the rows of %s on %s", x.net.Name, x.chip.Name)); err != nil {
		return err
	}
	for i := range arrays {
		core := &x.img.Cores[i]
		if model := x.modelOf(i); model == i {
			x.addMemories(core, &arrays[i], most)
		} else {
			shared := x.img.Cores[model].Memories
			core.Memories = append(core.Memories, shared[slices.Index(shared, x.img.Cores[model].Memory("synapses")):]...)
		}
	}
	x.indexRows(arrays)
	if x.chip.Silicon && slices.ContainsFunc(x.img.Cores, func(core Core) bool { return core.Memory("drive") != nil }) {
		x.warn("the Poisson input is drawn at each neuron; on the real chip it would take rows and bus time")
	}
	return x.storeTables(arrays)
}

func (x *crossbarMapper) addMemories(core *Core, a *array, most extents) {
	routes := newMemory("routes", RoutingBits, x.img.Groups(), integer("take", 1))
	blocks := newMemory("blocks", RoutingBits, x.img.Groups(), integer("bundles", max(1, bitsFor(most.address))))
	for group, first := range a.groups {
		routes.Set(group, routes.Fields[0], 1)
		blocks.Set(group, blocks.Fields[0], uint64(first))
	}
	delay := integer("delay", x.img.Datapath.DelayBits*count(x.routes == nil))
	delay.Unit = "steps"
	synapses := newMemory("synapses", WeightBits, a.rows*x.spec.Columns(core.Neurons), x.withWeight(
		integer("label", x.spec.LabelBits).as(TargetBits),
		integer("used", count(x.img.Datapath.Coding == Tabled)).as(TargetBits),
		delay.as(DelayBits))...)
	synapses.Used, x.word = a.synapses, crossbarWordOf(synapses)
	core.Memories = append(core.Memories, synapses)
	if x.img.Datapath.Entries > 0 {
		core.Memories = append(core.Memories, newMemory("tables", TableBits, x.tableDepth(a), x.entryField(core.Population)))
	}
	core.Memories = append(core.Memories, routes, blocks,
		newMemory("row_index", HeaderBits, a.bundles+1, integer("start", max(1, bitsFor(most.length)))),
		newMemory("rows", HeaderBits, a.rows, integer("table", bitsFor(most.table)), integer("inhibitory", 1)))
}

// indexRows writes the row indices, and each row's table and sign.
func (x *crossbarMapper) indexRows(arrays []array) {
	type cursor struct {
		index, rows *Memory
		table, sign Field
		written     int // words of the index
	}
	cursors := make([]cursor, len(arrays))
	for i := range cursors {
		rows := x.img.Cores[i].Memory("rows")
		cursors[i] = cursor{index: x.img.Cores[i].Memory("row_index"), rows: rows, table: rows.Field("table"), sign: rows.Field("inhibitory")}
	}
	startAt := func(c *cursor, bundle, row int) {
		for ; c.written <= bundle; c.written++ {
			c.index.Set(c.written, c.index.Fields[0], uint64(row))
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
func (x *crossbarMapper) storeTables(arrays []array) error {
	if x.img.Datapath.Entries == 0 || x.chip.Weights.Scope == RowScope || x.estimating {
		return nil
	}
	if x.chip.Weights.Scope == CoreScope {
		if err := x.poolCoders(arrays); err != nil {
			return err
		}
	}
	for i := range arrays {
		tables := x.img.Cores[i].Memory("tables")
		for class := range arrays[i].classes {
			first := x.tableOf(&arrays[i], class, 0)
			for j, entry := range x.coderOf(int32(i), class).entries {
				tables.Set(first+j, tables.Fields[0], entry)
			}
		}
	}
	return nil
}

// poolCoders makes the two coders that serve each core.
func (x *crossbarMapper) poolCoders(arrays []array) (err error) {
	pools := make([][2][]float64, len(arrays))
	for n := range x.buses {
		for _, s := range x.buses[n].samples {
			pool := &pools[s.core][s.class%2]
			*pool = append(*pool, x.classes[s.class].raised(s.magnitude))
		}
		x.buses[n].samples = nil
	}
	x.coders = make([][2]*coder, len(arrays))
	for i := 0; i < len(arrays) && err == nil; i++ {
		var largest [2]float64
		for class := range arrays[i].classes {
			largest[class%2] = max(largest[class%2], x.classes[class].largest)
		}
		x.coders[i], err = x.coreCoders(i, pools[i], largest)
	}
	return err
}

// coderOf returns the coder of a class in a core, or nil if each row has its own.
func (x *crossbarMapper) coderOf(core, class int32) *coder {
	if x.coders != nil {
		return x.coders[core][class%2]
	}
	return x.classes[class].coder
}

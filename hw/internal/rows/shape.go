package rows

import (
	"cmp"

	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/shape"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/hw/spec"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/internal/names/mem"
)

// A synapseWord lists the fields of a row core's synapse.
type synapseWord struct{ target, sign, delay, class, spare, weight memory.Field }

func wordOf(m *memory.Memory) (synapseWord, error) {
	var find field.Finder[memory.Field]
	word := synapseWord{
		target: find.In(m, field.Target), sign: field.Optional(m, field.Inhibitory), delay: find.In(m, field.Delay),
		class: field.Optional(m, field.Class), spare: field.Optional(m, field.Spare), weight: field.Optional(m, field.Weight),
	}
	return word, cmp.Or(find.Err, shape.Only(m, word.target, word.sign, word.delay, word.class, word.spare, word.weight))
}

// extents are the largest numbers that any core's address fields must hold.
type extents struct{ address, synapses, table, stride, length int }

func (r *mapper) padded() bool { return r.Chip.Synapses.Layout == spec.PaddedRows }

// blocksOf calls visit for each block of a core, by ascending group.
func (r *mapper) blocksOf(core int, visit func(group int, b *block)) {
	for group := range r.Img.Groups() {
		if b := r.block(core, group); b != nil {
			visit(group, b)
		}
	}
}

// classesBetween returns, for each source and target population, the classes
// that have synapses.
func (r *mapper) classesBetween() map[[2]int][]int {
	between := map[[2]int][]int{}
	for i, class := range r.Weights.Classes {
		if p := &r.Net.Projections[i/2]; class.Count > 0 {
			between[[2]int{p.From, p.To}] = append(between[[2]int{p.From, p.To}], i)
		}
	}
	return between
}

func (r *mapper) Shape() error {
	between := r.classesBetween()
	fields := r.synapseFields(between)
	var most extents
	for core := range r.Img.Cores {
		r.shapeSynapses(core, fields, &most)
		if err := r.shapeTables(core, between, &most); err != nil {
			return err
		}
	}
	word := shape.Memory(mem.Synapses, memory.WeightBits, 0, fields...)
	var err error
	if r.word, err = wordOf(word); err != nil {
		return err
	}
	if r.padded() && ints.BitsFor(most.length) > word.Width {
		return &image.FitError{
			Resource: "bits for a row's length", Need: int64(ints.BitsFor(most.length)), Have: int64(word.Width),
			Remedy: "raise synapses.align",
		}
	}
	for core := range r.Img.Cores {
		if r.padded() {
			r.listBlocks(core, most)
		} else {
			r.indexBlocks(core, most)
		}
	}
	return nil
}

// synapseFields returns the fields of a synapse, which all cores share.
func (r *mapper) synapseFields(between map[[2]int][]int) []memory.Field {
	targets, classes := r.MostNeurons(), 1
	r.signBits = ints.OneIf(r.padded())
	for _, list := range between {
		for _, i := range list {
			classes = max(classes, r.Weights.Classes[i].Number+1)
			r.signBits |= ints.OneIf(i%2 != list[0]%2)
		}
	}
	if r.Chip.Weights.Scope != spec.ProjectionScope || r.Img.Datapath.Coding == image.Direct {
		classes = 1
	}
	if r.padded() {
		targets = r.Chip.Core.Neurons
	}
	delay := shape.Integer(field.Delay, r.Img.Datapath.DelayBits)
	delay.Unit = "steps"
	return r.Weights.WithWeight(
		shape.As(shape.Integer(field.Target, max(1, ints.BitsFor(targets-1))), memory.TargetBits),
		shape.As(shape.Integer(field.Inhibitory, r.signBits), memory.TargetBits),
		shape.As(delay, memory.DelayBits),
		shape.As(shape.Integer(field.Class, ints.BitsFor(classes-1)), memory.TargetBits))
}

// blockAlign is the number of words to which padded blocks are aligned.
const blockAlign = 4

// shapeSynapses gives each block of a core its place.
func (r *mapper) shapeSynapses(core int, fields []memory.Field, most *extents) {
	var synapses, address, headers int
	r.blocksOf(core, func(_ int, b *block) {
		b.first, b.address = synapses, address
		synapses += b.total
		most.length = max(most.length, b.widest)
		if !r.padded() {
			address += b.rows
			return
		}
		headers += b.rows * r.Chip.Synapses.Header
		address += ints.CeilDiv(b.rows*(r.Chip.Synapses.Header+b.widest), blockAlign) * blockAlign
	})
	most.address, most.synapses = max(most.address, address), max(most.synapses, synapses)

	m := shape.Memory(mem.Synapses, memory.WeightBits, synapses, fields...)
	m.Used, m.Headers = synapses, headers
	if r.padded() {
		m.Depth = max(address, 1)
	}
	r.Img.Cores[core].Memories = append(r.Img.Cores[core].Memories, m)
}

// shapeTables gives each block of a core its sign and its tables, and fills
// those that are not a row's own.
func (r *mapper) shapeTables(core int, between map[[2]int][]int, most *extents) error {
	pop, entries := r.Img.Cores[core].Population, r.Img.Datapath.Entries
	scope := r.Chip.Weights.Scope
	stored := map[int]*weights.Coder{} // by first entry
	ofSource := map[int]int{}          // the first entry of a source population's tables
	var largest [2]float64
	depth := 0
	r.blocksOf(core, func(group int, b *block) {
		from := group % len(r.Img.Populations)
		classes := between[[2]int{from, pop}]
		b.sign = classes[0] % 2 &^ r.signBits
		for _, i := range classes {
			largest[i%2] = max(largest[i%2], r.Weights.Classes[i].Largest)
		}
		switch first, known := ofSource[from]; {
		case scope == spec.CoreScope:
			b.table, depth = b.sign*entries, 2*entries
		case scope == spec.RowScope:
			b.table, b.stride = depth, entries<<r.signBits
			depth += b.stride * b.rows
		case known:
			b.table = first
		default:
			b.table, ofSource[from] = depth, depth
			for _, i := range classes {
				at := b.table + (r.Weights.Classes[i].Number<<r.signBits|i&r.signBits)*entries
				stored[at], depth = r.Weights.Classes[i].Coder, max(depth, at+entries)
			}
		}
		most.table, most.stride = max(most.table, b.table), max(most.stride, b.stride)
	})
	if entries == 0 {
		return nil
	}
	if scope == spec.CoreScope {
		if err := r.poolCoders(core, largest); err != nil {
			return err
		}
		stored[0], stored[entries] = r.coders[core][weights.Excitatory], r.coders[core][weights.Inhibitory]
	}
	tables := shape.Memory(mem.Tables, memory.TableBits, depth, r.Weights.EntryField(pop))
	for first, k := range stored {
		for i := range min(len(k.Entries), depth-first) {
			tables.Set(first+i, field.Of(tables, field.Entry), k.Entries[i])
		}
	}
	r.Img.Cores[core].Memories = append(r.Img.Cores[core].Memories, tables)
	return nil
}

// poolCoders makes the two coders that serve a whole core.
func (r *mapper) poolCoders(core int, largest [2]float64) (err error) {
	if r.coders == nil {
		r.coders = make([][2]*weights.Coder, len(r.Img.Cores))
	}
	r.coders[core], err = r.Weights.CoreCoders(core, r.pools[core], largest)
	r.pools[core] = [2][]float64{}
	return err
}

// indexBlocks adds the memories through which a core finds indexed rows.
func (r *mapper) indexBlocks(core int, most extents) {
	routes := shape.Memory(mem.Routes, memory.RoutingBits, r.Img.Groups(), shape.Integer(field.Take, 1))
	blocks := shape.Memory(mem.Blocks, memory.RoutingBits, r.Img.Groups(),
		shape.Integer(field.Rows, max(1, ints.BitsFor(most.address))), shape.Integer(field.Table, ints.BitsFor(most.table)),
		shape.Integer(field.TableStride, ints.BitsFor(most.stride)), shape.Integer(field.Inhibitory, 1))
	rows := 0
	r.blocksOf(core, func(group int, b *block) {
		rows += b.rows
		shape.Set(routes, group, shape.Values{field.Take: 1})
		shape.Set(blocks, group, shape.Values{field.Rows: b.address, field.Table: b.table, field.TableStride: b.stride, field.Inhibitory: b.sign})
	})
	index := shape.Memory(mem.RowIndex, memory.HeaderBits, rows+1, shape.Integer(field.Start, max(1, ints.BitsFor(most.synapses))))
	r.Img.Cores[core].Memories = append(r.Img.Cores[core].Memories, routes, blocks, index)
}

// listBlocks adds the population table, through which a core finds padded rows.
// An entry takes 12 bytes unless its numbers need more.
func (r *mapper) listBlocks(core int, most extents) {
	path, n := &r.Img.Datapath, 0
	r.blocksOf(core, func(int, *block) { n++ })
	keyBits := max(32, path.IndexBits+path.GroupBits)
	blocks := shape.Memory(mem.Blocks, memory.RoutingBits, n,
		shape.Integer(field.Key, keyBits), shape.Integer(field.Mask, keyBits),
		shape.Integer(field.Length, max(8, ints.BitsFor(most.length))), shape.Integer(field.Address, max(24, ints.BitsFor(most.address))),
		shape.Integer(field.Table, ints.BitsFor(most.table)), shape.Integer(field.TableStride, ints.BitsFor(most.stride)))
	n = 0
	r.blocksOf(core, func(group int, b *block) {
		shape.Set(blocks, n, shape.Values{
			field.Key: group << path.IndexBits, field.Mask: (1<<path.GroupBits - 1) << path.IndexBits,
			field.Length: b.widest, field.Address: b.address, field.Table: b.table, field.TableStride: b.stride,
		})
		n++
	})
	r.Img.Cores[core].Memories = append(r.Img.Cores[core].Memories, blocks)
}

func (r *mapper) Buffers(core *image.Core) []*memory.Memory { return r.RingAndQueue(core) }

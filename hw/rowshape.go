package hw

// A synapseWord lists the fields of a row core's synapse.
type synapseWord struct{ target, sign, delay, class, spare, weight Field }

func wordOf(m *Memory) synapseWord {
	return synapseWord{m.Field("target"), m.Field("inhibitory"), m.Field("delay"), m.Field("class"), m.Field("spare"), m.Field("weight")}
}

// extents are the largest numbers that any core's address fields must hold.
type extents struct{ address, synapses, table, stride, length int }

func (r *rowMapper) padded() bool { return r.chip.Synapses.Layout == PaddedRows }

// blocksOf calls visit for each block of a core, by ascending group.
func (r *rowMapper) blocksOf(core int, visit func(group int, b *block)) {
	for group := range r.img.Groups() {
		if b := r.block(core, group); b != nil {
			visit(group, b)
		}
	}
}

// classesBetween returns, for each source and target population, the classes
// that have synapses.
func (c *compiler) classesBetween() map[[2]int][]int {
	between := map[[2]int][]int{}
	for i, class := range c.classes {
		if p := &c.net.Projections[i/2]; class.count > 0 {
			between[[2]int{p.From, p.To}] = append(between[[2]int{p.From, p.To}], i)
		}
	}
	return between
}

func (r *rowMapper) shape() error {
	between := r.classesBetween()
	fields := r.synapseFields(between)
	var most extents
	for core := range r.img.Cores {
		r.shapeSynapses(core, fields, &most)
		if err := r.shapeTables(core, between, &most); err != nil {
			return err
		}
	}
	word := newMemory("synapses", WeightBits, 0, fields...)
	if r.word = wordOf(word); r.padded() && bitsFor(most.length) > word.Width {
		return &FitError{Resource: "bits for a row's length", Need: int64(bitsFor(most.length)), Have: int64(word.Width), Remedy: "raise synapses.align"}
	}
	for core := range r.img.Cores {
		if r.padded() {
			r.listBlocks(core, most)
		} else {
			r.indexBlocks(core, most)
		}
	}
	return nil
}

// synapseFields returns the fields of a synapse, which all cores share.
func (r *rowMapper) synapseFields(between map[[2]int][]int) []Field {
	targets, classes := r.mostNeurons(), 1
	r.signBits = count(r.padded())
	for _, list := range between {
		for _, i := range list {
			classes = max(classes, r.classes[i].number+1)
			r.signBits |= count(i%2 != list[0]%2)
		}
	}
	if r.chip.Weights.Scope != ProjectionScope || r.img.Datapath.Coding == Direct {
		classes = 1
	}
	if r.padded() {
		targets = r.chip.Core.Neurons
	}
	delay := integer("delay", r.img.Datapath.DelayBits)
	delay.Unit = "steps"
	return r.withWeight(
		integer("target", max(1, bitsFor(targets-1))).as(TargetBits),
		integer("inhibitory", r.signBits).as(TargetBits),
		delay.as(DelayBits),
		integer("class", bitsFor(classes-1)).as(TargetBits))
}

// blockAlign is the number of words to which padded blocks are aligned.
const blockAlign = 4

// shapeSynapses gives each block of a core its place.
func (r *rowMapper) shapeSynapses(core int, fields []Field, most *extents) {
	var synapses, address, headers int
	r.blocksOf(core, func(_ int, b *block) {
		b.first, b.address = synapses, address
		synapses += b.total
		most.length = max(most.length, b.widest)
		if !r.padded() {
			address += b.rows
			return
		}
		headers += b.rows * r.chip.Synapses.Header
		address += ceilDiv(b.rows*(r.chip.Synapses.Header+b.widest), blockAlign) * blockAlign
	})
	most.address, most.synapses = max(most.address, address), max(most.synapses, synapses)

	m := newMemory("synapses", WeightBits, synapses, fields...)
	m.Used, m.Headers = synapses, headers
	if r.padded() {
		m.Depth = max(address, 1)
	}
	r.img.Cores[core].Memories = append(r.img.Cores[core].Memories, m)
}

// shapeTables gives each block of a core its sign and its tables, and fills
// those that are not a row's own.
func (r *rowMapper) shapeTables(core int, between map[[2]int][]int, most *extents) error {
	pop, entries := r.img.Cores[core].Population, r.img.Datapath.Entries
	scope := r.chip.Weights.Scope
	stored := map[int]*coder{} // by first entry
	ofSource := map[int]int{}  // the first entry of a source population's tables
	var largest [2]float64
	depth := 0
	r.blocksOf(core, func(group int, b *block) {
		from := group % len(r.img.Populations)
		classes := between[[2]int{from, pop}]
		b.inhibitory = classes[0] % 2 &^ r.signBits
		for _, i := range classes {
			largest[i%2] = max(largest[i%2], r.classes[i].largest)
		}
		switch first, known := ofSource[from]; {
		case scope == CoreScope:
			b.table, depth = b.inhibitory*entries, 2*entries
		case scope == RowScope:
			b.table, b.stride = depth, entries<<r.signBits
			depth += b.stride * b.rows
		case known:
			b.table = first
		default:
			b.table, ofSource[from] = depth, depth
			for _, i := range classes {
				at := b.table + (r.classes[i].number<<r.signBits|i&r.signBits)*entries
				stored[at], depth = r.classes[i].coder, max(depth, at+entries)
			}
		}
		most.table, most.stride = max(most.table, b.table), max(most.stride, b.stride)
	})
	if entries == 0 {
		return nil
	}
	if scope == CoreScope {
		if err := r.poolCoders(core, largest); err != nil {
			return err
		}
		stored[0], stored[entries] = r.coders[core][excitatory], r.coders[core][inhibitory]
	}
	tables := newMemory("tables", TableBits, depth, r.entryField(pop))
	for first, k := range stored {
		for i := range min(len(k.entries), depth-first) {
			tables.Set(first+i, tables.Fields[0], k.entries[i])
		}
	}
	r.img.Cores[core].Memories = append(r.img.Cores[core].Memories, tables)
	return nil
}

// poolCoders makes the two coders that serve a whole core.
func (r *rowMapper) poolCoders(core int, largest [2]float64) (err error) {
	if r.coders == nil {
		r.coders = make([][2]*coder, len(r.img.Cores))
	}
	r.coders[core], err = r.coreCoders(core, r.pools[core], largest)
	r.pools[core] = [2][]float64{}
	return err
}

// indexBlocks adds the memories through which a core finds indexed rows.
func (r *rowMapper) indexBlocks(core int, most extents) {
	routes := newMemory("routes", RoutingBits, r.img.Groups(), integer("take", 1))
	blocks := newMemory("blocks", RoutingBits, r.img.Groups(),
		integer("rows", max(1, bitsFor(most.address))), integer("table", bitsFor(most.table)),
		integer("table_stride", bitsFor(most.stride)), integer("inhibitory", 1))
	rows := 0
	r.blocksOf(core, func(group int, b *block) {
		rows += b.rows
		setFields(routes, group, map[string]int{"take": 1})
		setFields(blocks, group, map[string]int{"rows": b.address, "table": b.table, "table_stride": b.stride, "inhibitory": b.inhibitory})
	})
	index := newMemory("row_index", HeaderBits, rows+1, integer("start", max(1, bitsFor(most.synapses))))
	r.img.Cores[core].Memories = append(r.img.Cores[core].Memories, routes, blocks, index)
}

// listBlocks adds the population table, through which a core finds padded rows.
// An entry takes 12 bytes unless its numbers need more.
func (r *rowMapper) listBlocks(core int, most extents) {
	path, n := &r.img.Datapath, 0
	r.blocksOf(core, func(int, *block) { n++ })
	keyBits := max(32, path.IndexBits+path.GroupBits)
	blocks := newMemory("blocks", RoutingBits, n,
		integer("key", keyBits), integer("mask", keyBits),
		integer("length", max(8, bitsFor(most.length))), integer("address", max(24, bitsFor(most.address))),
		integer("table", bitsFor(most.table)), integer("table_stride", bitsFor(most.stride)))
	n = 0
	r.blocksOf(core, func(group int, b *block) {
		setFields(blocks, n, map[string]int{
			"key": group << path.IndexBits, "mask": (1<<path.GroupBits - 1) << path.IndexBits,
			"length": b.widest, "address": b.address, "table": b.table, "table_stride": b.stride,
		})
		n++
	})
	r.img.Cores[core].Memories = append(r.img.Cores[core].Memories, blocks)
}

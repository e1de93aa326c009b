package board

import (
	"cmp"
	"maps"
	"slices"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/names/mem"
)

// A Placement says where the memories of an image lie on a board.
type Placement struct {
	Board string `json:"board"`
	// OnChip reports that all memories fit into the FPGA.
	OnChip bool `json:"on_chip"`
	// WithExternal reports that they fit at least once the synapses and their
	// index are moved to external memory.
	WithExternal bool `json:"with_external"`
	// AllBlocks is how many blocks of the first type all memories would take.
	AllBlocks int64 `json:"all_blocks"`

	// These describe the placement on chip or, failing that, with external memory.
	RAM          []Use `json:"ram"`
	LogicBits    int64 `json:"logic_bits"`    // in memories too small for a block
	LoaderBits   int64 `json:"loader_bits"`   // that a host must write, as the bitstream cannot
	ExternalBits int64 `json:"external_bits"` // off the chip
}

// A Use is what one type of block holds.
type Use struct {
	Name      string           `json:"name"`
	Loadable  bool             `json:"loadable"`
	Blocks    int64            `json:"blocks"` // may exceed Available in the first type
	Available int64            `json:"available"`
	Memories  map[string]int64 `json:"memories"` // blocks by the memories' name, over all cores
}

// Place puts each memory, whole, into blocks of one type that it shares with no
// other. It uses the first type alone if that is enough, then the other types,
// and then external memory.
func (b *Board) Place(img *hw.Image) (*Placement, error) {
	if err := b.check(); err != nil {
		return nil, err
	}
	all := slices.Clone(img.Routers)
	for _, core := range img.Cores {
		all = append(all, core.Memories...)
	}
	p := b.place(all)
	if p.OnChip {
		return p, nil
	}
	var rest []*hw.Memory
	var external int64
	for _, m := range all {
		if m.Connectivity() {
			external += m.Bits()
		} else {
			rest = append(rest, m)
		}
	}
	q := b.place(rest)
	q.OnChip, q.AllBlocks, q.ExternalBits = false, p.AllBlocks, external
	return q, nil
}

// written reports whether a core writes to a memory while it runs.
func written(m *hw.Memory) bool { return m.Working || m.Name == mem.State }

// An option is to move a memory from the first type of block to another.
type option struct {
	memory       *hw.Memory
	ram          int
	frees, takes int64
	loader       int64 // bits that a host would have to write
}

func (b *Board) place(memories []*hw.Memory) *Placement {
	p := &Placement{Board: b.Name}
	for _, r := range b.RAM {
		p.RAM = append(p.RAM, Use{Name: r.Name, Loadable: r.Loadable, Available: r.Blocks, Memories: map[string]int64{}})
	}
	first := &p.RAM[0]
	var options []option
	for _, m := range memories {
		blocks, small := b.RAM[0].blocksFor(m.Depth, m.Width), b.Logic.ROM
		if written(m) {
			small = b.Logic.RAM
		}
		if m.Depth == 1 || float64(m.Bits()) <= float64(small)*float64(blocks) {
			p.LogicBits += m.Bits()
			continue
		}
		first.add(m, blocks)
		p.LoaderBits += b.RAM[0].loaderBits(m)
		for i := 1; i < len(b.RAM); i++ {
			if r := &b.RAM[i]; !r.SinglePort || !written(m) {
				options = append(options, option{m, i, blocks, r.blocksFor(m.Depth, m.Width), r.loaderBits(m)})
			}
		}
	}
	p.AllBlocks = first.Blocks

	// A placement that needs no loader is better, so that is tried first.
	slices.SortStableFunc(options, func(x, y option) int {
		return cmp.Compare(float64(y.frees)/float64(y.takes), float64(x.frees)/float64(x.takes))
	})
	if q := b.move(p, slices.DeleteFunc(slices.Clone(options), func(o option) bool { return o.loader > 0 })); q.OnChip {
		return q
	}
	return b.move(p, options)
}

// move returns a copy of p in which options are taken, in order, until the first
// type of block is enough.
func (b *Board) move(p *Placement, options []option) *Placement {
	q := *p
	q.RAM = slices.Clone(p.RAM)
	for i := range q.RAM {
		q.RAM[i].Memories = maps.Clone(q.RAM[i].Memories)
	}
	first, moved := &q.RAM[0], map[*hw.Memory]bool{}
	for _, o := range options {
		if to := &q.RAM[o.ram]; first.Blocks > first.Available && !moved[o.memory] && to.Blocks+o.takes <= to.Available {
			moved[o.memory] = true
			first.add(o.memory, -o.frees)
			to.add(o.memory, o.takes)
			q.LoaderBits += o.loader - b.RAM[0].loaderBits(o.memory)
		}
	}
	q.OnChip = first.Blocks <= first.Available
	q.WithExternal = q.OnChip
	return &q
}

// loaderBits returns what a host has to write if m lies in this type of block.
func (r *RAM) loaderBits(m *hw.Memory) int64 {
	if r.Loadable || m.Working {
		return 0
	}
	return m.Bits()
}

func (u *Use) add(m *hw.Memory, blocks int64) {
	u.Blocks += blocks
	if u.Memories[m.Name] += blocks; u.Memories[m.Name] == 0 {
		delete(u.Memories, m.Name)
	}
}

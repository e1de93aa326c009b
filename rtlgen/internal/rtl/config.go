package rtl

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/internal/names/mem"
	"github.com/spikefit/spikefit/rtlgen/internal/pipeline"
)

// A header is the text of spikefit_config.vh: a macro for each parameter.
type header struct {
	bytes.Buffer
	*design
}

// config returns the design's header.
func (d *design) config(v *Vectors) []byte {
	h := &header{design: d}
	h.WriteString("// The parameters of this design, written by spikefit from its Image.\n" +
		"`ifndef SPIKEFIT_CONFIG_VH\n`define SPIKEFIT_CONFIG_VH\n\n" +
		"// The folder of the memories' files, as the tool sees it.\n" +
		"`ifndef SF_MEMH\n`define SF_MEMH \"../memh/\"\n`endif\n")
	h.spikes()
	h.state()
	h.synapses()
	h.costs()
	h.cores()
	h.vectors(v)
	h.WriteString("\n`endif\n")
	return h.Bytes()
}

func (h *header) section(title string) { fmt.Fprintf(h, "\n// %s\n", title) }

func (h *header) define(name string, value any) { fmt.Fprintf(h, "`define SF_%-18s %v\n", name, value) }

// memory returns one of the first core's memories, whose widths all cores share.
func (h *header) memory(name string) *hw.Memory { return memory(&h.img.Cores[0], name) }

// memory returns a memory of no size for one that a core lacks.
func memory(core *hw.Core, name string) *hw.Memory {
	if m := core.Memory(name); m != nil {
		return m
	}
	return &hw.Memory{}
}

// thresholds returns the length of a core's Poisson table: 0 without such input.
func thresholds(core *hw.Core) int { return memory(core, mem.Poisson).Depth }

func (h *header) spikes() {
	neurons := 0
	for _, core := range h.img.Cores {
		neurons += core.Neurons
	}
	h.section("Cores and spikes")
	h.define("CORES", len(h.img.Cores))
	h.define("NEURONS", neurons)
	h.define("GROUPS", h.img.Groups())
	h.define("GROUP_BITS", h.img.Datapath.GroupBits)
	h.define("INDEX_BITS", h.img.Datapath.IndexBits)
	h.define("QUEUE_DEPTH", h.img.Chip.Core.Queue)
}

func (h *header) state() {
	widest, key := 0, h.img.Datapath.RoundingKey
	for _, u := range h.updates {
		widest = max(widest, pipeline.WordBits(u.Circuit.State))
	}
	h.section("Neurons")
	h.define("STATE_BITS", widest)
	h.define("ROUNDING_KEY", fmt.Sprintf("64'h%08x%08x", key[1], key[0]))
}

// codings are in the order of the parameter CODING.
var codings = []hw.Coding{hw.Tabled, hw.Scaled, hw.Direct}

func (h *header) synapses() {
	path, word, blocks := &h.img.Datapath, h.memory(mem.Synapses), h.memory(mem.Blocks)
	core := coreKinds[h.img.Chip.Core.Kind]
	h.section("Synapses")
	h.define("CROSSBAR", core.number)
	h.define("BASE_BITS", field.Of(blocks, core.base).Width)
	h.define("TABLE_BITS", field.Optional(h.memory(core.tablesIn), field.Table).Width)
	h.define("START_BITS", h.memory(mem.RowIndex).Width)
	h.define("SYNAPSE_BITS", word.Width)
	h.define("TARGET_BITS", h.memory(mem.Fired).Width)
	h.define("DELAY_BITS", path.DelayBits)
	h.define("WEIGHT_BITS", field.Optional(word, field.Weight).Width)
	h.define("CODING", slices.Index(codings, path.Coding))
	h.define("ENTRY_BITS", path.Entry.Bare)
	h.define("RING_BITS", h.img.Chip.Ring.Format.Bare)

	h.section("The row core only")
	h.define("STRIDE_BITS", field.Optional(blocks, field.TableStride).Width)
	h.define("SIGN_BITS", field.Optional(word, field.Inhibitory).Width)
	h.define("CLASS_BITS", field.Optional(word, field.Class).Width)
	h.define("ENTRIES", path.Entries)

	h.section("The crossbar core only")
	h.define("NEURON_COLUMNS", h.img.Chip.Crossbar.Columns(1))
	h.define("LABEL_BITS", field.Optional(word, field.Label).Width)
	h.define("USED_BITS", field.Optional(word, field.Used).Width)
}

func (h *header) costs() {
	chip := h.img.Chip
	h.section("Cycles")
	h.define("BUDGET", fmt.Sprintf("64'd%d", chip.CycleBudget(h.img.Step)))
	h.define("STEP_CYCLES", chip.Cycles.Step)
	h.define("FETCH_CYCLES", chip.Cycles.Fetch)
	h.define("ROW_CYCLES", chip.Cycles.Row)
	h.define("SYNAPSE_CYCLES", chip.Cycles.Synapse)
	h.define("INTERVAL", chip.Fabric.Interval)
	h.define("LATENCY", chip.Fabric.Latency)
}

func (h *header) cores() {
	img := h.img
	depth := func(name string) func(*hw.Core) int {
		return func(c *hw.Core) int { return memory(c, name).Depth }
	}
	h.section("Lists with 32 bits for each core, core 0 first")
	h.list("NEURONS", func(c *hw.Core) int { return c.Neurons })
	h.list("POPULATION", func(c *hw.Core) int { return c.Population })
	h.list("FIRST_INDEX", func(c *hw.Core) int { return c.First })
	h.list("FIRST_NEURON", func(c *hw.Core) int { return img.Populations[c.Population].First + c.First })
	h.list("CIRCUIT", func(c *hw.Core) int { return h.updateOf[c].number })
	h.list("STATE_BITS", func(c *hw.Core) int { return pipeline.WordBits(h.updateOf[c].Circuit.State) })
	h.list("PARAMS_BITS", func(c *hw.Core) int { return pipeline.WordBits(h.updateOf[c].Circuit.Params) })
	h.list("NEURON_CYCLES", func(c *hw.Core) int {
		return img.NeuronCycles(c.Population) + min(thresholds(c), 1)*img.Chip.Cycles.Poisson
	})
	h.list("INPUT_CYCLES", func(c *hw.Core) int { return h.updateOf[c].InputCycles })
	h.list("THRESHOLDS", thresholds)
	h.list("PARAMS_DEPTH", depth(mem.Params))
	h.list("INDEX_DEPTH", depth(mem.RowIndex))
	h.list("SYNAPSE_DEPTH", depth(mem.Synapses))
	h.list("TABLE_DEPTH", depth(mem.Tables))
	h.list("ROWS", depth(mem.Rows))
}

// list defines a concatenation of one value for each core.
func (h *header) list(name string, value func(*hw.Core) int) {
	const perLine = 8
	var lines []string
	for cores := range slices.Chunk(h.img.Cores, perLine) {
		var items []string
		for i := range cores {
			items = append(items, fmt.Sprintf("32'd%d", value(&cores[i])))
		}
		lines = append(lines, strings.Join(items, ", "))
	}
	h.define("CORE_"+name, "{"+strings.Join(lines, ", \\\n    ")+"}")
}

func (h *header) vectors(v *Vectors) {
	h.section("Test vectors")
	if v == nil {
		h.define("VECTOR_STEPS", 0)
		h.define("VECTOR_INPUTS", 0)
		return
	}
	h.define("VECTOR_STEPS", v.Steps)
	h.define("VECTOR_INPUTS", v.Input.Depth-1) // a list ends with a word that is no spike
	h.define("VECTOR_SPIKES", v.Spikes.Depth-1)
	h.define("VECTOR_STATES", v.State.Depth)
	h.define("VECTOR_STATE_EVERY", v.StateEvery)
	h.fields()
}

// fields tells the test bench the names and places of each circuit's state.
func (h *header) fields() {
	longest, calls := 0, ""
	for _, u := range h.updates {
		lsb := 0
		for _, p := range u.Circuit.State {
			calls += fmt.Sprintf("\\\n    check_field(core, %d, %q, %d, %d); ", u.number, p.Name, lsb, p.Bits)
			longest, lsb = max(longest, len(p.Name)), lsb+p.Bits
		}
	}
	h.define("LONGEST_FIELD", longest)
	h.define("CHECK_FIELDS(core)", strings.TrimSpace(calls))
}

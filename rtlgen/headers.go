package rtlgen

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/outdir"
)

// A constant is one named integer of the layout.
type constant struct {
	name  string
	value int
}

// A section is a group of constants. Its title holds no text from the user.
type section struct {
	title     string
	constants []constant
}

func (s *section) add(name string, value int) {
	s.constants = append(s.constants, constant{"SF_" + strings.ToUpper(name), value})
}

// A language says how a header spells the layout.
type language struct {
	path, head, tail  string
	comment, constant string // formats for a line
}

var languages = []language{
	{
		path:     "layout.vh",
		head:     "// Include this file inside a module.\n// verilator lint_off UNUSED\n",
		comment:  "// %s\n",
		constant: "localparam integer %s = %d;\n",
		tail:     "// verilator lint_on UNUSED\n",
	},
	{
		path:     "layout.vhd",
		head:     "package spikefit_layout is\n",
		comment:  "-- %s\n",
		constant: "constant %s : integer := %d;\n",
		tail:     "end package;\n",
	},
	{
		path:     "layout.h",
		head:     "#ifndef SPIKEFIT_LAYOUT_H\n#define SPIKEFIT_LAYOUT_H\n",
		comment:  "/* %s */\n",
		constant: "#define %s (%d)\n",
		tail:     "#endif\n",
	},
}

// headers returns the layout in each language, by path.
func headers(m *Manifest) map[string][]byte {
	sections := layout(m)
	files := map[string][]byte{}
	for _, l := range languages {
		var b bytes.Buffer
		fmt.Fprintf(&b, l.comment, "The layout of a spikefit export, as in manifest.json.")
		fmt.Fprintf(&b, l.comment, "A fixed-point field stands for its integer times 2^-FRAC.")
		if m.Note != "" {
			fmt.Fprintf(&b, l.comment, m.Note)
		}
		b.WriteString(l.head)
		for _, s := range sections {
			fmt.Fprintf(&b, "\n"+l.comment, s.title)
			for _, c := range s.constants {
				fmt.Fprintf(&b, l.constant, c.name, c.value)
			}
		}
		b.WriteString("\n" + l.tail)
		files[l.path] = b.Bytes()
	}
	return files
}

func layout(m *Manifest) []section {
	img := &m.Image
	whole := section{title: "The design"}
	whole.add("populations", len(img.Populations))
	whole.add("cores", len(img.Cores))
	whole.add("neuron_cores", len(img.NeuronCores()))
	whole.add("index_bits", img.Datapath.IndexBits)
	whole.add("group_bits", img.Datapath.GroupBits)
	whole.add("delay_bits", img.Datapath.DelayBits)
	whole.add("table_entries", img.Datapath.Entries)
	if m.Vectors != nil {
		whole.add("vector_steps", m.Vectors.Steps)
		whole.add("vector_state_every", m.Vectors.StateEvery)
	}
	sections := append([]section{whole}, populationSections(img.Populations)...)
	for i, core := range img.Cores {
		s, name := section{title: fmt.Sprintf("Core %d", i)}, fmt.Sprintf("core%04d_", i)
		s.add(name+"population", core.Population)
		s.add(name+"first", core.First)
		s.add(name+"neurons", core.Neurons)
		sections = append(sections, s)
	}
	for _, e := range m.entries() {
		sections = append(sections, memorySection(e))
	}
	return sections
}

// populationSections puts each population's number into its constants' names,
// which keeps apart names that differ only in case.
func populationSections(populations []hw.Population) (sections []section) {
	for i, p := range populations {
		s, name := section{title: fmt.Sprintf("Population %d", i)}, fmt.Sprintf("pop%d_%s_", i, outdir.Identifier(p.Name))
		s.add(name+"first", p.First)
		s.add(name+"size", p.Size)
		sections = append(sections, s)
	}
	return sections
}

func memorySection(e *Entry) section {
	s := section{title: "Memory " + e.Name}
	s.add(e.Name+"_width", e.Width)
	s.add(e.Name+"_depth", e.Depth)
	for _, f := range e.Fields {
		name := e.Name + "_" + f.Name
		s.add(name+"_lsb", f.Offset)
		s.add(name+"_bits", f.Width)
		if f.Format != nil && !f.Format.IsFloat() {
			s.add(name+"_frac", f.Format.Frac)
			s.add(name+"_signed", f.Width-f.Format.Int-f.Format.Frac)
		}
	}
	return s
}

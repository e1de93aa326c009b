package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/cmd/internal/report"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/outdir"
	"github.com/spikefit/spikefit/internal/prose"
)

// printer returns the function that prints the result for a terminal.
func (r *sizeResult) printer(perCore bool) func(io.Writer) {
	return func(w io.Writer) {
		report.Paragraph(w, "", r.headline())
		for _, misfit := range r.Misfits {
			report.Paragraph(w, "  - ", misfit.Error())
		}
		if r.Budget == nil {
			return
		}
		fmt.Fprintln(w)
		r.kindTable().Print(w)
		fmt.Fprintln(w)
		if perCore {
			r.coreTable().Print(w)
			fmt.Fprintln(w)
		}
		r.printRemarks(w)
		if r.Board != nil {
			fmt.Fprintln(w)
			r.Board.print(w)
		}
	}
}

func (r *sizeResult) headline() string {
	verdict, where := "FITS", r.Chip.Name
	lost := ""
	if r.LostSynapses > 0 {
		lost = prose.Percent(float64(r.LostSynapses) / float64(r.LostSynapses+r.Synapses))
	}
	if !r.Fits {
		verdict = "DOES NOT FIT"
	} else if lost != "" {
		verdict = "FITS ONLY BY LOSING " + lost + " OF ITS SYNAPSES"
	} else if r.ZeroedWeights > 0 {
		verdict = "FITS, BUT " + prose.Percent(float64(r.ZeroedWeights)/float64(r.Synapses)) + " OF ITS WEIGHTS ROUND TO ZERO"
	}
	if r.Estimated {
		verdict += " (estimate from the connection rules)"
	}
	if r.Board != nil {
		where += " (" + r.Board.Board + ")"
	}
	line := fmt.Sprintf("%s: %s on %s", verdict, r.Network, where)
	if r.Budget == nil {
		return line
	}
	line += fmt.Sprintf(" takes %s for %s in %s", bitsAndBytes(r.Bits[hw.TotalBits]), prose.Plural(r.Synapses, "synapse"), prose.Plural(r.Cores, "core"))
	if r.Chips > 1 {
		line += " of " + prose.Plural(r.Chips, "chip")
	}
	if r.LostSynapses > 0 {
		line += fmt.Sprintf(", and loses %s more (%s of all)", prose.Count(r.LostSynapses), lost)
	}
	if r.ZeroedWeights > 0 {
		line += "; the chip has " + prose.Plural(r.ZeroedWeights, "zeroed weight")
	}
	return line + "."
}

func bitsAndBytes(bits int64) string {
	return fmt.Sprintf("%s (%s)", prose.Bits(bits), prose.SI(float64(bits)/8, "B"))
}

func (r *sizeResult) kindTable() report.Table {
	largest := slices.MaxFunc(append(r.PerCore, sizeCore{}), func(a, b sizeCore) int {
		return cmp.Compare(a.Bits[hw.TotalBits], b.Bits[hw.TotalBits])
	})
	t := report.Table{Header: []string{"memory for", "bits", "share", "per synapse", "in the largest core"}, Align: "l"}
	for _, kind := range append(hw.Kinds(), hw.TotalBits) {
		bits, each := r.Bits[kind], "-"
		if r.Synapses > 0 {
			each = fmt.Sprintf("%.2f", float64(bits)/float64(r.Synapses))
		}
		share := fmt.Sprintf("%.1f%%", 100*float64(bits)/float64(max(r.Bits[hw.TotalBits], 1)))
		t.Add(kindName(kind), prose.Count(bits), share, each, prose.Count(largest.Bits[kind]))
	}
	return t
}

func (r *sizeResult) coreTable() report.Table {
	t := report.Table{Header: []string{"core", "role", "population", "neurons", "weight bits", "all bits"}, Align: "rll"}
	for i, c := range r.PerCore {
		t.Add(i, c.Role, outdir.Printable(c.Population), c.Neurons, prose.Count(c.Bits[hw.WeightBits]), prose.Count(c.Bits[hw.TotalBits]))
	}
	return t
}

func (r *sizeResult) printRemarks(w io.Writer) {
	if r.Synapses == 0 {
		return
	}
	remark := func(topic, format string, args ...any) {
		report.Paragraph(w, fmt.Sprintf("%-14s", topic), fmt.Sprintf(format, args...))
	}
	total := float64(r.Bits[hw.TotalBits])
	remark("Largest:", "%s", r.Advice.describe(r.Bits))
	if delays := r.Bits[hw.DelayBits]; r.sameDelays && delays > 0 {
		remark("Delays:", "all are the same, yet each synapse stores its own. A core with one fixed delay would save %s, %s of the total.",
			prose.Bits(delays), prose.Percent(float64(delays)/total))
	}
	remark("Float64:", "such weights alone would take %s, and make the total %s times as large.",
		bitsAndBytes(64*r.Synapses), prose.Number(float64(r.Float64Bits)/total))
	if b := r.Bandwidth; b != nil {
		remark("Bandwidth:", "%s from the synapse memories, for %s at %s.",
			prose.SI(b.Bits/8, "B/s"), prose.SI(b.Events, "events/s"), b.origin)
	} else {
		remark("Bandwidth:", "the network states no firing rates; give --rate or --rates.")
	}
	if r.RegenerableBits > 0 {
		remark("Regeneration:", "drawing synapses from a seed at each spike would save %s, %s of the total.",
			prose.Bits(r.RegenerableBits), prose.Percent(float64(r.RegenerableBits)/total))
	}
	unchecked := "whether the chip keeps up and the activity holds"
	if !r.stored {
		unchecked += ", and what rounding does to each weight"
	}
	remark("Not checked:", `%s; "spikefit compare" tells.`, unchecked)
}

func (b *sizeBoard) print(w io.Writer) {
	first := b.RAM[0]
	text := fmt.Sprintf("All memories fit into the RAM of %s.", b.Board)
	if !b.OnChip {
		text = fmt.Sprintf("The memories would take %s %s blocks, and %s has %s. With the synapses and their index, %s, in external memory, the rest ",
			prose.Count(b.AllBlocks), first.Name, b.Board, prose.Count(first.Available), bitsAndBytes(b.ExternalBits))
		if b.WithExternal {
			text += "fits:"
		} else {
			text += "is still too much:"
		}
	}
	report.Paragraph(w, "", text)
	fmt.Fprintln(w)
	t := report.Table{Header: []string{"RAM", "blocks", "of", "filled by", "holds"}, Align: "lrrll"}
	for _, use := range b.RAM {
		var holds []string
		for _, name := range slices.Sorted(maps.Keys(use.Memories)) {
			holds = append(holds, fmt.Sprintf("%s %s", name, prose.Count(use.Memories[name])))
		}
		filler := "a loader"
		if use.Loadable {
			filler = "bitstream"
		}
		t.Add(outdir.Printable(use.Name), prose.Count(use.Blocks), prose.Count(use.Available), filler, strings.Join(holds, ", "))
	}
	t.Print(w)
	fmt.Fprintln(w)

	text = fmt.Sprintf("Small memories of %s in all go into logic. The cores' own logic is not counted.", prose.Bits(b.LogicBits))
	if b.LoaderBits > 0 {
		text += fmt.Sprintf(" A bitstream cannot fill %s, which a loader of yours must write.", prose.Bits(b.LoaderBits))
	}
	report.Paragraph(w, "", text)
	switch scale := b.LargestScale; {
	case scale == nil:
	case *scale == 0:
		fmt.Fprintln(w, "No --scale makes it fit on chip.")
	default:
		fmt.Fprintf(w, "The largest that fits on chip is --scale %g.\n", *scale)
	}
}

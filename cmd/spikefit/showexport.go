package main

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spikefit/spikefit/cmd/internal/report"
	"github.com/spikefit/spikefit/internal/outdir"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/rtlgen"
)

// exportViewFlags choose what show prints of an export.
type exportViewFlags struct{ word, neuron string }

func (f *exportViewFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.word, "word", "", "decode the word `MEMORY:ADDRESS` of an export")
	cmd.Flags().StringVar(&f.neuron, "neuron", "", "decode the neuron `POPULATION:NUMBER` of an export")
	cmd.MarkFlagsMutuallyExclusive("word", "neuron")
}

// show prints the export in dir, or the part of it that the flags choose.
func (f *exportViewFlags) show(ctx context.Context, a *app, dir string) error {
	decode, choice, usage := rtlgen.DecodeWord, f.word, "--word is %q; give a memory and an address, as in core0000_synapses:12"
	if f.neuron != "" {
		decode, choice, usage = rtlgen.DecodeNeuron, f.neuron, "--neuron is %q; give a population and a number, as in E:3"
	}
	if choice == "" {
		m, err := rtlgen.ReadManifest(dir)
		if err != nil {
			return err
		}
		return a.result(m, func(w io.Writer) { printManifest(w, dir, m) })
	}
	name, number, ok := splitPlace(choice)
	if !ok {
		return fmt.Errorf(usage, choice)
	}
	d, err := decode(ctx, dir, name, number)
	if err != nil {
		return err
	}
	return a.result(struct {
		Version int `json:"version"`
		*rtlgen.Decoded
	}{1, d}, func(w io.Writer) { printDecoded(w, d) })
}

// splitPlace reads NAME:NUMBER, where the number is decimal unless it starts with 0x.
func splitPlace(s string) (name string, number int, ok bool) {
	colon := strings.LastIndexByte(s, ':')
	digits, base := s[colon+1:], 10
	if rest, isHex := strings.CutPrefix(digits, "0x"); isHex {
		digits, base = rest, 16
	}
	n, err := strconv.ParseInt(digits, base, 0)
	return s[:max(colon, 0)], int(n), colon > 0 && err == nil
}

// printManifest gives one row to the memories that differ only in their owner and depth.
func printManifest(w io.Writer, dir string, m *rtlgen.Manifest) {
	s := summariseExport(dir, &rtlgen.Design{Manifest: m})
	report.Paragraph(w, "", fmt.Sprintf("Export of %s, seed %d", s.design(), s.Seed))
	s.print(w)
	type family struct {
		name, fields string
		width        int
	}
	var order []family
	members := map[family][]rtlgen.Entry{}
	for _, e := range m.Memories {
		var fields []string
		for _, f := range e.Fields {
			fields = append(fields, fmt.Sprintf("%s:%d", f.Name, f.Width))
		}
		key := family{e.Memory.Name, strings.Join(fields, " "), e.Width}
		if members[key] = append(members[key], e); len(members[key]) == 1 {
			order = append(order, key)
		}
	}
	t := report.Table{Header: []string{"First memory", "Alike", "Width", "Words in all", "Fields from bit 0"}, Align: "lrrrl"}
	for _, key := range order {
		words := 0
		for _, e := range members[key] {
			words += e.Depth
		}
		t.Add(members[key][0].Name, len(members[key]), key.width, prose.Count(words), key.fields)
	}
	fmt.Fprintln(w)
	t.Print(w)
	fmt.Fprintln(w, "\nDecode a part with --word MEMORY:ADDRESS or --neuron POPULATION:NUMBER.")
}

func printDecoded(w io.Writer, d *rtlgen.Decoded) {
	for i, word := range d.Words {
		if i > 0 {
			fmt.Fprintln(w)
		}
		fmt.Fprintf(w, "%s[%d] = 0x%s\n", word.Memory, word.Address, word.Hex)
		t := report.Table{Header: []string{"Field", "Bits", "Format", "Stored", "Value", "Unit"}, Align: "lrlrrl"}
		for _, v := range word.Values {
			format, value := "integer", strconv.FormatUint(v.Bits, 10)
			if v.Format != nil {
				if format, value = v.Format.String(), "not finite"; v.Value != nil {
					value = fmt.Sprintf("%.7g", *v.Value)
				}
			}
			unit := v.Unit
			if p := v.StandsFor; p != nil {
				unit += fmt.Sprintf("(stands for a %s of %s)", p.Name, prose.Amount(p.Value, p.Unit))
			}
			t.Add(v.Name, fmt.Sprintf("%d:%d", v.Offset+v.Width-1, v.Offset), format, fmt.Sprintf("%#x", v.Bits), value, outdir.Printable(unit))
		}
		t.Print(w)
	}
	if len(d.Synapses) == 0 {
		return
	}
	fmt.Fprintf(w, "\n%s\n", prose.Plural(len(d.Synapses), "synapse"))
	weight := "Weight"
	if unit := d.Synapses[0].Unit; unit != "" { // all reach one population
		weight += " (" + outdir.Printable(unit) + ")"
	}
	t := report.Table{Header: []string{"From", "To", weight, "Delay (ms)"}, Align: "ll"}
	for _, s := range d.Synapses {
		t.Add(fmt.Sprint(outdir.Printable(s.From), ":", s.Source), fmt.Sprint(outdir.Printable(s.To), ":", s.Target),
			fmt.Sprintf("%.7g", s.Weight), fmt.Sprintf("%.7g", s.Delay))
	}
	t.Print(w)
}

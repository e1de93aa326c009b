package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spikefit/spikefit/cmd/internal/report"
	"github.com/spikefit/spikefit/emulator"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/outdir"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/rtlgen"
	"github.com/spikefit/spikefit/rtlgen/memfile"
)

// vectorTime is the default length of test vectors in ms: most neurons spike
// in it, and an HDL simulator gets through it.
const vectorTime = 100

type exportFlags struct {
	design   designFlags
	formats  []string
	duration modelTime
	out      string
}

func newExportCommand(a *app) *cobra.Command {
	var f exportFlags
	cmd := &cobra.Command{
		Use:   "export NETWORK",
		Short: "Write memory-init files, test vectors and Verilog",
		Long: `Export maps a network onto a chip and writes every memory of every core, with manifest.json,
headers for Verilog, VHDL and C, and test vectors from the emulator. For the fpga presets it adds
the Verilog and its test bench. The folder appears whole or not at all.

Formats: ` + formatNames(memfile.Formats()) + ".",
		Example: `  spikefit export network.yaml --chip fpga --format memh,coe --out design
  spikefit export microcircuit --chip spinnaker2 --scale 0.1 --format c --duration 0`,
		Args: arguments("NETWORK"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd.Context(), a, args[0]) },
	}
	f.design.add(cmd, "fpga")
	cmd.Flags().StringSliceVar(&f.formats, "format", []string{string(memfile.Memh)}, "write each memory in these `FORMATS`, or in \"all\"")
	cmd.Flags().Var(&f.duration, "duration", "model time of the test vectors, 0 for none (default 100ms, or the network's if shorter)")
	outFlag(cmd, &f.out, manifestJSON)
	return cmd
}

func formatNames(formats []memfile.Format) string {
	names := make([]string, len(formats))
	for i, f := range formats {
		names[i] = string(f)
	}
	return strings.Join(names, ", ")
}

func parseFormats(names []string) (formats []memfile.Format, err error) {
	if slices.Contains(names, "all") {
		return memfile.Formats(), nil
	}
	for _, name := range names {
		format, err := memfile.ParseFormat(name)
		if err != nil {
			return nil, fmt.Errorf("--format: %w", err)
		}
		formats = append(formats, format)
	}
	return formats, nil
}

// steps returns the length of the test vectors.
func (f *exportFlags) steps(net *network.Network) int {
	ms := f.duration.ms
	if !f.duration.set {
		if ms = vectorTime; net.Duration > 0 {
			ms = min(ms, net.Transient+net.Duration)
		}
	}
	if ms == 0 {
		return 0
	}
	return int(max(1, net.Steps(ms)))
}

func (f *exportFlags) run(ctx context.Context, a *app, name string) error {
	formats, err := parseFormats(f.formats)
	if err != nil {
		return err
	}
	design, err := f.design.load(ctx, a, name)
	if err != nil {
		return err
	}
	if design.chip == nil {
		return errors.New("export needs a chip; name one with --chip")
	}
	inst, err := design.net.Instance(f.design.seed)
	if err != nil {
		return err
	}
	input, err := inst.InputUntil(ctx, int64(f.steps(design.net)))
	if err != nil {
		return err
	}
	p := a.progress()
	defer p.done()
	img, err := hw.Compile(ctx, inst, design.chip, hw.Options{Threads: a.threads, Progress: func(done float64) { p.update("mapping", done/2) }})
	if err != nil {
		return err
	}
	d, err := rtlgen.Export(ctx, f.out, img, rtlgen.Options{
		Formats: formats, Steps: f.steps(design.net), Input: input, Keep: design.inputs, Threads: a.threads,
		Progress: func(stage string, done float64) { p.update(stage, (1+done)/2) },
	})
	if err != nil {
		return err
	}
	p.done()
	a.committed = true
	s := summariseExport(f.out, d)
	a.warn(s.Warnings...)
	return a.result(s, func(w io.Writer) {
		report.Paragraph(w, "", fmt.Sprintf("Exported %s to %s%s", s.design(), outdir.Printable(f.out), s.caveat()))
		s.print(w)
	})
}

// An exportSummary is what export and verify say of a folder.
type exportSummary struct {
	Version  int              `json:"version"`
	Dir      string           `json:"dir"`
	Network  string           `json:"network"`
	Chip     string           `json:"chip"`
	Seed     uint64           `json:"seed"`
	Cores    int              `json:"cores"`
	Memories int              `json:"memories"`
	Bits     int64            `json:"bits"`
	Formats  []memfile.Format `json:"formats"`
	Vectors  rtlgen.Coverage  `json:"vectors,omitzero"`
	// Counters and Sound are of the run behind the vectors, and absent without one.
	Counters *emulator.Counters `json:"counters,omitempty"`
	Sound    *bool              `json:"sound,omitempty"`
	Verilog  bool               `json:"verilog"`
	Note     string             `json:"note,omitempty"`
	Warnings []string           `json:"warnings,omitempty"`
}

func summariseExport(dir string, d *rtlgen.Design) exportSummary {
	m := d.Manifest
	s := exportSummary{
		Version: 1, Dir: dir, Network: m.Image.Network, Chip: m.Image.Chip.Name, Seed: m.Image.Seed,
		Cores: len(m.Image.Cores), Memories: len(m.Memories), Formats: slices.Sorted(maps.Keys(m.Memories[0].Files)),
		Vectors: d.Coverage(), Verilog: m.NoVerilog == "", Note: cmp.Or(m.Note, m.NoVerilog),
		Warnings: slices.Concat(m.Image.Warnings, d.Warnings),
	}
	if v := m.Vectors; v != nil && v.Counters != nil {
		s.Counters, s.Sound, s.Warnings = v.Counters, new(v.Counters.OnTime()), append(s.Warnings, v.Warnings...)
	}
	for _, e := range m.Memories {
		s.Bits += e.Bits()
	}
	return s
}

func (s exportSummary) design() string { return outdir.Printable(s.Network + " on " + s.Chip) }

// caveat ends the headline of a design that is not sound.
func (s exportSummary) caveat() string {
	if s.Counters == nil || s.Counters.OnTime() {
		return ""
	}
	return ", BUT it " + report.Faults(true, *s.Counters)
}

func (s exportSummary) print(w io.Writer) {
	report.Paragraph(w, "  Memories  ", fmt.Sprintf("%s in %s, %s, as %s",
		prose.Count(s.Memories), prose.Plural(s.Cores, "core"), prose.Bits(s.Bits), formatNames(s.Formats)))
	if v := s.Vectors; v.Steps > 0 {
		text := fmt.Sprintf("%s, %s, %s", prose.Plural(v.Steps, "step"), prose.Plural(v.InputSpikes, "input spike"), prose.Plural(v.Spikes, "spike"))
		if v.Silent > 0 {
			text += fmt.Sprintf(". %s of %s never spike, so their synapses are checked only by totals", prose.Count(v.Silent), prose.Plural(v.Neurons, "neuron"))
		}
		report.Paragraph(w, "  Vectors   ", text)
	}
	if s.Counters != nil && report.LossList(*s.Counters) != "" {
		report.Paragraph(w, "  Losses    ", report.LossList(*s.Counters)+" in the run behind the vectors")
	}
	if s.Note != "" {
		report.Paragraph(w, "  Note      ", outdir.Printable(s.Note))
	}
}

package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spikefit/spikefit/cmd/internal/report"
	"github.com/spikefit/spikefit/internal/outdir"
	"github.com/spikefit/spikefit/rtlgen"
)

type verifyFlags struct {
	rtl             bool
	simulator       string
	ignoreChecksums bool
}

func newVerifyCommand(a *app) *cobra.Command {
	var f verifyFlags
	cmd := &cobra.Command{
		Use:   "verify DIR",
		Short: "Check an export against its test vectors",
		Long: `Verify rebuilds the chip's memories from the files of an export, in every format that is there,
runs them, and compares spikes, state and cycle counts with the test vectors.

It exits with 1 if any file is missing or cut short, or a memory is edited, naming the file and the
address, or if the behaviour differs, naming the first step, core and signal. Headers and Verilog
that you have edited are named in the result.`,
		Example: `  spikefit verify design
  spikefit verify design --rtl`,
		Args: arguments("DIR"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd.Context(), a, args[0]) },
	}
	cmd.Flags().BoolVar(&f.rtl, "rtl", false, "run the export's Verilog in an HDL simulator, in place of the emulator")
	cmd.Flags().StringVar(&f.simulator, "simulator", "", "use the simulator `NAME`, "+rtlgen.Verilator+" or "+rtlgen.Icarus+"; implies --rtl")
	cmd.Flags().BoolVar(&f.ignoreChecksums, "ignore-checksums", false, "accept edited files, and judge only their behaviour")
	return cmd
}

// A verification is the result of verify.
type verification struct {
	Verified bool `json:"verified"`
	exportSummary
	Engine    string           `json:"engine,omitempty"`
	Simulator string           `json:"simulator,omitempty"`
	Error     string           `json:"error,omitempty"`
	Mismatch  *rtlgen.Mismatch `json:"mismatch,omitempty"`
	File      string           `json:"file,omitempty"` // that is damaged
	Address   *int             `json:"address,omitempty"`
	Edited    []string         `json:"edited,omitempty"` // headers, Verilog and build files
}

func (f *verifyFlags) run(ctx context.Context, a *app, dir string) error {
	v, err := f.verify(ctx, a, dir)
	if err == nil {
		v.Verified = true
		a.warn(v.Warnings...)
		return a.result(v, func(w io.Writer) {
			engine := "the emulator"
			if v.Simulator != "" {
				engine = "the Verilog in " + v.Simulator
			}
			report.Paragraph(w, "", fmt.Sprintf("Verified %s: %s gives the expected spikes, state and cycle counts%s", v.design(), engine, v.caveat()))
			v.print(w)
			v.printEdited(w)
		})
	}
	if damage, ok := errors.AsType[*rtlgen.DamageError](err); ok {
		v.File, v.Address = damage.File, &damage.Address
	} else if m, ok := errors.AsType[*rtlgen.Mismatch](err); ok {
		v.Mismatch = m
	} else {
		return err
	}
	v.Error = err.Error()
	if err := a.result(v, func(io.Writer) {}); err != nil {
		return err
	}
	return failure{fmt.Errorf("does not verify: %w", err)}
}

// printEdited says what the verdict does not cover.
func (v verification) printEdited(w io.Writer) {
	if len(v.Edited) == 0 {
		return
	}
	caveat := "not checked; --rtl runs the Verilog as it stands"
	if v.Simulator != "" {
		caveat = "not checked beyond what the test bench runs"
	}
	report.Paragraph(w, "  Edited    ", outdir.Printable(strings.Join(v.Edited, ", "))+": changed since the export, and "+caveat)
}

func (f *verifyFlags) verify(ctx context.Context, a *app, dir string) (v verification, err error) {
	v.Version, v.Dir = 1, dir
	p := a.progress()
	defer p.done()
	d, err := rtlgen.Load(ctx, dir, rtlgen.LoadOptions{
		IgnoreChecksums: f.ignoreChecksums, Threads: a.threads,
		Progress: func(stage string, done float64) { p.update(stage, done/4) },
	})
	if err != nil {
		return v, err
	}
	p.done()
	v.Edited = d.Edited
	defer func() { // a run fills in the losses that an export does not list
		if v.exportSummary = summariseExport(dir, d); err != nil {
			p.done()
			a.warn(d.Warnings...)
		}
	}()
	progress := func(stage string, done float64) { p.update(stage, (1+3*done)/4) }
	if !f.rtl && f.simulator == "" {
		v.Engine = "emulator"
		return v, d.Verify(ctx, rtlgen.VerifyOptions{Threads: a.threads, Progress: progress})
	}
	v.Engine = "verilog"
	result, err := d.VerifyRTL(ctx, rtlgen.RTLOptions{Simulator: f.simulator, Progress: progress})
	if err == nil {
		v.Simulator = result.Simulator
	}
	return v, err
}

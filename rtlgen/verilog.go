package rtlgen

import (
	"context"
	"errors"

	"github.com/spikefit/spikefit/rtlgen/internal/rtl"
)

// The HDL simulators that [Design.VerifyRTL] can use.
const (
	Verilator = rtl.Verilator // "verilator"
	Icarus    = rtl.Icarus    // "icarus"
)

// ErrNoSimulator is in the error of a [Design.VerifyRTL] that finds no simulator.
var ErrNoSimulator = rtl.ErrNoSimulator

// RTLOptions adjust VerifyRTL.
type RTLOptions struct {
	// Simulator is [Verilator] or [Icarus]. With "" it is the one that is
	// installed, or the one that will finish first.
	Simulator string

	Progress func(stage string, fraction float64) // may be nil
}

// An RTLResult describes a run of the Verilog that met the vectors.
type RTLResult struct {
	Simulator string
	Cycles    int64 // of the clock that were simulated
}

// VerifyRTL is Verify on the export's Verilog, in an HDL simulator. It returns
// a [*Mismatch] unless every spike, state, cycle count and total is as the vectors
// expect. For a design without Verilog, its error names the chip key to change.
//
// The Verilog is run as it stands, so the export must come from someone you trust.
func (d *Design) VerifyRTL(ctx context.Context, opts RTLOptions) (*RTLResult, error) {
	if err := d.verifiable(); err != nil {
		return nil, err
	}
	result, err := rtl.Run(ctx, d.Image, d.Manifest.Vectors.forRTL(), rtl.Options{Dir: d.dir, Simulator: opts.Simulator, Progress: opts.Progress})
	if m, ok := errors.AsType[*rtl.Mismatch](err); ok {
		return nil, &Mismatch{Step: m.Step, Cycle: &m.Cycle, Core: m.Core, Signal: m.Signal, Got: m.Got, Want: m.Want}
	} else if err != nil {
		return nil, err
	}
	return &RTLResult{Simulator: result.Simulator, Cycles: result.Cycles}, d.verifyTotals(ctx)
}

func (v *Vectors) forRTL() *rtl.Vectors {
	if v == nil {
		return nil
	}
	return &rtl.Vectors{
		Steps: v.Steps, StateEvery: v.StateEvery,
		Input: v.table(inputTable), Spikes: v.table(spikesTable), Cycles: v.table(cyclesTable), State: v.table(stateTable),
	}
}

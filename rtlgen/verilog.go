package rtlgen

import (
	"context"
	"maps"

	"github.com/spikefit/spikefit/rtlgen/rtl"
)

// sources returns the headers, and the Verilog if the design has any, by path.
func (d *Design) sources() (map[string][]byte, error) {
	files := headers(d.Manifest)
	if d.Manifest.NoVerilog != "" {
		return files, nil
	}
	verilog, err := rtl.Files(d.Image, d.Manifest.Vectors.forRTL())
	maps.Copy(files, verilog)
	return files, err
}

// VerifyRTL is Verify on the export's Verilog, in an HDL simulator. Its errors
// are those of [rtl.Run], whose option Dir it sets, and a [*Mismatch] for the
// totals. The Verilog is run as it stands, so the export must come from someone
// you trust.
func (d *Design) VerifyRTL(ctx context.Context, opts rtl.Options) (*rtl.Result, error) {
	if d.Manifest.Vectors == nil {
		return nil, ErrNoVectors
	}
	opts.Dir = d.dir
	result, err := rtl.Run(ctx, d.Image, d.Manifest.Vectors.forRTL(), opts)
	if err != nil {
		return nil, err
	}
	return result, d.verifyTotals(ctx)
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

package rtl

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/rtlgen/memfile"
)

// writeMemories writes the files that the Verilog reads. They are written
// afresh, because an export need not hold the memh format.
func writeMemories(ctx context.Context, dir string, img *hw.Image, v *Vectors) error {
	memories := map[string]*hw.Memory{
		"vector_input": v.Input, "vector_spikes": v.Spikes, "vector_cycles": v.Cycles, "vector_state": v.State,
	}
	for i, core := range img.Cores {
		for _, m := range core.Memories {
			if !m.Working {
				memories[fmt.Sprintf("core%04d_%s", i, m.Name)] = m
			}
		}
	}
	dir = filepath.Join(dir, string(memfile.Memh))
	if err := os.Mkdir(dir, 0o755); err != nil {
		return err
	}
	for name, m := range memories {
		f, err := os.Create(filepath.Join(dir, name+memfile.Memh.Ext()))
		if err != nil {
			return err
		}
		if err := cmp.Or(memfile.Memh.Write(f, name, words{m}), f.Close(), ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// words lets memfile write a memory.
type words struct{ *hw.Memory }

func (w words) Width() int { return w.Memory.Width }
func (w words) Depth() int { return w.Memory.Depth }

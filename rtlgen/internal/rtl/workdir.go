package rtl

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/rtlgen/memfile"
)

// readVerilog returns the Verilog of an export, by the paths that Files gives.
func readVerilog(export string) (map[string][]byte, error) {
	dir := filepath.Join(export, folder)
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	for _, e := range entries {
		if !verilogName.MatchString(e.Name()) {
			continue
		}
		name := filepath.Join(dir, e.Name())
		if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
			return nil, fmt.Errorf("%s is not a plain file", name)
		}
		if files[path.Join(folder, e.Name())], err = os.ReadFile(name); err != nil {
			return nil, err
		}
	}
	if files[path.Join(folder, bench+".v")] == nil {
		return nil, fmt.Errorf("%s lacks the test bench %s.v", dir, bench)
	}
	return files, nil
}

// verilogName leaves out hidden files, and names that a tool would take for an option.
var verilogName = regexp.MustCompile(`^\w[\w.-]*\.vh?$`)

// writeVerilog writes files into dir, and returns the names of those with modules.
func writeVerilog(dir string, files map[string][]byte) (names []string, err error) {
	if err := os.Mkdir(filepath.Join(dir, folder), 0o755); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := os.WriteFile(filepath.Join(dir, name), files[name], 0o644); err != nil {
			return nil, err
		}
		if path.Ext(name) == ".v" {
			names = append(names, path.Base(name))
		}
	}
	return names, nil
}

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

package main

import (
	"go/build"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/internal/testenv"
)

// layers are the top-level folders, in the order of the table in docs/architecture.md.
var layers = []string{
	"compat", "examples", "bench", "cmd", "explore", "validate", "rtlgen", "emulator", "hw", "golden", "network", "neuron", "fixedpoint", "internal",
}

// apart keeps the two simulators from sharing a fault in a chip's arithmetic. Nothing
// between golden and fixedpoint may import that either.
var apart = map[string]string{"emulator": "golden", "golden": "fixedpoint", "network": "fixedpoint", "neuron": "fixedpoint"}

func TestImportsRunDown(t *testing.T) {
	imports := 0
	err := fs.WalkDir(os.DirFS(testenv.Root(t)), ".", func(dir string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() || dir == "." {
			return err
		}
		if entry.Name() == "testdata" || strings.ContainsAny(entry.Name()[:1], "._") {
			return fs.SkipDir
		}
		pkg, _ := build.ImportDir(testenv.Root(t, dir), 0) // a folder without Go files imports nothing
		for _, path := range pkg.Imports {
			if dep, ours := strings.CutPrefix(path, "github.com/spikefit/spikefit/"); ours {
				from, to := topOf(dir), topOf(dep)
				if imports++; !slices.Contains(layers, from) || slices.Index(layers, to) < slices.Index(layers, from) || apart[from] == to {
					t.Errorf("%s imports %s", dir, dep)
				}
			}
		}
		return nil
	})
	if err != nil || imports < 100 {
		t.Errorf("saw only %d imports: %v", imports, err)
	}
}

func topOf(path string) string {
	top, _, _ := strings.Cut(path, "/")
	return top
}

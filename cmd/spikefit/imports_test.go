package main

import (
	"go/build"
	"slices"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/internal/simtest"
	"github.com/spikefit/spikefit/internal/testenv"
)

// layers are the folders of the table in docs/architecture.md, from the top.
var layers = []string{"cmd", "explore", "validate", "rtlgen", "emulator", "hw", "golden", "network", "neuron", "fixedpoint"}

// apart keeps the two simulators from sharing a fault in a chip's arithmetic.
var apart = map[string][]string{"golden": {"hw", "fixedpoint"}, "emulator": {"golden"}}

func TestImportsRunDown(t *testing.T) {
	reached := map[string][]string{}
	reach(t, "cmd/spikefit", reached)
	for pkg, deps := range reached {
		for _, dep := range deps {
			from, to := layerOf(pkg), layerOf(dep)
			if from >= 0 && to >= 0 && (to < from || slices.Contains(apart[layers[from]], layers[to])) {
				t.Errorf("%s depends on %s", pkg, dep)
			}
		}
	}
}

// layerOf returns -1 for the internal packages that any layer may use.
func layerOf(pkg string) int {
	return slices.IndexFunc(layers, func(layer string) bool { return strings.HasPrefix(pkg+"/", layer+"/") })
}

// reach returns and records the module's packages that pkg depends on, directly or not.
func reach(t *testing.T, pkg string, reached map[string][]string) []string {
	if deps, known := reached[pkg]; known {
		return deps
	}
	var deps []string
	for _, path := range simtest.Must(build.ImportDir(testenv.Root(t, pkg), 0)).Imports {
		if dep, ours := strings.CutPrefix(path, "github.com/spikefit/spikefit/"); ours {
			deps = append(append(deps, dep), reach(t, dep, reached)...)
		}
	}
	slices.Sort(deps)
	reached[pkg] = slices.Compact(deps)
	return reached[pkg]
}

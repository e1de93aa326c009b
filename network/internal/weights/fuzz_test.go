package weights

import (
	"math"
	"slices"
	"testing"

	ft "github.com/spikefit/spikefit/network/internal/filetest"
	"github.com/spikefit/spikefit/network/internal/input"
)

// FuzzReadWeights reaches the signatures of files, the words of memories and the grids of text.
func FuzzReadWeights(f *testing.F) {
	for _, text := range []string{
		"# layer 1, in nA\n0\n1.5\n", ",0,1\n0,1.5,\n1,nan,2\n", "| | a |\n|--|--|\n| x | 1 pA |\n", "0 1 87,5 1\n", "// w\n@1 0f\n1_0\n",
		"memory_initialization_radix=2;\nmemory_initialization_vector=01,10;", "# columns = ['i', 'j', 'w', 'e', 'i', 'g', 'h', 't']\n0.0\t0.25\t0.0\n",
	} {
		f.Add(text, false)
	}
	f.Fuzz(func(t *testing.T, text string, matrix bool) {
		_, _ = ft.Read("f", text, func(f *input.File) error {
			weights, err := Read(f, Options{Matrix: matrix})
			if err == nil && (len(weights) == 0 || slices.ContainsFunc(weights, math.IsNaN)) {
				t.Fatalf("accepted %v", weights)
			}
			return err
		})
	})
}

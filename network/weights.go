package network

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/internal/interrupt"
	"github.com/spikefit/spikefit/internal/unit"
	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/table"
	"github.com/spikefit/spikefit/network/internal/weights"
)

// Weights are the weights in a file, in pA. Numbers whose unit nothing states are as
// the file has them.
type Weights struct {
	Values []float64
	// Warnings tell of what the file holds and Values does not, and of a doubtful unit.
	Warnings []string
}

// WeightOptions settle what a file of weights leaves open. Errors call each by the flag
// of "spikefit lut" that its comment gives.
type WeightOptions struct {
	// Unit (--unit) is that of the numbers, or what 1 stands for: "nA", "0.5 pA".
	Unit string
	// Matrix (--matrix) says that every number in the file is a decimal weight, although
	// it looks like a list of synapses or like the words of a memory.
	Matrix bool
	// These are as in [RecordingOptions].
	Columns, SkipColumns, Where []string
	Array, Decimal              string
}

// tableFlags gives the flag for each key of a table, in the commands that read one.
func tableFlags(more map[string]string) map[string]string {
	for _, key := range []string{"columns", "where", "array", "decimal"} {
		more[key] = "--" + key
	}
	more["skip_columns"] = "--skip-columns"
	return more
}

func checkDecimal(mark string) error {
	if !slices.Contains([]string{"", "point", "comma"}, mark) {
		return fmt.Errorf("--decimal: %q is neither point nor comma", mark)
	}
	return nil
}

// ReadWeights is [ReadWeightsContext] without options, and drops the warnings.
func ReadWeights(path string) ([]float64, error) {
	w, err := ReadWeightsContext(context.Background(), path, WeightOptions{})
	return w.Values, err
}

// ReadWeightsContext returns the weights in a file: a table's column of them, a bare
// list of numbers, or the entries of a matrix that are not zero. NaN is no weight.
func ReadWeightsContext(ctx context.Context, path string, opts WeightOptions) (Weights, error) {
	if _, err := unit.Of(cmp.Or(opts.Unit, "pA"), "pA"); err != nil {
		return Weights{}, fmt.Errorf("--unit: %w", err)
	}
	if err := checkDecimal(opts.Decimal); err != nil {
		return Weights{}, err
	}
	session := input.Session{Flags: tableFlags(map[string]string{"weight_unit": "--unit", "matrix": "--matrix"})}
	return interrupt.Run(ctx, func() (w Weights, err error) {
		err = session.Read(ctx, path, func(f *input.File) (err error) {
			w.Values, err = weights.Read(f, weights.Options{
				Options: table.Options{Columns: opts.Columns, Skip: opts.SkipColumns, Where: opts.Where, Array: opts.Array, Decimal: opts.Decimal},
				Unit:    opts.Unit, Matrix: opts.Matrix,
			})
			return err
		})
		w.Warnings = session.Warnings
		return w, err
	})
}

package network_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/network"
	ft "github.com/spikefit/spikefit/network/internal/filetest"
)

func TestReadWeights(t *testing.T) {
	type options = network.WeightOptions
	const three, four, small = "[87.5 -350 20]", "[100.5 200.5 300.5 400.5]", "none exceeds"
	const listed = "!this may be a list of synapses"
	for i, c := range []struct {
		file       string // its content, or a path under testdata/cases
		opts       options
		want, warn string
	}{
		{file: "87.5\n-350\n20\n", want: three},
		{file: "# mine\n87,5\n-350\n20\n", want: three},
		{file: "weight_nA,\n0.0875,\n-0.35,\n0.02,\n", want: three},
		{file: "# columns = ['i', 'j', 'weight', 'delay']\n0 1 0.0875 1\n0 1 -0.35 1\n0 1 0.02 1\n", want: three},
		{file: "# source target weight delay\n0 1 87.5 1\n0 1 -350 1\n0 1 20 1\n", want: three},
		{file: "pre,post,weight,sign\n0,1,87.5,+\n0,1,350,-\n0,1,20,+\n", want: three},
		{file: ft.Floats("2, 2", 87.5, 0, -350, 20), want: three},
		{file: ft.Array("|i1", false, "2,", []int8{-128, 127}), want: "[-128 127]"},
		{file: ft.Savez("w", ft.Array(">i2", false, "2,", []int16{-300, 20})), want: "[-300 20]"},
		{file: ft.Array("<u4", false, "1,", []uint32{1 << 31}), want: "[2.14748e+09]"},
		{file: ft.Floats("2, 1, 2, 2", 87.5, 0, 0, 0, -350, 20, 0, 0), want: three},
		{file: ft.Savez("i", ft.Ints(0, 1, 2), "j", ft.Ints(0, 1, 2), "w", ft.Floats("", 87.5, -350, 20)), want: three},
		{file: ft.Savez("a", ft.Floats("2, 2", 87.5, 0, -350, 20), "b", ft.Ints(1)), want: "!choose one with --array"},
		{file: ft.Savez("a", ft.Floats("2, 2", 87.5, 0, -350, 20), "b", ft.Ints(1)), opts: options{Array: "a"}, want: three},
		{file: ft.Savez("w", ft.Floats("", 87.5, 0, -350, 20)), want: three},
		{file: "matrix-market/weights.mtx", opts: options{Columns: []string{"i", "j", "w_nA"}}, want: "!do not apply"},
		{file: "0\n100\n200.5\n", want: "[0 100 200.5]"},
		{file: "1,5\n12,25\n", want: "[1.5 12.25]"},
		{file: "weight\n1 200\n2 300\n", want: "[1200 2300]"},
		{file: "1\u00a0200,5\n20\n", want: "[1200.5 20]"},
		{file: "weight\nabout 100.5\n20\n", want: `!w:2: weight: "about 100.5" is not a finite number`},
		{file: "30\nnan\n", want: "[30]", warn: "1 weight of NaN"},

		{file: "weight-lists-refused/series.csv", want: four, warn: "the header that pandas writes"},
		{file: "weight-lists-refused/series.csv", opts: options{Matrix: true}, want: "[0 100.5 200.5 300.5 400.5]"},
		{file: "weight-lists-refused/indexed.csv", want: four},
		{file: "weight-lists-refused/matrix.txt", want: four},
		{file: "weight-lists-refused/row.csv", want: four},
		{file: "weight-lists-refused/title.txt", want: four},
		{file: "weight-lists-refused/units.txt", want: four},
		{file: "# weights\n100 200\n300 400\n", want: "[100 200 300 400]"},
		{file: "# weights\n100,200\n300,400\n", want: "!may be decimal or group thousands"},
		{file: "id;Gewicht\n1;100,5\n2;200,5\nTotal;301\n", want: "[100.5 200.5]"},
		{file: "\"x\"\n\"1\" 100.5\n\"2\" 200.5\n", want: "[100.5 200.5]"},
		{file: "\"V1\" \"V2\"\n\"1\" 100.5 200.5\n\"2\" 300.5 400.5\n", want: four},
		{file: "       c0     c1\n0  100.5  200.5\n1  300.5  400.5\n", want: four},
		{file: "0,1\n100.5,200.5\n300.5,400.5\n", want: four, warn: "the header that pandas writes"},
		{file: "4\n100.5\n200.5\n300.5\n400.5\n", want: four, warn: "the size of the rest"},
		{file: "3\n10\n20\n30\n", want: "[3 10 20 30]"},
		{file: "weights: 100.5, 200.5\n300.5\n", want: "!w:1: "},
		{file: "strength_nA\n0.1\n0.2\n", want: "[100 200]"},
		{file: "delay_ms\n1\n2\n", want: `!no column "weight"`},
		{file: "pre,post,strength\n0,1,5\n", want: `!no column "weight"`},
		{file: "von,nach,Wert\n0,1,5\n", want: `!its columns are called "von", "nach", "Wert"`},
		{file: "0,100.5\n1,200.5\n2,300.5\n", want: "!its first column only counts"},

		{file: "pynn-weight-files/list.txt", want: "[250 500 750]"},
		{file: "pynn-weight-files/array.txt", want: "[250 500 750]"},
		{file: "pynn-weight-files/dense.csv", want: "[0.25 0.5 0.75]", warn: small},
		{file: "pynn-weight-files/nan.npy", opts: options{Unit: "nA"}, want: "[250 500 750]", warn: "3 weights of NaN"},
		{file: "unit-in-comment-ignored/weights.txt", want: "[100 200 350]"},
		{file: "# bias (nA): 0.5\n30\n", opts: options{Unit: "0.5 pA"}, want: "[15]"},
		{file: "matrix-market/weights.mtx", want: "[20.5 31 44 18 27]"},
		{file: "binary-files/weights.mat", want: "!a MATLAB file"},

		{file: "edge-list-array/edges.npy", want: listed},
		{file: "edge-list-array/edges.npy", opts: options{Unit: "nA"}, want: listed},
		{file: "edge-list-array/edges.npy", opts: options{Columns: []string{"source", "target", "weight_nA"}}, want: "[100 200 300 100 200 300]"},
		{file: "0 1 87.5 1\n", want: listed},
		{file: "100,200,300.5\n", want: "[100 200 300.5]"},
		{file: ft.Floats("", 1, 2, 30.5), want: "[1 2 30.5]"},
		{file: ft.Floats("8, 3", 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24), want: "[1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24]"},
		{file: "0 1 87.5 1\n", opts: options{Matrix: true}, want: "[0 1 87.5 1]"},
		{file: "3 1 900\n0 2 800\n5 4 900\n1 1 700\n2 0 800\n4 3 900\n", want: listed},
		{file: "0 5 3\n0 2 1\n1 4 6\n2 1 2\n2 0 4\n3 3 1\n4 5 2\n5 1 3\n", want: listed},
		{file: ft.Floats("3, 9", 0, 1, 2, 3, 4, 5, 6, 7, 8, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.5, 2, 2, 2, 2, 2, 2, 2, 2), want: "!its first two rows"},

		{file: "lut-memory-words/weights.mem", want: "!the words of a memory (memb)"},
		{file: "// weights\n1f\n08\nA0\n", want: "!the words of a memory (memh)"},
		{file: "007\n120\n", want: "!the words of a memory (memh)"},
		{file: "007\n120\n", opts: options{Matrix: true}, want: "[7 120]"},
		{file: "100\n101\n1e3\n", want: "[100 101 1000]"},
	} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			path := "testdata/cases/" + c.file
			if strings.Contains(c.file, "\n") {
				path = writeFiles(t, "w", c.file)
			}
			w, err := network.ReadWeightsContext(t.Context(), path, c.opts)
			checkOutcome(t, fmt.Sprintf("%.6g", w.Values), w.Warnings, err, c.want, c.warn)
		})
	}
}

func TestNarrowMatricesAreReadWhole(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, draw := range []func() float64{
		func() float64 { return 100 + 10*r.NormFloat64() },
		func() float64 { return float64(20 + r.IntN(200)) },
		func() float64 { return float64(2*r.IntN(100) - 101) },
	} {
		for range 40 {
			rows, cols := 3+r.IntN(60), 2+r.IntN(4)
			values := make([]float64, rows*cols)
			for i := range values {
				values[i] = draw()
			}
			w, err := network.ReadWeightsContext(t.Context(), writeFiles(t, "w", ft.Floats(fmt.Sprint(rows, ",", cols), values...)), network.WeightOptions{})
			if len(w.Values) != len(values) || w.Warnings != nil {
				t.Fatalf("%d by %d: got %v, %v", rows, cols, w, err)
			}
		}
	}
}

package memfile_test

import (
	"math"
	"os"
	"testing"

	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/rtlgen/memfile"
)

// sample reads another project's file, which must give its first words and no more.
func sample(t *testing.T, f memfile.Format, path string, width, depth, given int) *memory {
	t.Helper()
	file, err := os.Open(testenv.Shared(t, "samples", "mem", path))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	m := newMemory(width, depth)
	if missing, err := f.Read(file, m); err != nil || missing != given {
		t.Fatalf("%s: first missing word %d, error %v; want %d words", path, missing, err, given)
	}
	return m
}

// checkTable checks that a table holds a function to within a tolerance.
func checkTable(t *testing.T, m *memory, tolerance float64, f func(x float64) float64) {
	t.Helper()
	for addr, word := range m.words {
		if want := f(float64(addr)); math.Abs(float64(word[0])-want) > tolerance {
			t.Errorf("word %d is %d, want about %.1f", addr, word[0], want)
		}
	}
}

func TestSampleQuartus(t *testing.T) {
	m := sample(t, memfile.MIF, "quartus/inst_mem.mif", 8, 32, 8)
	letters := append([]byte("AbCdEFgh"), make([]byte, 24)...)
	checkTable(t, m, 0, func(x float64) float64 { return float64(letters[int(x)]) })
}

func TestSampleReadmemh(t *testing.T) {
	m := sample(t, memfile.Memh, "readmemh/sine_table_64x8.mem", 8, 64, 64)
	checkTable(t, m, 0.5, func(x float64) float64 { return min(255, 256*math.Sin(x*math.Pi/128)) })
}

func TestSampleXilinx(t *testing.T) {
	atan := sample(t, memfile.COE, "xilinx/atan_lut.coe", 9, 512, 512)
	checkTable(t, atan, 0.5, func(x float64) float64 { return 512 * math.Atan(x/512) })

	coe := sample(t, memfile.COE, "xilinx/rot_lut.coe", 32, 512, 512)
	mif := sample(t, memfile.Memb, "xilinx/rot_lut.mif", 32, 512, 512)
	if !coe.equal(mif) || coe.words[1][0] != 2048<<16|4 {
		t.Errorf("the two forms of one table read as\n%.80s\n%.80s", coe, mif)
	}
}

package memfile_test

import (
	"log"
	"os"
	"strings"

	"github.com/spikefit/spikefit/rtlgen/memfile"
)

// rom is a memory of 10-bit words.
type rom []uint64

func (r rom) Width() int                     { return 10 }
func (r rom) Depth() int                     { return len(r) }
func (r rom) Word(addr int, dst []uint64)    { dst[0] = r[addr] }
func (r rom) SetWord(addr int, src []uint64) { r[addr] = src[0] }

// This converts a Quartus file to one for $readmemh.
func Example() {
	const file = "DEPTH = 3; WIDTH = 10; DATA_RADIX = DEC; CONTENT BEGIN 0 : 5; [1..2] : -1; END;"
	words := make(rom, 3)
	if _, err := memfile.MIF.Read(strings.NewReader(file), words); err != nil {
		log.Fatal(err)
	}
	if err := memfile.Memh.Write(os.Stdout, "weights", words); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 005
	// 3ff
	// 3ff
}

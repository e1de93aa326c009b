package rtlgen

import (
	"fmt"
	"math/bits"

	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/rtlgen/memfile"
)

const (
	sampleWords = 256
	diskBlock   = 4096
)

// diskBytes estimates the room that the entries' files will take, by writing
// the start of each. It so finds early a memory that a format cannot hold.
func diskBytes(entries []*Entry) (total int64, err error) {
	for _, e := range entries {
		sample := head{words{e.Memory}, min(e.Depth, sampleWords)}
		for _, format := range e.formats() {
			var size byteCounter
			if err := format.Write(&size, e.Name, sample); err != nil {
				return 0, fmt.Errorf("%s: %w", e.Name, err)
			}
			total += int64(float64(size)*float64(e.Depth)/float64(sample.depth)) + diskBlock
			if format == memfile.MIF { // its addresses grow longer than the sample's
				total += int64(e.Depth) * int64(bits.Len(uint(e.Depth/sampleWords))+3) / 4
			}
		}
	}
	return total, nil
}

// checkSpace refuses to start on files that would fill the disk.
func checkSpace(dir string, need int64) error {
	if free, known := freeSpace(dir); known && free < need {
		return fmt.Errorf("the export needs about %s, and the disk of %s has %s free; choose fewer formats (bin is the smallest) or another folder",
			prose.SI(float64(need), "B"), dir, prose.SI(float64(free), "B"))
	}
	return nil
}

// head is the start of a memory.
type head struct {
	words
	depth int
}

func (h head) Depth() int { return h.depth }

type byteCounter int64

func (c *byteCounter) Write(p []byte) (int, error) {
	*c += byteCounter(len(p))
	return len(p), nil
}

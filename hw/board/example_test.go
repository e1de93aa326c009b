package board_test

import (
	"fmt"
	"log"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/board"
)

// A memory takes whole blocks: these 8,704 bits need three of 4,096. An Image
// normally comes from [hw.Plan].
func Example() {
	b, err := board.Load("icebreaker")
	if err != nil {
		log.Fatal(err)
	}
	img := &hw.Image{Cores: []hw.Core{{Memories: []*hw.Memory{{Name: "synapses", Depth: 512, Width: 17}}}}}
	p, err := b.Place(img)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.OnChip, p.RAM[0].Blocks, "of", p.RAM[0].Available, p.RAM[0].Name)
	// Output: true 3 of 30 EBR
}

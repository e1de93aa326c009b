// Package route puts cores onto chips, and writes and follows the tables of the
// routers between those.
package route

import (
	"fmt"

	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/view"
)

// sizes returns the bytes of a core's rows, which lie in the chip's shared
// memory if it has any, and of its other memories.
func sizes(c *image.Core) (rows, local int64) {
	for _, m := range c.Memories {
		if m.Connectivity() {
			rows += (m.Bits() + 7) / 8
		} else {
			local += (m.Bits() + 7) / 8
		}
	}
	return rows, local
}

// teams returns the cores that work for the same neurons, and so share a chip.
func teams(img *view.Image) [][]*image.Core {
	var teams [][]*image.Core
	known := map[[2]int]int{}
	for i := range img.Cores {
		core := &img.Cores[i]
		slice := [2]int{core.Population, core.First}
		if _, ok := known[slice]; !ok {
			known[slice] = len(teams)
			teams = append(teams, nil)
		}
		teams[known[slice]] = append(teams[known[slice]], core)
	}
	return teams
}

// Place fills one chip after another with teams of cores.
func Place(img *view.Image) error {
	limits := img.Chip.Chips
	var chip, slots int
	var used, mostRows, mostLocal int64
	for _, team := range teams(img) {
		rows, _ := sizes(team[0])
		if slots > 0 && (limits.Cores > 0 && slots+len(team) > limits.Cores || limits.Memory > 0 && used+rows > limits.Memory) {
			chip, slots, used = chip+1, 0, 0
		}
		used, mostRows = used+rows, max(mostRows, rows)
		for _, core := range team {
			_, local := sizes(core)
			core.Chip, core.Slot, mostLocal = chip, slots, max(mostLocal, local)
			slots++
		}
	}
	img.Chips = chip + 1
	for _, limit := range []image.FitError{
		{Resource: "bytes of memory in one core", Need: mostLocal, Have: img.Chip.Core.Memory, Remedy: fmt.Sprint("lower core.neurons, or raise core.memory to ", mostLocal)},
		{Resource: "bytes for the rows of one core", Need: mostRows, Have: limits.Memory, Remedy: fmt.Sprint("lower core.neurons, or raise chips.memory to ", mostRows)},
		{Resource: "chips", Need: int64(img.Chips), Have: int64(limits.Limit), Remedy: fmt.Sprintf("raise chips.limit to %d", img.Chips)},
	} {
		if limit.Have > 0 && limit.Need > limit.Have {
			return &limit
		}
	}
	return nil
}

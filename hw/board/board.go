// Package board places the memories of an image into the RAM blocks of an FPGA.
//
// It counts RAM only. Whether the cores' logic fits, and at what clock, is for
// the vendor's tools to say.
package board

import (
	"embed"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spikefit/spikefit/internal/config"
)

//go:embed boards/*.yaml
var files embed.FS

var library = config.Library{Files: files, Dir: "boards", What: "board"}

// A Board describes the on-chip RAM of an FPGA. The tags give the keys of a
// board file.
type Board struct {
	Name        string `key:"name"`
	Description string `key:"description"`
	RAM         []RAM  `key:"ram" need:"true"` // the first is filled first
	Logic       Logic  `key:"logic"`
}

// A RAM is one type of block.
type RAM struct {
	Name       string  `key:"name" need:"true"`
	Blocks     int64   `key:"blocks" need:"true"`
	Shapes     []Shape `key:"shapes" need:"true"`
	Loadable   bool    `key:"loadable" need:"true"` // a bitstream can fill it
	SinglePort bool    `key:"single_port"`          // it cannot be read and written in one cycle
}

// Logic gives the most bits for which synthesis builds a memory from logic
// cells, for each block that it would otherwise take.
type Logic struct {
	ROM int64 `key:"rom"` // of a memory that is only read
	RAM int64 `key:"ram"`
}

// A Shape is one way to use a block.
type Shape struct{ Depth, Width int }

// UnmarshalText reads a depth and a width, such as "256x16".
func (s *Shape) UnmarshalText(text []byte) error {
	depth, width, _ := strings.Cut(string(text), "x")
	d, errD := strconv.ParseInt(strings.TrimSpace(depth), 10, 32)
	w, errW := strconv.ParseInt(strings.TrimSpace(width), 10, 32)
	if errD != nil || errW != nil || d < 1 || w < 1 {
		return fmt.Errorf("%q is not a shape; write the depth and the width, as in 256x16", text)
	}
	*s = Shape{int(d), int(w)}
	return nil
}

// Builtins returns the names of the built-in boards, sorted.
func Builtins() []string { return library.Names() }

// Builtin returns the file of a built-in board.
func Builtin(name string) ([]byte, bool) { return library.Text(name) }

// Load reads a built-in board, or else a YAML, JSON or TOML file.
func Load(nameOrPath string) (*Board, error) {
	root, err := library.Read(nameOrPath, "")
	if err != nil {
		return nil, err
	}
	if err := config.CheckVersion(root); err != nil {
		return nil, err
	}
	file := struct {
		Version int `key:"version"`
		Board
	}{Board: Board{Name: config.Stem(root.File)}}
	if err := config.Decode(root, &file); err != nil {
		return nil, err
	}
	if err := file.check(); err != nil {
		return nil, root.Locate(err)
	}
	return &file.Board, nil
}

func (b *Board) check() error {
	if len(b.RAM) == 0 {
		return config.Errorf("ram", "the list is empty; describe at least one type of block")
	}
	if b.Logic.ROM < 0 || b.Logic.RAM < 0 {
		return config.Errorf("logic", "a number of bits is negative; give 0 or more")
	}
	for i, r := range b.RAM {
		key := fmt.Sprintf("ram[%d].", i)
		switch {
		case r.Blocks < 0:
			return config.Errorf(key+"blocks", "%d is negative; give the number of blocks", r.Blocks)
		case len(r.Shapes) == 0:
			return config.Errorf(key+"shapes", "the list is empty; give at least one, such as 256x16")
		case i == 0 && r.SinglePort:
			return config.Errorf(key+"single_port", "the first type must hold neuron state, which takes two ports; list such a type first")
		}
	}
	return nil
}

// blocksFor returns how many blocks a memory takes in the best of the shapes.
func (r *RAM) blocksFor(depth, width int) int64 {
	least := int64(math.MaxInt64)
	for _, s := range r.Shapes {
		least = min(least, int64((depth+s.Depth-1)/s.Depth)*int64((width+s.Width-1)/s.Width))
	}
	return least
}

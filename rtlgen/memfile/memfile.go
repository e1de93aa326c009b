// Package memfile writes and reads memory-initialisation files at any word width.
//
// A word is an unsigned bit pattern, passed as little-endian 64-bit limbs: bit
// i of the word is bit i%64 of limb i/64, and spare bits are zero.
//
// Writers give the plainest form of each format: ASCII, LF, every address, and
// a fixed number of digits. Readers also take what vendors' tools and people
// write (comments, gaps, other radixes, any line ends, UTF-16), but refuse what
// tools would disagree on, such as a value wider than the word. Both stream.
package memfile

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"
)

// A Source is a memory that can be written to a file.
type Source interface {
	Width() int                  // bits in a word
	Depth() int                  // words
	Word(addr int, dst []uint64) // fills dst, which has (Width+63)/64 limbs
}

// A Sink is a memory that can be filled from a file.
type Sink interface {
	Width() int
	Depth() int
	SetWord(addr int, src []uint64) // must not keep src
}

// A Format is the name of a file format. Bin, IntelHex and SRecord give each
// word whole bytes, least significant first, with spare bits zero.
type Format string

// The formats.
const (
	Memh          Format = "memh"       // Verilog $readmemh, and AMD XPM memories
	Memb          Format = "memb"       // Verilog $readmemb, and Microchip binary .mem
	COE           Format = "coe"        // AMD Vivado block memory generator
	MIF           Format = "mif"        // Altera Quartus
	Lattice       Format = "lattice"    // Lattice .mem
	Gowin         Format = "gowin"      // Gowin .mi
	IntelHex      Format = "ihex"       // Intel HEX whose addresses count bytes
	IntelHexWords Format = "ihex-words" // Intel HEX whose addresses count big-endian words, for Quartus
	SRecord       Format = "srec"       // Motorola S-records
	Bin           Format = "bin"        // raw bytes
	C             Format = "c"          // a C99 and C++ header with one array
	VHDL          Format = "vhdl"       // a VHDL-93 package with one constant
)

type codec struct {
	format Format
	ext    string
	write  func(*encoder) error
	read   func(*decoder) error
}

var codecs = []codec{
	{Memh, ".mem", writeMemh, readMemh},
	{Memb, ".mem", writeMemb, readMemb},
	{COE, ".coe", writeCOE, readCOE},
	{MIF, ".mif", writeMIF, readMIF},
	{Lattice, ".mem", writeLattice, readHeaded},
	{Gowin, ".mi", writeGowin, readHeaded},
	{IntelHex, ".hex", writeIntelBytes, readIntelBytes},
	{IntelHexWords, ".hex", writeIntelWords, readIntelWords},
	{SRecord, ".srec", writeSRecords, readSRecords},
	{Bin, ".bin", writeBin, readBin},
	{C, ".h", writeC, readC},
	{VHDL, ".vhd", writeVHDL, readVHDL},
}

// Formats returns every format.
func Formats() []Format {
	all := make([]Format, len(codecs))
	for i, c := range codecs {
		all[i] = c.format
	}
	return all
}

// ParseFormat returns the format of the given name, in any letter case.
func ParseFormat(name string) (Format, error) {
	c, err := Format(strings.ToLower(strings.TrimSpace(name))).codec()
	return c.format, err
}

func (f Format) codec() (codec, error) {
	var names []string
	for _, c := range codecs {
		if c.format == f {
			return c, nil
		}
		names = append(names, string(c.format))
	}
	return codec{}, fmt.Errorf("unknown format %q; choose from %s", string(f), strings.Join(names, ", "))
}

// Ext returns the usual suffix of the format's files, with its dot. Several
// formats share a suffix, so it cannot tell them apart.
func (f Format) Ext() string {
	c, _ := f.codec()
	return c.ext
}

// identifier matches the names that Verilog, VHDL and C all allow.
var identifier = regexp.MustCompile(`^[A-Za-z](_?[A-Za-z0-9])*$`)

// Write writes every word of src to w. The C and VHDL formats call their
// constant name+"_init", so name must be letters, digits and single inner
// underscores, starting with a letter.
func (f Format) Write(w io.Writer, name string, src Source) error {
	c, err := f.codec()
	if err != nil {
		return err
	}
	if !identifier.MatchString(name) {
		return fmt.Errorf("memory name %q is not an identifier; use letters, digits and single inner underscores", name)
	}
	s, err := newShape(src.Width(), src.Depth())
	if err != nil {
		return err
	}
	e := &encoder{shape: s, name: name, src: src, out: w}
	if err := c.write(e); err != nil {
		return err
	}
	return e.flush()
}

// Read fills dst from r. A width or depth that the file states must be that of
// dst. Read returns the first address for which the file gives no word, or
// dst.Depth() if it gives them all; words not given are left as they were.
// A fault in the file is reported as an [*Error].
func (f Format) Read(r io.Reader, dst Sink) (missing int, err error) {
	c, err := f.codec()
	if err != nil {
		return 0, err
	}
	s, err := newShape(dst.Width(), dst.Depth())
	if err != nil {
		return 0, err
	}
	d := &decoder{shape: s, in: r, visit: func(addr int, word []uint64) error {
		dst.SetWord(addr, word)
		return nil
	}}
	err = d.run(c)
	return d.given.firstMissing(), err
}

// Scan reads a file of unknown depth, and passes each word to visit, which must not keep
// it. An address may come again, and then the later word holds. Scan returns the depth
// that the file states, or 0. A fault in the file, or from visit, is an [*Error].
func (f Format) Scan(r io.Reader, width int, visit func(addr int, word []uint64) error) (depth int, err error) {
	c, err := f.codec()
	if err != nil {
		return 0, err
	}
	s, err := newShape(width, math.MaxInt32)
	if err != nil {
		return 0, err
	}
	d := &decoder{shape: s, in: r, visit: visit, anyDepth: true}
	if err = d.run(c); d.anyDepth {
		return 0, err
	}
	return d.depth, err
}

// An Error is a fault in a file.
type Error struct {
	Line    int // counted from 1; 0 in a binary file
	Address int // of the word that was being read
	Err     error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("address %d: %v", e.Address, e.Err)
	}
	return fmt.Sprintf("line %d, address %d: %v", e.Line, e.Address, e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// A shape is the size of a memory.
type shape struct{ width, depth int }

func newShape(width, depth int) (shape, error) {
	if width < 1 || depth < 1 {
		return shape{}, fmt.Errorf("a memory of %d words of %d bits has no file; both must be at least 1", depth, width)
	}
	return shape{width, depth}, nil
}

func (s shape) limbs() int     { return (s.width + 63) / 64 }
func (s shape) wordBytes() int { return (s.width + 7) / 8 }
